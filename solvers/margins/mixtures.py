"""The best mixture of diagonals, or of words, that fills all cells alike."""

from typing import Any

import numpy as np
from scipy.sparse import hstack, identity

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.core.highs import minimise
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.margins.centre import centre
from shufflesearch.solvers.margins.diagonals import Diagonals, Words
from shufflesearch.solvers.margins.pool import Pool, spread_of

_FIRST_SHARE = 0.03  # of g's spread; the accuracy on the first grid, while the bracket is wide
_PULL = 0.01  # weak, since here it is the amounts that count
_NOISE = 1e-6  # of the gains' range


class Mixtures:
    def __init__(self, family: Diagonals | Words, meter: Meter) -> None:
        self.family, self.meter, self.random = family, meter, np.random.default_rng(0)
        self._used = family.plain()
        spread = spread_of(Diagonals(family.cube, family.n, alike=False), self.random)
        self.pool = Pool(family, self._used, 0 * family.need, spread, _PULL, self.random)
        self._coarsest = _FIRST_SHARE * spread

    def double(self) -> None:
        """A diagonal is two of the finer grid, so nothing is lost."""
        self.family, halves = self.family.doubled(self._used)
        duals, spread = np.repeat(self.pool.duals, 2), self.pool.spread
        self.pool = Pool(self.family, halves, duals, spread, _PULL, self.random)
        self._coarsest /= 2

    def best(self, accuracy: float) -> tuple[Array, Array] | None:
        """A few columns, and how many cells' worth of each; a little of some cells may stay empty.

        They are a vertex of the LP with the gains that the checker will grant.
        """
        pool, meter, accuracy = self.pool, self.meter, min(accuracy, self._coarsest)
        pool.solve(accuracy, meter.tick)
        gains, matrix = self.family.gains(pool.columns), pool.matrix(pool.columns)
        if not np.isfinite(gains).all():
            return None
        worst, size = gains.min(), max(np.ptp(gains), pool.spread)
        gains, duals = (gains - worst) / size, (pool.duals - worst) / size
        is_enclosed, shortfall = np.zeros(len(gains), bool), np.inf
        while shortfall * size > accuracy:  # where enclosures fall short of the guide, solve again
            chosen = self._support(gains, matrix, duals) & ~is_enclosed
            enclosed = self.family.enclosed_gains(pool.columns[:, chosen], meter.tick)
            enclosed = np.maximum((enclosed - worst) / size, -1)
            shortfall = np.maximum(gains[chosen] - enclosed, 0).sum() / pool.rows
            gains[chosen], is_enclosed[chosen] = enclosed, True
        self._used = pool.columns[:, is_enclosed]
        # What stays empty gains as the worst column does.
        matrix = hstack([matrix[:, is_enclosed], identity(pool.rows)])
        costs = np.append(-gains[is_enclosed], np.zeros(pool.rows))
        if not (vertex := minimise(costs, matrix, np.ones(pool.rows), meter)):
            return None
        amounts = vertex[0][: -pool.rows]
        return (self._used[:, amounts > 0], amounts[amounts > 0]) if amounts.any() else None

    def _support(self, gains: Array, matrix: Any, duals: Array) -> Array:
        """The two columns a row that a best mixture uses most, once noise has broken ties."""
        noisy = gains + _NOISE * self.random.random(len(gains))
        found = centre(
            noisy, matrix, self.family.need, duals, _NOISE, _NOISE / 100, self.meter.tick
        )
        return found.amounts >= np.sort(found.amounts)[-2 * self.pool.rows :][0]
