"""An expression as a function of real entries, enclosed on boxes.

Everything here is about g = sign · f, which is to be maximised. docs/mathematics.md proves the
error of interpolation on a cell (Lemma 9).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.enclosures import Interval
from shufflesearch.exact.numbers import MAX_DIGITS
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.estimates import estimate
from shufflesearch.expressions.slopes import ONE, ZERO, Jet, jet, upward
from shufflesearch.model.objectives.expression import Expression

LARGEST = 10.0 ** (MAX_DIGITS // 2)
"""A function that may pass this counts as unbounded."""

_QUARTER, _EIGHTH = Interval.point(1 / 4), Interval.point(1 / 8)


class Cells(NamedTuple):
    """What is known of g on each of some cells. ∞ stands for nothing."""

    errors: list[Array]  # for each axis, its share of how far g can exceed its interpolant
    widths: Array  # of g's range
    tops: Array  # of that range

    @property
    def error(self) -> Array:
        return upward(sum(map(Interval.point, self.errors), ZERO))


class Integrand:
    """The expression at the size n. Use it where NumPy's warnings are off."""

    def __init__(self, expression: Expression, n: int, sign: int, tick: Tick) -> None:
        self.expression, self.d, self.sign = expression, expression.d, sign
        self.name, self.symmetric = expression.name, expression.symmetric
        algebra, self.f = expression.unrolled(n, tick)
        self.x, self._g = algebra.x, algebra.linear([(sign, self.f)])

    def values(self, entries: Sequence[Array]) -> Array:
        """f itself, in floating point."""
        return estimate(self.f, self.x, entries)

    def jet(self, box: Sequence[Interval], tick: Tick, rates: dict[int, Interval]) -> Jet:
        """Of g on the box, along the direction in which these entries move at these rates."""
        known = {
            x: Jet(side, rates.get(i, ZERO))
            for i, (x, side) in enumerate(zip(self.x, box, strict=True))
        }
        return jet(self._g, known, tick)

    def enclosure(self, box: Sequence[Interval], tick: Tick) -> Interval:
        return self.jet(box, tick, {}).value

    def cells(self, box: Sequence[Interval], sides: Sequence[Interval], tick: Tick) -> Cells:
        """Of any cell inside the box whose sides are no longer than these."""
        errors = []
        for i, h in enumerate(sides):
            g = self.jet(box, tick, {i: ONE})
            by_slope = Interval.point(g.slope.width) * h * _QUARTER
            by_bend = Interval.point(np.maximum(-g.bend.low, 0)) * h * h * _EIGHTH
            errors.append(np.minimum(upward(by_slope), upward(by_bend)))
        is_bounded = upward(abs(g.value)) < LARGEST

        def if_bounded(numbers: Array) -> Array:
            return np.where(is_bounded, numbers, np.inf)

        return Cells(
            list(map(if_bounded, errors)), if_bounded(g.value.width), if_bounded(upward(g.value))
        )
