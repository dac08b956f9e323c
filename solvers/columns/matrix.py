"""d = 2: the LP is exact, so potentials alone prove the optimum.

Floats find the assignment to about twelve digits. Only the entries that are then nearly tight are
made exact. On those, each round of refinement subtracts the prices so far, scales up what is left
and solves again, until the assignment's own entries have nothing left.
"""

from fractions import Fraction
from math import frexp

import numpy as np

from shufflesearch.certificates.proofs import Node, Tree
from shufflesearch.exact.arrays import WRITABLE, Array, integers
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.forms.matrix import ERROR, Matrix
from shufflesearch.model.objectives.base import Tick
from shufflesearch.model.sizes import max_tight_entries
from shufflesearch.solvers.core.assignment import assign, exact_bits, fair_prices
from shufflesearch.solvers.core.search import Search

_FEW_AN_ITEM = 20  # so many exact entries take less time than one more round in floats
_WORTHWHILE = 2**10  # a round in floats must gain this factor
_EXACT_BITS_IN_ALL = 2**31  # of all nearly tight entries together; more would fill the memory
_SPARE_BITS = 200  # where no denominator serves all entries, the gap is left this fine


def solve(search: Search) -> None:
    n = search.problem.n

    def tick() -> None:
        search.tick("linear assignment")

    costs, denominator = _costs(Matrix(search.problem), tick)
    _offer_greedy(search, costs)
    if denominator and _largest(costs) < 2 ** (exact_bits(n) - 2):
        u, v = fair_prices(costs, tick)
        partner, more_u, more_v = assign(costs, tick)
        search.offer(np.array([np.arange(n), partner]))
        _prove(search, np.array([u + more_u, v + more_v]).astype(np.int64), denominator)
        return
    costs /= float(denominator or 1)
    partner, prices, error, near = _in_floats(search, costs, tick)
    del costs
    if 2 * near.sum() > max_tight_entries():
        search.notes.append(f"More than {max_tight_entries() // 2:,} entries tie up to rounding.")
        scale = Fraction(2) ** -frexp(error)[1] * 4
        _prove(search, _scaled(prices, scale) - 4, scale)
        return
    _refine(search, np.array(np.nonzero(near)), partner, prices, error, tick)


def _costs(matrix: Matrix, tick: Tick) -> tuple[Array, int | None]:
    """−sign · f; times a denominator, if one makes all of them whole and exact."""
    costs, denominators = np.empty((matrix.problem.n,) * 2), []
    for rows in matrix.slices:
        tick()
        block = matrix.block(rows)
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


def _in_floats(search: Search, costs: Array, tick: Tick) -> tuple[Array, Array, float, Array]:
    """An assignment, prices that are right up to an error, and the entries that may be tight.

    After a round, costs far above the rest are out of play, so the next can look much closer.
    """
    n = len(costs)
    prices, rest, first = np.zeros((2, n)), costs.copy(), True
    while True:
        unit = 2.0 ** max(frexp(_largest(rest))[1] - exact_bits(n) + 3, -1070)
        np.rint(np.divide(rest, unit, out=rest), out=rest)
        if first:
            prices += unit * np.array(fair_prices(rest, tick))
        partner, *more = assign(rest, tick)
        prices += unit * np.array(more)
        search.offer(np.array([np.arange(n), partner]))
        blur = 4 * ERROR * np.abs(prices).max()
        error = unit + blur
        np.subtract(costs, prices[0][:, None], out=rest)
        rest -= prices[1]
        # The assignment is within 2N errors of the bound, and prices move by less than twice that.
        near = rest <= 8 * n * error
        if near.sum() <= _FEW_AN_ITEM * n or unit < _WORTHWHILE * blur or not rest[near].any():
            return partner, prices, error, near
        rest[~near] = np.inf
        least = rest.min(axis=1)
        prices[0], first = prices[0] + least, False
        rest -= least[:, None]


def _refine(
    search: Search, entries: Array, partner: Array, estimates: Array, error: float, tick: Tick
) -> None:
    problem, n = search.problem, search.problem.n
    (a, b), values = problem.weigh(entries, tick)
    common = values.over_one_denominator(min(WRITABLE, 1 << _EXACT_BITS_IN_ALL // len(a)))
    scale: Exact = (
        int(common.bottom[0]) if common else Fraction(2) ** (_SPARE_BITS - frexp(error)[1])
    )
    # Rounding a price must not cost more than the error that the floats had.
    scale *= (
        2 ** max(0, 2 - frexp(error)[1] - scale.numerator.bit_length()) if estimates.any() else 1
    )
    prices = _scaled(estimates, scale)
    rest = (
        -(common or values).ceilings(problem.sign * scale).astype(object)
        - prices[0][a]
        - prices[1][b]
    )
    least = np.minimum.reduceat(rest, a.searchsorted(np.arange(n)))
    prices[0], rest = prices[0] + least, rest - least[a]
    while gap := rest[partner[a] == b].sum():
        tick()
        kept = rest <= 2 * gap
        a, b, rest = a[kept], b[kept], rest[kept]
        shift = max(0, (2 * gap).bit_length() - exact_bits(n))
        costs = np.full((n, n), np.inf)
        costs[a, b] = rest >> shift
        partner, *more = assign(costs, tick)
        u, v = np.array(more).astype(np.int64).astype(object) << shift
        prices, rest = prices + np.array([u, v]), rest - u[a] - v[b]
    search.offer(np.array([np.arange(n), partner]))
    if common is None:
        search.note_rounding()
    _prove(search, prices, scale)


def _scaled(prices: Array, scale: Exact) -> Array:
    return np.array(
        [[int(Fraction(x) * scale // 1) for x in row] for row in prices.tolist()], object
    )


def _prove(search: Search, prices: Array, scale: Exact) -> None:
    """Prices on the costs −sign · f are potentials with the sign changed."""
    potentials = integers((-prices).tolist())
    bound = Fraction(sum(potentials.ravel().tolist()), scale)
    search.prove(search.problem.sign * bound, Tree(scale, "tuples", (Node(potentials.ravel()),)))
