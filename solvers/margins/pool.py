"""Column generation in which local search finds the columns. Nothing here is a proof."""

from typing import Any, Protocol

import numpy as np
from scipy.sparse import csc_array

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.solvers.margins.centre import centre

_CLIMBERS_A_ROW = 6
_LEAST_ROWS = 100  # an LP is treated as if it had so many, or NumPy's overhead is all the time
_MOVES_AN_ENTRY = 8  # with more, the climbers gather on one summit and the LP learns less
_KEPT_A_ROW = 30  # columns; the LP's time grows with them, but one that forgets goes in circles
_LEAST_SCALE = 1e-3  # of the greatest gain; gains that differ less are taken to differ so much
_MOST_ROUNDS = 40
ROUNDING = 1e-11  # of the greatest gain; no finer gap can be told in floats


class Family(Protocol):
    """A kind of column. Some are held as a k × m array."""

    need: Array
    """Of each row of the LP. These total 1."""

    entries: int
    """About how many numbers of a column local search must set."""

    def effort(self, count: int) -> float:
        """About how many numbers are handled to move so many columns, and to judge them."""

    def gains(self, columns: Array) -> Array:
        """NaN where there is none."""

    def shares(self, columns: Array) -> tuple[Array, Array]:
        """The LP's rows that each column has a share in, and those shares, which total 1."""

    def plain(self) -> Array:
        """Columns that can meet the need by themselves, and are always kept."""

    def drawn(self, count: int, random: np.random.Generator) -> Array: ...

    def moved(self, columns: Array, random: np.random.Generator) -> Array: ...


def spread_of(family: Family, random: np.random.Generator) -> float:
    """How much the gains of random columns differ, as a scale for accuracies."""
    gains = family.gains(family.drawn(_CLIMBERS_A_ROW * _LEAST_ROWS, random))
    if not len(gains := gains[np.isfinite(gains)]):
        return 1.0
    spread = np.abs(gains - np.median(gains)).mean()
    return float(max(spread, _LEAST_SCALE**2 * np.abs(gains).max())) or 1.0


class Pool:
    """The `columns` so far, with the `amounts` of them that gain the `value`.

    The `duals` are the least so far that no column was seen to gain more than.
    """

    def __init__(
        self,
        family: Family,
        seeds: Array,
        duals: Array,
        spread: float,
        pull: float,
        random: np.random.Generator,
    ) -> None:
        """The `pull` holds duals where no column does, but lets the need be missed a little."""
        self.family, self.spread, self.pull, self.random = family, spread, pull, random
        self.rows = len(family.need)
        self._climbers = _CLIMBERS_A_ROW * max(self.rows, _LEAST_ROWS)
        drawn = family.drawn(_CLIMBERS_A_ROW * self.rows, random)
        self.columns = np.hstack([family.plain(), drawn, seeds])
        self.amounts, self._newest = np.ones(self.columns.shape[1]), self.columns[:, :0]
        self.value, self.duals = -np.inf, self._raised(duals, self.columns)

    @property
    def bound(self) -> float:
        """What the duals would prove, if there is no column that gains more."""
        return float(self.family.need @ self.duals)

    def solve(self, accuracy: float, tick: Tick) -> None:
        """Until the bound seems within the accuracy of the value.

        Where columns are still missing, the LP's duals run wild. So columns are sought at a point
        between them and the best duals, and the nearer to the best, the more often that fails.
        """
        trial, stride = self.duals, 1.0
        for _ in range(_MOST_ROUNDS):
            found = self._climb(trial, tick)
            columns = self._with(found)
            self.duals, raised = self._raised(self.duals, found), self._raised(trial, columns)
            if self.family.need @ raised <= self.bound:
                self.duals, stride = raised, min(2 * stride, 1)
            else:
                stride = max(stride / 3, 1 / _MOST_ROUNDS)
            duals, finest = self._optimise(columns, accuracy, tick)
            enough = self.value + max(accuracy, finest)
            if self.bound <= enough:
                self.cover(tick)
            if self.bound <= enough:
                break
            trial = self.duals + stride * (duals - self.duals)

    def cover(self, tick: Tick) -> None:
        """Raise the duals over what one more local search finds."""
        self.add(self._climb(self.duals, tick))

    def add(self, columns: Array) -> None:
        """Raise the duals over these columns, and search from them next."""
        columns = columns[:, np.argsort(-self._excesses(columns, self.duals))]
        self.duals, self._newest = self._raised(self.duals, columns), self._thinned(columns)

    def _with(self, found: Array) -> Array:
        """The columns, with these in place of the least used."""
        count = _KEPT_A_ROW * max(self.rows, _LEAST_ROWS)
        kept = self.columns[:, np.argsort(-self.amounts)[:count]]
        columns = np.hstack([self.family.plain(), kept, self._newest, found])
        columns = _different(columns, columns)
        return columns[:, np.isfinite(self.family.gains(columns))]

    def matrix(self, columns: Array) -> Any:
        rows, shares = self.family.shares(columns)
        is_there = shares != 0
        entries = shares[is_there], (rows[is_there], is_there.nonzero()[1])
        return csc_array(entries, shape=(self.rows, columns.shape[1]))

    def _optimise(self, columns: Array, accuracy: float, tick: Tick) -> tuple[Array, float]:
        """Make these the pool. Returns the LP's duals, and the finest accuracy of floats."""
        gains, matrix, need = self.family.gains(columns), self.matrix(columns), self.family.need
        size = float(np.abs(gains).max(initial=self.spread))
        gap = float(np.clip(accuracy / 2 / size, ROUNDING, 1))
        # A dual that is far out, as in a heavy tail, may also move far.
        scales = max(self.spread, _LEAST_SCALE * size) + np.abs(self.duals - need @ self.duals)
        pulls = self.pull * size / scales
        found = centre(gains / size, matrix, need, self.duals / size, pulls, gap, tick)
        self.columns, self.amounts, duals = columns, found.amounts, size * found.duals
        self.value = float(gains @ self.amounts + duals @ (need - matrix @ self.amounts))
        return duals, ROUNDING * size

    def _excesses(self, columns: Array, duals: Array) -> Array:
        rows, shares = self.family.shares(columns)
        excesses = self.family.gains(columns) - (duals[rows] * shares).sum(axis=0)
        return np.where(np.isfinite(excesses), excesses, -np.inf)

    def _raised(self, duals: Array, columns: Array) -> Array:
        """Duals that cover these columns: all raised alike, and some light rows by more."""
        excesses = self._excesses(columns, duals)
        if not (is_above := excesses > 0).any():
            return duals
        rows, shares = self.family.shares(columns[:, is_above])
        excesses, need = excesses[is_above], self.family.need
        cheapest = (shares / need[rows]).argmax(axis=0), np.arange(len(excesses))
        choices = []
        for level in 0, np.median(excesses), excesses.max():
            rises = np.zeros(self.rows)
            np.maximum.at(rises, rows[cheapest], (excesses - level) / shares[cheapest])
            choices.append(level + rises)
        return duals + min(choices, key=lambda rises: need @ rises)

    def _climb(self, duals: Array, tick: Tick) -> Array:
        """The best columns that local search ends in."""
        family, random = self.family, self.random
        count = self._climbers
        weights = np.sqrt(self.amounts)  # so that light parts of the measure are searched too
        starts = random.choice(len(weights), 2 * count // 3, p=weights / weights.sum())
        columns = np.hstack([self.columns[:, starts], family.drawn(count // 3, random)])
        columns = np.hstack([columns, self._newest[:, : count // 3]])
        excesses = self._excesses(columns, duals)
        for _ in range(_MOVES_AN_ENTRY * family.entries):
            tick(family.effort(columns.shape[1]))
            trials = family.moved(columns, random)
            theirs = self._excesses(trials, duals)
            columns = np.where(theirs >= excesses, trials, columns)
            excesses = np.maximum(theirs, excesses)
        return self._thinned(columns[:, np.argsort(-excesses)])

    def _thinned(self, columns: Array) -> Array:
        """The better half, and no two in the same rows."""
        rows = np.sort(self.family.shares(columns)[0], axis=0)
        return _different(columns, rows)[:, : self._climbers // 2]


def _different(columns: Array, keys: Array) -> Array:
    """The first column with each key. A random sum tells keys apart, all but surely."""
    weights = np.random.default_rng(0).random(len(keys))
    return columns[:, np.sort(np.unique(weights @ keys, return_index=True)[1])]
