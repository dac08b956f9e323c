"""d = 2: the LP is exact, so potentials alone prove the optimum.

Floats find the assignment to about twelve digits. Only the entries that are then nearly tight are
made exact.
"""

from math import frexp

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.forms.matrix import ERROR, Matrix
from shufflesearch.solvers.core.assignment import assign, exact_bits, fair_duals
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.tables.refinement import Pairs

_FEW_AN_ITEM = 20  # so many exact entries take less time than one more round in floats
_WORTHWHILE = 2**10  # a round in floats must gain this factor


def solve(search: Search) -> None:
    n = search.problem.n
    costs, denominator = _costs(Matrix(search.problem), search.tick)
    _offer_greedy(search, costs)
    if denominator and _largest(costs) < 2 ** (exact_bits(n) - 2):
        u, v = fair_duals(costs, search.meter)
        partner, more_u, more_v = assign(costs, search.meter)
        search.offer(np.array([np.arange(n), partner]))
        u, v = np.array([u + more_u, v + more_v]).astype(np.int64)
        Pairs(search).prove(u, v, denominator)
        return
    costs /= float(denominator or 1)
    partner, duals, error, near = _in_floats(search, costs)
    del costs
    a, b = np.nonzero(near)
    Pairs(search).refine(a, b, partner, duals[0], duals[1], error)


def _costs(matrix: Matrix, tick: Tick) -> tuple[Array, int | None]:
    """−sign · f; times a denominator, if one makes all of them whole and exact."""
    costs, denominators = np.empty((matrix.problem.n,) * 2), []
    for rows in matrix.slices:
        block = matrix.block(rows)
        tick(matrix.problem.effort(block.gains.size))
        costs[rows] = -block.gains
        denominators.append(block.denominator)
    if len(set(denominators)) == 1:
        return costs, denominators[0]
    for rows, denominator in zip(matrix.slices, denominators, strict=True):
        costs[rows] /= float(denominator or 1)
    return costs, None


def _offer_greedy(search: Search, costs: Array) -> None:
    """Something fair to show if time runs out."""
    taken, partner = np.zeros(len(costs)), []
    for row in costs:
        partner.append(best := int((row + taken).argmin()))
        if row[best] + taken[best] == np.inf:
            return
        taken[best] = np.inf
    search.offer(np.array([np.arange(len(costs)), partner]))


def _largest(costs: Array) -> float:
    return max(costs.max(where=costs < np.inf, initial=0), -costs.min())


def _in_floats(search: Search, costs: Array) -> tuple[Array, Array, float, Array]:
    """An assignment, duals that are right up to an error, and the entries that may be tight.

    After a round, costs far above the rest are out of play, so the next can look much closer.
    """
    n = len(costs)
    duals, rest, first = np.zeros((2, n)), costs.copy(), True
    while True:
        unit = 2.0 ** max(frexp(_largest(rest))[1] - exact_bits(n) + 3, -1070)
        np.rint(np.divide(rest, unit, out=rest), out=rest)
        if first:
            duals += unit * np.array(fair_duals(rest, search.meter))
        partner, *more = assign(rest, search.meter)
        duals += unit * np.array(more)
        search.offer(np.array([np.arange(n), partner]))
        blur = 4 * ERROR * np.abs(duals).max()
        error = unit + blur
        np.subtract(costs, duals[0][:, None], out=rest)
        rest -= duals[1]
        # The assignment is within 2N errors of the bound, and duals move by less than twice that.
        near = rest <= 8 * n * error
        if near.sum() <= _FEW_AN_ITEM * n or unit < _WORTHWHILE * blur or not rest[near].any():
            return partner, duals, error, near
        rest[~near] = np.inf
        least = rest.min(axis=1)
        duals[0], first = duals[0] + least, False
        rest -= least[:, None]
