"""Ever better proofs by boxes: more knots where they pay, and a level ever nearer the excess."""

from collections.abc import Callable, Sequence
from math import log, sqrt

import numpy as np

from shufflesearch.certificates.proofs import Boxes, Exceeded, Rejected
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.clock import Clock
from shufflesearch.model.forms.integrand import Integrand
from shufflesearch.solvers.margins.hats import Margin, Points
from shufflesearch.solvers.margins.pool import Pool, spread_of

MOST_ROWS = 1600
"""Of an LP, whose every step factors a dense matrix of that order."""

_WIDEST, _FIRST_ACCURACY, _NARROWEST = 20, 0.1, 1e-10  # times g's spread
_SLIGHT = 0.1  # an allowance, as a share of what the knots lose
_GROWTH = 3.5  # a check is to take so many times as long as the last
_LEAST_POWER, _CAUTIOUS_POWER = 0.75, 1.5  # quick checks hide their growth behind fixed costs
_OVERRUN, _LEAST_PATIENCE = 16, 2.5  # times the last check, and seconds; then one is given up
_BOLDNESS, _LEAST_FIRST_SHRINKING = 32, 1.7
_LEAST_SHRINKING = 1.15  # of the allowance; less is not worth a check
_LP_SHARE = 0.4  # of the allowance; the rest is room for the checker's enclosures
_TOLERANCE_SHARE = 0.7  # of the room that the tolerance leaves; a level may have to be raised
_LAST_STRETCH = 2  # a further shrinking that is worth it, if the tolerance is then met
_DIMINISHING = 3  # twice the knots gain this many times less than they did before
_CHECK_SHARE = 0.5  # of the time limit; `verify` will take as long
_SOLVING_SHARE = 1 / 3  # of the time left, for one LP
_FIRST_CHECK_SHARE = 0.15  # where it fails, other ways need the time
_FLAT_POWER, _TELLING_SECONDS = 0.4, 0.6  # a check so slow that does not grow is believed
_SURE_SHARE = 0.7  # of the time for a check, which the forecast is to stay within
_PULL = 0.05  # a stronger one slows the prices' real moves
_ROWS_SHARE = 0.3  # of the room, which raises each row at equal cost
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
        clock: Clock,
        seed: int,
        is_fixed: bool = False,
    ) -> None:
        """If `is_fixed`, the first knots are kept."""
        rows = [margin.first_knots(pieces) for margin in margins[: 1 if g.symmetric else g.d]]
        self.clock, self.random, self._is_fixed = clock, np.random.default_rng(seed), is_fixed
        self.points = Points(g, margins, rows)
        self._spread = spread_of(self.points, self.random)
        self.pool = self._pool(np.empty((g.d, 0)), 0 * self.points.need)
        self.allowance = _WIDEST * self._spread
        self.is_spent = self.has_checked = False
        self._knots_gained = np.inf
        self._checks: list[tuple[float, float]] = []  # allowances and seconds

    @property
    def pieces(self) -> int:
        return max(map(len, self.points.rows)) - 1

    @property
    def checks(self) -> int:
        """How many proofs have been accepted."""
        return len(self._checks)

    def tighten(
        self, lower: float, upper: float, tolerance: float, submit: Callable[[Boxes], None]
    ) -> float:
        """One step in this bracket. Returns the bound that it aimed at."""
        if self.has_checked or self.allowance > upper - lower or not self._wants_knots(lower):
            self._shrink(upper - lower, lower + tolerance)
        if self.is_spent:
            return upper
        before = self.pool.bound
        if refines := self._wants_knots(lower):
            self._refine()
        self._solve()
        if refines:
            self._knots_gained = before - self.pool.value
        room = self._room(lower + tolerance)
        if self.allowance / _LAST_STRETCH < room < self.allowance:
            self.allowance = room
        self.has_checked = self.pool.value + self.allowance < upper
        if self.has_checked:
            self.is_spent = not (self._prove(submit, self._patience()) or self._retreat(submit))
        if self._is_fixed and self.allowance < _SLIGHT * (self.pool.value - lower):
            self.is_spent = True
        return self.pool.value + self.allowance

    def _shrink(self, width: float, enough: float) -> None:
        """As far as time allows, but no further than a bound that is `enough` needs."""
        room = self._room(enough)
        wanted = max(min(self.allowance, width) / self._shrinking(), self._affordable())
        most = self.allowance / _LEAST_SHRINKING
        self.is_spent = not _NARROWEST * self._spread <= wanted <= most
        self.allowance = room if wanted < room < most else wanted

    def _room(self, enough: float) -> float:
        """The allowance that should give a bound which is `enough`."""
        return _TOLERANCE_SHARE * (enough - self.pool.value)

    def _seconds(self) -> float:
        """For one check."""
        share = _CHECK_SHARE if self._checks else _FIRST_CHECK_SHARE
        return min(self.clock.left, share * (self.clock.elapsed + self.clock.left))

    def _patience(self) -> float:
        if not self._checks:
            return self._seconds()
        return min(self._seconds(), max(_OVERRUN * self._checks[-1][1], _LEAST_PATIENCE))

    def _retreat(self, submit: Callable[[Boxes], None]) -> bool:
        """A step was too bold, so try half of it."""
        if not self._checks or self._checks[-1][0] < _LEAST_SHRINKING**2 * self.allowance:
            return False
        self.allowance = sqrt(self.allowance * self._checks[-1][0])
        return self._prove(submit, self._seconds())

    def _shrinking(self) -> float:
        if len(self._checks) < 2:  # with more corners, a check that is too bold costs more
            return max(1 + _BOLDNESS / 2**self.points.g.d, _LEAST_FIRST_SHRINKING)
        return float(_GROWTH ** (1 / self._power(_LEAST_POWER)))

    def _affordable(self) -> float:
        """The least allowance whose check should end in time."""
        if len(self._checks) < 2 or self._checks[-1][1] < _TELLING_SECONDS / 2:
            return 0
        allowance, seconds = self._checks[-1]
        share = seconds / max(_SURE_SHARE * self._seconds(), 1e-9)
        return float(allowance * share ** (1 / self._power(_CAUTIOUS_POWER)))

    def _power(self, least: float) -> float:
        """Of 1/allowance, like which the time of the last two checks grew."""
        (wide, quick), (narrow, slow) = self._checks[-2:]
        power = log(slow / quick) / log(max(wide / narrow, _LEAST_SHRINKING))
        if quick > _TELLING_SECONDS and power < _FLAT_POWER:
            return _FLAT_POWER
        return max(least, power)

    def _wants_knots(self, lower: float) -> bool:
        if self._is_fixed or 2 * self.pool.rows > MOST_ROWS:
            return False
        to_gain = min(self.pool.value - lower, self._knots_gained / _DIMINISHING)
        return self.pool.value > -np.inf and to_gain > self.allowance / 2

    def _refine(self) -> None:
        coarse, prices = self.points, self.pool.prices
        self.points = coarse.refined(prices)
        self.pool = self._pool(self.pool.columns, self.points.prices_like(coarse, prices))

    def _pool(self, seeds: Array, prices: Array) -> Pool:
        return Pool(self.points, seeds, prices, self._spread, _PULL, self.random)

    def _solve(self) -> None:
        with self.clock.within(_SOLVING_SHARE * self.clock.left):
            accuracy = _LP_SHARE * min(self.allowance, _FIRST_ACCURACY * self._spread)
            self.pool.solve(accuracy, self.clock.tick)

    def _prove(self, submit: Callable[[Boxes], None], seconds: float) -> bool:
        """False if no smaller allowance is worth a try."""
        pool, points, clock = self.pool, self.points, self.clock
        room = max(self.allowance - (pool.bound - pool.value), self.allowance / 2)
        # Local search is weakest in light rows, as in a tail, where room costs least.
        extra = _ROWS_SHARE * room / (pool.rows * points.need)
        level = (1 - _ROWS_SHARE) * room
        last_start = clock.elapsed + seconds / 2
        for _ in range(_TRIES):
            rows, start = tuple(points.potentials(pool.prices + extra)), clock.elapsed
            try:
                with clock.within(seconds):
                    submit(Boxes(tuple(points.rows), rows, level))
                    self._checks.append((self.allowance, clock.elapsed - start))
                    return True
                return False
            except Exceeded as rejection:
                pool.add(rejection.points)
            except (Rejected, LimitError):
                return False
            if clock.elapsed > last_start:  # other ways may need the time
                return True
            pool.cover(clock.tick)
            level *= _ROOMIER
        return False
