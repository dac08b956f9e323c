"""An expression as a function on the unit cube, enclosed on the points and cells of a grid.

Everything here is about g = sign · f, which is to be maximised. docs/mathematics.md proves the
error of rounding to a grid (Lemma 9) and of the mean along a diagonal (Lemma 10).
"""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, NoReturn

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals, integers
from shufflesearch.exact.enclosures import Interval
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.expressions.slopes import ONE, upward
from shufflesearch.expressions.syntax import COMPARISONS, mentions
from shufflesearch.model.forms.integrand import LARGEST, Integrand
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.problems.problem import Problem, Sense
from shufflesearch.model.sizes import MAX_D, whole

_MOST_BOXES = 2**19  # on which the error is enclosed; a finer grid has several cells in a box
_AT_ONCE = 2**16
_PIECES = 8  # of a cell's diagonal; so the mean's error is far below that of the grid
JUMPS = ("floor", "ceil", "//", "%", "mod", *COMPARISONS)
_SUSPECTS, _HALVINGS = 256, 30  # boxes that are followed, each side halved so many times


class _Boxes(NamedTuple):
    """Boxes of whole cells, between `cuts` along each axis."""

    cuts: Array
    errors: Array  # how far g can exceed its interpolant there, by its slopes and bends
    widths: Array  # of g's range
    tops: Array  # of that range

    def at_points(self, table: Array) -> Array:
        """For each point of the grid, the greatest entry of a box that holds it."""
        points, last = np.arange(self.cuts[-1] + 1), len(self.cuts) - 2
        beside = [
            np.clip(self.cuts.searchsorted(points, side) - 1, 0, last) for side in ("left", "right")
        ]
        for axis in range(table.ndim if table.size > 1 else 0):
            table = np.maximum(*(table.take(boxes, axis) for boxes in beside))
        return table


class Cube(Integrand):
    def __init__(self, text: str, d: int, sense: Sense, tick: Tick = no_deadline) -> None:
        expression = Expression(text, whole("d", d, 2, MAX_D))
        if mentions(expression.term, "N"):
            raise InputError("a function on the unit cube has no size N; its entries lie in [0, 1]")
        super().__init__(expression, 1, 1 if sense == "max" else -1, tick)
        self.sense = sense
        self._last_corners: tuple[int, Array] | None = None

    def on_points(self, points: Rationals) -> Problem:
        """The finite problem in which every entry takes these values."""
        values = Values([points] * self.d, [""] * self.d)
        return Problem(Expression(self.name, self.d, values), self.d, len(points), self.sense)

    @cached_property
    def extremes(self) -> tuple[Fraction | None, Fraction | None]:
        """At most the least value and at least the greatest, by one enclosure of the whole cube."""
        value = self.enclosure([Interval(np.zeros(1), np.ones(1))] * self.d, no_deadline)
        (low,), (high,) = -upward(-value), upward(value)
        return Fraction(low) if low > -np.inf else None, Fraction(high) if high < np.inf else None

    def check_bounded(self, tick: Tick) -> None:
        """Raise, and say where, unless small enough boxes enclose the function everywhere."""
        if all(end is not None and abs(end) < LARGEST for end in self.extremes):
            return
        low, high = np.zeros((self.d, 1)), np.ones((self.d, 1))
        for turn in range(self.d * _HALVINGS):
            value = self.enclosure(list(map(Interval, low, high)), tick)
            suspect = np.flatnonzero(
                np.broadcast_to(~(upward(abs(value)) < LARGEST), low.shape[1:])
            )
            if not len(suspect):
                return
            low, high = low[:, suspect[:_SUSPECTS]], high[:, suspect[:_SUSPECTS]]
            at_point = upward(abs(self.enclosure(list(map(Interval.point, low)), tick)))
            if not (at_point < LARGEST).all():
                self._refuse(
                    "is undefined, or too large, at", low[:, np.argmin(at_point < LARGEST)]
                )
            side, count = turn % self.d, low.shape[1]
            low, high, middle = np.tile(low, 2), np.tile(high, 2), (low[side] + high[side]) / 2
            high[side, :count] = low[side, count:] = middle
        self._refuse("is undefined or unbounded, or cannot be shown not to be, near", low[:, 0])

    def _refuse(self, fault: str, point: Array) -> NoReturn:
        raise InputError(f"{self.name} {fault} x = ({', '.join(f'{x:.6g}' for x in point)})")

    def _on_axes(self, sides: Interval, rows: slice) -> list[Interval]:
        """The same intervals along each axis of a table, of whose first axis only these rows."""
        box = [sides.take(rows) if i == 0 and sides.low.size > 1 else sides for i in range(self.d)]
        if sides.low.size == 1:
            return box
        shapes = ([-1 if k == i else 1 for k in range(self.d)] for i in range(self.d))
        return [
            Interval(side.low.reshape(shape), side.high.reshape(shape))
            for side, shape in zip(box, shapes, strict=True)
        ]

    def _slabs(self, length: int) -> list[slice]:
        height = max(1, _AT_ONCE // length ** (self.d - 1))
        return [slice(start, start + height) for start in range(0, length, height)]

    def _boxes(self, n: int, tick: Tick) -> _Boxes:
        count = max(1, min(n, int(_MOST_BOXES ** (1 / self.d))))
        cuts = np.arange(count + 1) * n // count
        ends, h = _fractions(cuts, n), _fractions(np.ones(1, np.int64), n)
        errors, widths, tops = np.empty((3, *(count,) * (self.d if count > 1 else 1)))
        with np.errstate(all="ignore"):
            for rows in self._slabs(count):
                box = self._on_axes(Interval(ends.low[:-1], ends.high[1:]), rows)
                cells = self.cells(box, [h] * self.d, tick)
                errors[rows], widths[rows], tops[rows] = cells.error, cells.widths, cells.tops
        return _Boxes(cuts, errors, widths, tops)

    def corners(self, n: int, tick: Tick) -> Array:
        if self._last_corners is None or self._last_corners[0] != n:
            self._last_corners = n, self._corners(n, tick)
        return self._last_corners[1]

    def _corners(self, n: int, tick: Tick) -> Array:
        """On the points 0..n of each axis, values whose interpolant is at least g everywhere.

        A box asks its points for g plus its error. Where that is no better than the width of g's
        range, as at a jump, it asks them for the top of that range instead.
        """
        boxes = self._boxes(n, tick)
        rough = boxes.widths < boxes.errors
        errors = boxes.at_points(np.where(rough, 0, boxes.errors))
        points, table = np.arange(n + 1), np.empty((n + 1,) * self.d)
        with np.errstate(all="ignore"):
            for rows in self._slabs(n + 1):
                value = self.enclosure(self._on_axes(_fractions(points, n), rows), tick)
                table[rows] = upward(
                    value + Interval.point(errors[rows] if errors.size > 1 else errors)
                )
        if rough.any():
            np.maximum(table, boxes.at_points(np.where(rough, boxes.tops, -np.inf)), out=table)
        return table

    def middles(self, n: int, tick: Tick) -> Array:
        """A guide to the means along the cells' diagonals: g at their centres, or below a jump."""
        centres = (np.arange(n) + 0.5) / n
        table = self.sign * self.values(
            np.meshgrid(*[centres] * self.d, indexing="ij", sparse=True)
        )
        if not mentions(self.expression.term, *JUMPS):
            return table
        table, ends = np.broadcast_to(table, (n,) * self.d).copy(), _fractions(np.arange(n + 1), n)
        for rows in self._slabs(n):
            cells = self._on_axes(Interval(ends.low[:-1], ends.high[1:]), rows)
            g = self.jet(cells, tick, dict.fromkeys(range(self.d), ONE))
            jumps = ~(np.isfinite(g.slope.low) & np.isfinite(g.slope.high))
            jumps = jumps & np.isfinite(g.value.low)
            table[rows] = np.where(jumps, g.value.low, table[rows])
        return table

    def ceilings(self, n: int, scale: Fraction, tick: Tick) -> Array | None:
        """Integers ≥ scale · the corners; None if some are unbounded, or too large for int64."""
        with np.errstate(all="ignore"):
            scaled = upward(
                Interval.point(self.corners(n, tick)) * Interval.of(Rationals.of([scale]))
            )
        return np.ceil(scaled).astype(np.int64) if (np.abs(scaled) < 2**60).all() else None

    def greatest_error(self, n: int, tick: Tick) -> Fraction | None:
        boxes = self._boxes(n, tick)
        error = np.minimum(boxes.errors, boxes.widths).max()
        return Fraction(error) if error < np.inf else None

    @property
    def diagonals_at_once(self) -> int:
        return self.expression.columns_at_once(_PIECES * self.d)

    def diagonal_means(self, diagonals: Array, n: int, tick: Tick) -> list[Fraction] | None:
        """At most the mean of g along each of these d × m diagonals."""
        lows = self.piece_means(diagonals, n, tick)
        if not (np.abs(lows) < LARGEST).all():
            return None
        return [sum(map(Fraction, row), Fraction(0)) / _PIECES for row in lows.tolist()]

    def piece_means(self, diagonals: Array, n: int, tick: Tick) -> Array:
        """At most the mean of g on each piece of each diagonal; −∞ where g may be undefined."""
        fine = n * _PIECES
        pieces = _PIECES * diagonals[:, :, None].astype(np.int64) + np.arange(_PIECES)
        pieces = pieces.reshape(self.d, -1)
        rates = {
            i: Interval.point(np.where(k < 0, -1, 1)) if k.min() < 0 else ONE
            for i, k in enumerate(pieces)
        }
        cells = cells_of(pieces)
        length = _fractions(np.ones(1, np.int64), fine)
        with np.errstate(all="ignore"):
            box = [Interval(_fractions(k, fine).low, _fractions(k + 1, fine).high) for k in cells]
            g = self.jet(box, tick, rates)
            middle = self.enclosure([_fractions(2 * k + 1, 2 * fine) for k in cells], tick)
            by_slope = middle - Interval.point(g.slope.width) * length * Interval.point(1 / 8)
            by_bend = middle + Interval.point(g.bend.low) * length * length * _fractions(
                np.ones(1, np.int64), 24
            )
            lows = -np.minimum(upward(-g.value), np.minimum(upward(-by_slope), upward(-by_bend)))
        lows = np.where(g.value.doubtful, -np.inf, lows)
        return np.broadcast_to(lows, pieces.shape[1:]).reshape(-1, _PIECES)


def cells_of(points: Array) -> Array:
    """A point p stands for |p + t|/N, for t from 0 to 1. So if p < 0, it falls in cell −1 − p."""
    return np.where(points < 0, -1 - points, points)


def _fractions(tops: Array, bottom: int) -> Interval:
    """Numbers in [0, 1]. The ends stay exact, since a function may be defined only up to them."""
    near = Interval.of(Rationals(tops, integers([bottom])))
    return Interval(np.where(tops == bottom, 1, near.low), np.minimum(near.high, 1))
