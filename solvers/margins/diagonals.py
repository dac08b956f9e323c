"""The columns for the lower ends of C and B: diagonals of cells, and periodic words.

A point p of the grid stands for |p + t|/N as t runs from 0 to 1, so a negative one falls.
"""

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.syntax import mentions
from shufflesearch.model.forms.cube import JUMPS, Cube, cells_of
from shufflesearch.solvers.margins.moves import moved

_GAUSS = 0.5 + np.array([-1, 1]) / 12**0.5
_ASIDE = 0.12  # of a cell; the checker counts the eighth beside a jump at its worst
_TURNING = 0.3  # the chance that a move also turns an entry, or changes the length of a word
_LONGEST_WORD = 24  # or 2d; longer ones were seldom used


class Diagonals:
    """A row of the LP is a cell of one variable; or if they are `alike`, of all."""

    def __init__(self, cube: Cube, n: int, alike: bool) -> None:
        self.cube, self.n, self.alike, self.entries = cube, n, alike, cube.d
        self._starts = np.arange(cube.d)[:, None] * (0 if alike else n)
        rows = n if alike else n * cube.d
        self.need = np.full(rows, 1 / rows)
        self._has_jumps = mentions(cube.expression.term, *JUMPS)

    def doubled(self, columns: Array) -> tuple["Diagonals", Array]:
        """The family on a grid twice as fine, and the halves of these columns there."""
        halves = np.hstack([2 * columns, 2 * columns + 1])
        return Diagonals(self.cube, 2 * self.n, self.alike), halves

    def effort(self, count: int) -> float:
        return self.cube.expression.effort(self.cube.d, 1, 2 * count) + 15 * self.cube.d * count

    def gains(self, columns: Array) -> Array:
        """A guide to what the checker will find, so on the low side of a jump nearby."""
        cube = self.cube
        along = np.array([_ASIDE, 1 / 2, 1 - _ASIDE]) if self._has_jumps else _GAUSS
        x = np.abs(columns[:, None] + along[:, None])
        if not self._has_jumps:
            return cube.sign * cube.values(list(x / self.n)).mean(axis=0)
        aside = _ASIDE * np.linspace(0.5, 1, cube.d)[:, None, None]
        beside = (np.clip((x + side * aside) / self.n, 0, 1) for side in (-1, 1))
        return np.minimum(*(cube.sign * cube.values(list(each)) for each in beside)).mean(axis=0)

    def enclosed_gains(self, columns: Array, tick: Tick) -> Array:
        width = self.cube.diagonals_at_once
        means = [
            self.cube.piece_means(columns[:, start : start + width], self.n, tick).mean(axis=1)
            for start in range(0, columns.shape[1], width)
        ]
        return np.concatenate([[], *means])

    def shares(self, columns: Array) -> tuple[Array, Array]:
        return cells_of(columns) + self._starts, np.full(columns.shape, 1 / len(columns))

    def plain(self) -> Array:
        return np.tile(np.arange(self.n), (self.cube.d, 1))

    def drawn(self, count: int, random: np.random.Generator) -> Array:
        return random.integers(-self.n, self.n, (self.cube.d, count))

    def moved(self, columns: Array, random: np.random.Generator) -> Array:
        cells, fresh = cells_of(columns), random.integers(self.n, size=columns.shape)
        # Some steps are to round to none, and only turn an entry.
        ends, finest = np.array([0, self.n - 1]), 1 / max(3 * self.n, 6)
        new = np.rint(moved(cells, fresh, ends, finest, random)).astype(np.int64)
        may_turn = (new != cells) | (new == cells).all(axis=0)
        turns = may_turn & (random.random(columns.shape) < _TURNING)
        return np.where((columns < 0) != turns, -1 - new, new)


class Words:
    """A column is a word's length, then its points, padded with 0. The LP's rows are cells."""

    def __init__(self, cube: Cube, n: int) -> None:
        self.cube, self.n, self.entries = cube, n, cube.d + 1
        self._windows = Diagonals(cube, n, alike=True)
        self.need = self._windows.need
        self._places = np.arange(max(_LONGEST_WORD, 2 * cube.d))[:, None]

    def doubled(self, columns: Array) -> tuple["Words", Array]:
        lengths, points = columns[0], columns[1:]
        halves = [self._columns(lengths, 2 * points + half) for half in (0, 1)]
        return Words(self.cube, 2 * self.n), np.hstack(halves)

    def _columns(self, lengths: Array, points: Array) -> Array:
        return np.vstack([lengths, np.where(self._places < lengths, points, 0)])

    def _unrolled(self, columns: Array) -> tuple[Array, Array]:
        """The windows of all words, and the word of each."""
        lengths, points = columns[0], columns[1:]
        place, word = np.nonzero(self._places < lengths)
        return points[(place + np.arange(self.cube.d)[:, None]) % lengths[word], word], word

    def effort(self, count: int) -> float:
        return self._windows.effort(2 * count) + 5 * len(self._places) * count

    def gains(self, columns: Array) -> Array:
        windows, word = self._unrolled(columns)
        return np.bincount(word, self._windows.gains(windows)) / columns[0]

    def enclosed_gains(self, columns: Array, tick: Tick) -> Array:
        windows, word = self._unrolled(columns)
        return np.bincount(word, self._windows.enclosed_gains(windows, tick)) / columns[0]

    def shares(self, columns: Array) -> tuple[Array, Array]:
        return cells_of(columns[1:]), (self._places < columns[0]) / columns[0]

    def plain(self) -> Array:
        """The constant words, and those that go to and fro between x and 1 − x."""
        cells = np.arange(self.n)
        mirrored = np.where(self._places == 0, cells, cells - self.n)
        return np.hstack([self._columns(np.full(self.n, k), mirrored) for k in (1, 2)])

    def drawn(self, count: int, random: np.random.Generator) -> Array:
        points = random.integers(-self.n, self.n, (len(self._places), count))
        lengths = np.rint(2 * self.cube.d ** random.random(count) ** 2)  # mostly short
        return self._columns(lengths.astype(np.int64), points)

    def moved(self, columns: Array, random: np.random.Generator) -> Array:
        """Begin each word anywhere and run on round it. Then change its start, or its end."""
        lengths, count = columns[0], columns.shape[1]
        places = (self._places + random.integers(lengths)) % lengths
        points = np.take_along_axis(columns[1:], places, axis=0)
        if random.random() > _TURNING:
            start = random.choice([1, 2, 3, self.cube.d, len(points)])
            points[:start] = self._windows.moved(points[:start], random)
            return self._columns(lengths, points)
        kept = lengths - random.integers(np.minimum(lengths, 3))
        other = random.permutation(count)
        # From another word: mostly nothing or a point, as long words are slow.
        added = np.minimum(random.geometric(1 / 2, count) - 1, lengths[other])
        tails = points[np.maximum(self._places - kept, 0), other]
        points = np.where(self._places < kept, points, tails)
        return self._columns(np.minimum(kept + added, len(points)), points)
