"""From a partition to a shuffle. To order pinned multisets is to colour edges, some given."""

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.problems.problem import Problem
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.core.matching import decompose
from shufflesearch.solvers.core.search import Search

_TRIES = 20  # most partitions that can be coloured at all are so in the first few tries


def cutoff_of(search: Search, items: Items) -> Exact:
    """The gain past which a partition of these items is of interest."""
    gain = search.problem.sign * search.cutoff
    return gain if items.tags is None or search.uncoloured is None else max(gain, search.uncoloured)


def offer_partition(search: Search, items: Items, columns: Array) -> None:
    if items.tags is None:
        search.offer(items.rows_of(columns))
        return
    problem = search.problem
    gain = problem.sign * problem.objective.evaluate(columns[1:], problem.n, problem.sign).total()
    if gain <= problem.sign * search.value:
        return
    for _ in range(_TRIES):
        search.meter.count(problem.d * problem.n**2)
        if (rows := _coloured(problem, columns, search.random)) is not None:
            search.offer(rows)
            return
    search.uncoloured = max(cutoff_of(search, items), gain)


def _coloured(problem: Problem, columns: Array, random: np.random.Generator) -> Array | None:
    """Give each constrained permutation a random matching; König's theorem serves the others."""
    from scipy.optimize import linear_sum_assignment

    d, n, every = problem.d, problem.n, np.arange(problem.n)
    left = np.zeros((n, n), np.int64)  # how often each column still holds each value
    np.add.at(left, (every, columns[1:]), 1)
    given = np.full((d, n), -1)
    for tag, position in enumerate(problem.pins):
        column = int(np.flatnonzero(columns[0] == tag)[0])
        given[0, column] = position
        for i, _, value in (cell for cell in problem.fix if cell[1] == position + 1):
            given[i - 1, column] = value - 1
    np.subtract.at(left, (np.nonzero(given >= 0)[1], given[given >= 0]), 1)
    rows = np.empty((d, n), np.int64)
    constrained = [0, *random.permutation(sorted(problem.constrained_rows - {0})).tolist()]
    for i in constrained:
        is_free = given[i] < 0
        possible = np.where(is_free[:, None], left > 0, every == given[i][:, None])
        if i:
            possible &= problem.allowed(i)[rows[0]]
        _, rows[i] = linear_sum_assignment(np.where(possible, random.random((n, n)), n))
        if not possible[every, rows[i]].all():
            return None
        left[every[is_free], rows[i, is_free]] -= 1
    if others := sorted(set(range(d)) - set(constrained)):
        rest = np.repeat(np.tile(every, n), left.ravel())
        rows[others] = decompose(rest.reshape(n, -1).T)
    return rows
