"""A table whose entries fall into parts that share no index: a tree for each, not their product."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from shufflesearch.certificates.proofs import Parts, Proof, Tree
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.forms.listing import parts_of
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle, completed, rows_of
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.listed import ColumnList, list_all
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.columns.relaxation import Pricing, solve_root
from shufflesearch.solvers.core.search import Relaxed, Search
from shufflesearch.solvers.trees.proof_tree import solve_list


def solve_by_parts(search: Search) -> None:
    listed = list_all(search, multisets=False)
    root = solve_root(listed)
    if search.closed:
        return
    numbers = _numbers(listed, root)
    if listed.is_part or not numbers.any():
        solve_list(listed, root)
        return
    items, searches = listed.items, []
    side = int(items.sides.argmin())
    columns = items.columns_of(rows_of(search.shuffle)).copy()
    try:
        for k, (part, kept) in enumerate(parts_of(search.problem, numbers)):
            own = numbers[columns[side]] == k
            searches.append(one := _search_of(search, part, kept, columns[:, own]))
            if search.relaxed:
                duals, amounts, unit = search.relaxed
                own_items = np.concatenate([a + b for a, b in zip(items.starts, kept, strict=True)])
                own_entries = numbers[listed.incidence.columns[side]] == k
                one.relaxed = Relaxed(duals[own_items], amounts[own_entries], unit)
            try:
                solve_list(list_all(one, multisets=False))
            finally:
                best = Items.of_problem(part, False).columns_of(rows_of(one.shuffle))
                columns[:, own] = [indices[row] for indices, row in zip(kept, best, strict=True)]
    finally:
        search.offer(items.rows_of(columns))
    proved = [one.proved for one in searches if one.proved]
    trees = tuple(tree for _, tree in proved if isinstance(tree, Tree))
    if len(trees) == len(searches):
        search.prove(None, Parts(numbers, tuple(bound for bound, _ in proved), trees))
    if not search.closed and all(one.is_over for one in searches):
        search.is_exhausted = True


def _numbers(listed: ColumnList, root: Pricing) -> Array:
    """A part for each index of the shortest side. All in which the LP is whole make one."""
    items, holds = listed.items, listed.incidence.holds.astype(np.int32)
    links = np.tile(holds[0], len(holds)), holds.ravel()
    graph = coo_array((np.ones(holds.size, bool), links), shape=(len(items),) * 2)
    _, components = connected_components(graph, directed=False)
    fractional = components[holds[0, root.used[root.amounts < 1 - TOLERANCE]]]
    own = components[items.starts[items.sides.argmin()] :][: items.count]
    return np.unique(np.where(np.isin(own, fractional), own, -1), return_inverse=True)[1]


def _search_of(search: Search, part: Problem, kept: list[Array], columns: Array) -> Search:
    """Its proofs are taken on trust for now, since they are checked together."""

    def judge(bound: Exact | None, proof: Proof) -> Exact:
        assert bound is not None
        return bound

    ranks = np.array(
        [indices.searchsorted(row) for indices, row in zip(kept, columns, strict=True)]
    )
    return search.of(part, Shuffle(completed(ranks, part.n) + 1), judge)
