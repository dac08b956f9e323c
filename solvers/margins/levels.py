"""Ever better proofs by boxes: more knots where they pay, and a level ever nearer the excess."""

from collections.abc import Callable, Sequence
from math import log

import numpy as np

from shufflesearch.certificates.proofs import Boxes, Exceeded, Rejected
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.forms.integrand import Integrand
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.margins.hats import Margin, Points
from shufflesearch.solvers.margins.pool import ROUNDING, Pool, spread_of

MOST_ROWS = 1600
"""Of an LP, whose every step factors a dense matrix of that order."""

_GROWTH = 3.5  # a check is to take so many times the work of the last
_LP_SHARE = 0.35  # of the allowance; the rest is room for the checker's enclosures
_PULL = 0.05  # a stronger one slows the duals' real moves
_ROOMIER = 1.2  # the level, after each rejection
_TRIES = 10  # each learns of summits that local search had missed


class Levels:
    """All numbers are means of g. The `allowance` is how far a bound lies above the LP's value.

    The checker's work grows like a power of 1/allowance, so each step shrinks that by a factor.
    """

    def __init__(
        self,
        g: Integrand,
        margins: Sequence[Margin],
        pieces: int,
        meter: Meter,
        seed: int,
        is_fixed: bool = False,
    ) -> None:
        """If `is_fixed`, the first knots are kept."""
        rows = [margin.first_knots(pieces) for margin in margins[: 1 if g.symmetric else g.d]]
        self.meter, self.random, self._is_fixed = meter, np.random.default_rng(seed), is_fixed
        self.points = Points(g, margins, rows)
        self._spread = spread_of(self.points, self.random)
        self.pool = self._pool(np.empty((g.d, 0)), 0 * self.points.need)
        self.allowance = _GROWTH * self._spread
        self.is_spent = False
        self._knots_gained = np.inf
        self._checks: list[tuple[float, float]] = []  # allowances and their work

    @property
    def pieces(self) -> int:
        return max(map(len, self.points.rows)) - 1

    def solve(self, lower: float, upper: float, enough: float) -> None:
        """Choose the next allowance in this bracket, and solve the LP to suit it."""
        self.allowance = min(self.allowance, upper - lower) / self._shrinking()
        before = self.pool.bound
        if refines := self._wants_knots(lower):
            coarse, duals = self.points, self.pool.duals
            self.points = coarse.refined(duals)
            self.pool = self._pool(self.pool.columns, self.points.duals_like(coarse, duals))
        self.pool.solve(_LP_SHARE * min(self.allowance, self._spread / 10), self.meter.tick)
        if refines:
            self._knots_gained = before - self.pool.value
        # A bound that is enough may be in reach, with some room for a level that has to be raised.
        room = (enough - self.pool.value) / _ROOMIER**0.5
        if self.allowance / 2 < room < upper - self.pool.value:
            self.allowance = min(room, _GROWTH * self.allowance)
        is_settled = self._is_fixed and 10 * self.allowance < self.pool.value - lower
        self.is_spent = is_settled or self.allowance < ROUNDING * self._spread

    def _shrinking(self) -> float:
        if len(self._checks) < 2:
            return 2
        (wide, quick), (narrow, slow) = self._checks[-2:]
        power = log(slow / quick) / log(max(wide / narrow, _ROOMIER))
        return float(_GROWTH ** (1 / max(power, 1)))

    def _wants_knots(self, lower: float) -> bool:
        """Twice the knots gain about a third of what the last doubling did."""
        if self._is_fixed or 2 * self.pool.rows > MOST_ROWS:
            return False
        to_gain = min(self.pool.value - lower, self._knots_gained / 3)
        return self.pool.value > -np.inf and to_gain > self.allowance / 2

    def _pool(self, seeds: Array, duals: Array) -> Pool:
        return Pool(self.points, seeds, duals, self._spread, _PULL, self.random)

    def prove(self, upper: float, submit: Callable[[Boxes], None]) -> None:
        """Submit a proof with the allowance, if that would lower this bound."""
        pool, points = self.pool, self.points
        if pool.value + self.allowance >= upper:
            return
        room = max(self.allowance - (pool.bound - pool.value), self.allowance / 2)
        # Local search is weakest in light rows, as in a tail, where room costs least.
        extra, level = _LP_SHARE * room / (pool.rows * points.need), (1 - _LP_SHARE) * room
        for _ in range(_TRIES):
            rows, start = tuple(points.potentials(pool.duals + extra)), self.meter.own
            try:
                submit(Boxes(tuple(points.rows), rows, level))
            except Exceeded as rejection:
                pool.add(rejection.points)
                pool.cover(self.meter.tick)
                level *= _ROOMIER
            except (Rejected, LimitError):
                break
            else:
                self._checks.append((self.allowance, self.meter.own - start))
                return
        self.is_spent = True
