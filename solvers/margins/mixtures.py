"""The best mixture of diagonals, or of words, that fills all cells alike."""

from typing import Any

import numpy as np
from scipy.sparse import hstack, identity

from shufflesearch.exact.arrays import Array
from shufflesearch.model.clock import Clock
from shufflesearch.solvers.core.highs import minimise
from shufflesearch.solvers.margins.centre import centre
from shufflesearch.solvers.margins.diagonals import Diagonals, Words
from shufflesearch.solvers.margins.pool import Pool, spread_of

_FIRST_SHARE = 0.03  # of g's spread; the accuracy on the first grid, while the bracket is wide
_TIME_SHARE = 0.3  # of what is left, after which an LP's columns so far must do
_PULL = 0.01  # weak, since here it is the amounts that count
_NOISE, _FINAL_GAP = 1e-6, 1e-8  # of the gains' range
_CORRECTIONS = 3  # times that an LP is solved, where enclosures fall short of the guide
_ENCLOSED_A_ROW = 2  # columns, among which a vertex is sought


class Mixtures:
    def __init__(self, family: Diagonals | Words, clock: Clock) -> None:
        self.family, self.clock, self.random = family, clock, np.random.default_rng(0)
        self._used = family.plain()
        spread = spread_of(Diagonals(family.cube, family.n, alike=False), self.random)
        self.pool = Pool(family, self._used, 0 * family.need, spread, _PULL, self.random)
        self._coarsest, self.is_solved = _FIRST_SHARE * spread, False

    def double(self) -> None:
        """A diagonal is two of the finer grid, so nothing is lost."""
        self.family, halves = self.family.doubled(self._used)
        prices, spread = np.repeat(self.pool.prices, 2), self.pool.spread
        self.pool = Pool(self.family, halves, prices, spread, _PULL, self.random)
        self._coarsest /= 2

    def best(self, accuracy: float) -> tuple[Array, Array] | None:
        """A few columns, and how many cells' worth of each; a little of some cells may stay empty.

        They are a vertex of the LP with the gains that the checker will grant.
        """
        pool, clock, accuracy = self.pool, self.clock, min(accuracy, self._coarsest)
        with clock.within(_TIME_SHARE * clock.left):
            pool.solve(accuracy, clock.tick)
        self.is_solved = pool.bound - pool.value <= 2 * accuracy
        gains, matrix = self.family.gains(pool.columns), pool.matrix(pool.columns)
        if not np.isfinite(gains).all():
            return None
        worst, size = gains.min(), max(np.ptp(gains), pool.spread)
        gains, prices = (gains - worst) / size, (pool.prices - worst) / size
        is_enclosed = np.zeros(len(gains), bool)
        for _ in range(_CORRECTIONS):
            chosen = self._support(gains, matrix, prices) & ~is_enclosed
            enclosed = self.family.enclosed_gains(pool.columns[:, chosen], clock.tick)
            enclosed = np.maximum((enclosed - worst) / size, -1)
            shortfall = np.maximum(gains[chosen] - enclosed, 0).sum() / pool.rows
            gains[chosen], is_enclosed[chosen] = enclosed, True
            if shortfall * size <= accuracy:
                break
        self._used = pool.columns[:, is_enclosed]
        # What stays empty gains as the worst column does.
        matrix = hstack([matrix[:, is_enclosed], identity(pool.rows)])
        costs = np.append(-gains[is_enclosed], np.zeros(pool.rows))
        if not (vertex := minimise(costs, matrix, np.ones(pool.rows), clock)):
            return None
        amounts = vertex[0][: -pool.rows]
        return (self._used[:, amounts > 0], amounts[amounts > 0]) if amounts.any() else None

    def _support(self, gains: Array, matrix: Any, prices: Array) -> Array:
        """Which columns a best mixture uses, once a little noise has broken the ties."""
        noisy = gains + _NOISE * self.random.random(len(gains))
        found = centre(noisy, matrix, self.family.need, prices, _NOISE, _FINAL_GAP, self.clock.tick)
        return found.amounts >= np.sort(found.amounts)[-_ENCLOSED_A_ROW * self.pool.rows :][0]
