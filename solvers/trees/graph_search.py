"""The search over a graph of columns.

1. Solve the LP. Its prices give a bound, and each path a slack.
2. Dive for a shuffle that meets the bound, and solve the last few columns exactly.
3. Take the widest gap whose paths are few enough to list, and solve that list to the end.
4. Allow longer lists, and go back to 2.
"""

from collections.abc import Callable
from itertools import islice

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.columns.dealing import offer_cover
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing, solve_root
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.graphs.dive import dive, remaining
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.paths import Paths
from shufflesearch.solvers.graphs.shortlists import PricedGraph
from shufflesearch.solvers.trees.branch_and_bound import TreeSearch
from shufflesearch.solvers.trees.branching_rules import choose

_FIRST_LIST, _LIST_GROWTH = 20_000, 4  # the first is searched in well under a second
_FINEST_GAP = 2**12  # of the gap to the best shuffle; narrower ones would prove next to nothing
_SAMPLE = 4000  # columns, which an end game searches in a fraction of a second
_END_GAMES = 6  # after each dive; a new dive then helps more than freeing still more
_LAST_DIVES = 8  # when no list is short enough
_POLISH_STEPS = 2  # of local search for each block: about as long as the dive
_END_GAME_NODES = 300
_FEWEST_FREED = 3  # columns, which the dive leaves to the end game

EndGame = Callable[[ColumnList, Pricing], object]


def by_tree(listed: ColumnList, root: Pricing) -> None:
    search = TreeSearch(listed, root, listed.cap, root.within(listed.cap), choose, refines=False)
    for _ in islice(search, _END_GAME_NODES):
        pass


def solve_graph(
    search: Search,
    graph: Graph,
    solve_list: Callable[[ColumnList], None],
    end_game: EndGame = by_tree,
) -> None:
    priced = PricedGraph(search, graph)
    most, searched = min(_FIRST_LIST, priced.most_columns), priced.bound - 1
    last_dives = reversed(range(_LAST_DIVES))
    while not search.is_over:
        next_gain = priced.ladder.gain_past(searched) - graph.step
        narrowest = max(priced.ladder.cost_to_beat(next_gain), searched + 1)
        _seek(priced, narrowest, end_game)
        if search.closed:
            return
        if found := _widest_list(priced, narrowest, most):
            searched, columns = found
            if columns.size:
                solve_list(priced.listed(columns, searched, priced.lp.columns))
            else:
                priced.prove_empty(searched)
            if searched >= priced.cap:
                return
        elif most == priced.most_columns and not next(last_dives):
            search.notes.append(f"More columns than the limit of {most:,} lie within the gap.")
            return
        most = min(_LIST_GROWTH * most, priced.most_columns)


def _widest_list(priced: PricedGraph, narrowest: int, most: int) -> tuple[int, Array] | None:
    """The greatest cap, from the narrowest on, whose columns are at most so many; and those."""
    widest = priced.cap
    cap, found = min(narrowest, widest), None
    while (columns := priced.columns_within(cap, most)) is not None:
        found = cap, columns
        if cap == widest:
            break
        gap = max(2 * (cap - priced.bound) + 1, (widest - priced.bound) // _FINEST_GAP)
        cap = min(priced.bound + gap, widest)
    return found


def _seek(priced: PricedGraph, cap: int, end_game: EndGame) -> None:
    """Dive for a shuffle of cost ≤ cap. Then free more and more of its columns, and mend those."""
    search, graph = priced.search, priced.graph
    placed = dive(priced, cap, spare=_FEWEST_FREED)
    rows = None if graph.tagged else _filled(priced, placed)
    if rows is not None and not search.offer_if_allowed(rows):
        rows = None
    if graph.tagged and placed.shape[1] == graph.n:
        offer_cover(search, priced.items, placed)
    tight = priced.paths.pruned(cap - priced.bound)
    for freed in range(min(_END_GAMES, placed.shape[1]) or 1):
        if priced.cap < cap or search.closed:
            return
        kept = placed[:, search.random.permutation(placed.shape[1])[freed:]]
        rest = Paths(remaining(tight, priced.items.after(kept)), priced.lp.prices)
        most = priced.paths.least + cap - priced.bound
        sample, _ = rest.within(most, _SAMPLE, lambda: search.tick("end game"), search.random)
        if sample.size:
            listed = priced.listed(np.unique(np.hstack([kept, sample]), axis=1), cap, kept)
            if (root := solve_root(listed, submit=False)).bound <= listed.cap:
                end_game(listed, root)
    if priced.cap >= cap and not search.closed:
        from shufflesearch.solvers.heuristics import local

        start = rows_of(search.shuffle) if rows is None else rows
        local.anneal(search, start, _POLISH_STEPS * len(graph.layers) * graph.n, cold=True)


def _filled(priced: PricedGraph, placed: Array) -> Array:
    """A shuffle with these columns, and the other values in rising order."""
    d, n = len(priced.graph.layers), priced.graph.n
    items = np.repeat(np.arange(len(priced.items)), priced.items.after(placed).need)
    columns = np.hstack([placed, items.reshape(d, -1) % n]).astype(np.int64)
    return priced.items.rows_of(columns)
