"""What boxes need to know of one variable: its potential, and the values that it takes."""

import math
from fractions import Fraction
from typing import Protocol

import numpy as np

from shufflesearch.certificates.proofs import Rejected
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.enclosures import Interval, enclosed
from shufflesearch.exact.floats import Numbers
from shufflesearch.expressions.slopes import upward
from shufflesearch.model.forms.integrand import LARGEST


class Potential:
    """The function u that has these heights at these knots, and is linear between them."""

    def __init__(self, knots: Array, heights: Array) -> None:
        if len(knots) < 2 or len(heights) != len(knots) or not (knots[:-1] < knots[1:]).all():
            raise Rejected("the knots must rise, and have one potential each")
        self.knots, self.heights = knots, heights
        self._slopes = _slope(knots[:-1], heights[:-1], knots[1:], heights[1:])
        if not all(
            (np.abs(x) < LARGEST).all() for x in (knots, heights, upward(abs(self._slopes)))
        ):
            raise Rejected("the knots, the potentials or their slopes are too large")

    def at(self, x: Array) -> Interval:
        piece = np.clip(self.knots.searchsorted(x, "right") - 1, 0, len(self.knots) - 2)
        run = Interval.point(x) - Interval.point(self.knots[piece])
        return Interval.point(self.heights[piece]) + self._slopes.take(piece) * run

    def chords(self, low: Array, high: Array) -> tuple[Array, Array]:
        """For each side a line's two ends, at most u there; and how far u may sag below it."""
        sides, each = np.unique(low + 1j * high, return_inverse=True)  # many boxes share a side
        low, high = sides.real, sides.imag
        start, end = self.at(low).low, self.at(high).low
        # The line less u is linear between knots, so it is greatest at one of them or at an end.
        first = self.knots.searchsorted(low, "right")
        counts = np.maximum(self.knots.searchsorted(high, "left") - first, 0)
        side = np.repeat(np.arange(len(sides)), counts)
        knot = first[side] + np.arange(len(side)) - (counts.cumsum() - counts)[side]
        run = Interval.point(self.knots[knot]) - Interval.point(low[side])
        rise = _slope(low[side], start[side], high[side], end[side]) * run
        below = Interval.point(start[side]) + rise - Interval.point(self.heights[knot])
        sags = np.zeros(len(sides))
        np.maximum.at(sags, side, upward(below))
        return np.array([start, end])[:, each], sags[each]

    @property
    def steepest(self) -> float:
        return float(abs(self._slopes).high.max())


def _slope(x0: Array, y0: Array, x1: Array, y1: Array) -> Interval:
    rise, run = Interval.point(y1) - Interval.point(y0), Interval.point(x1) - Interval.point(x0)
    return rise * run.inverse()


class Margin(Protocol):
    ends: tuple[float, float]
    """All values lie between these."""

    def beside(self, cuts: Array) -> tuple[Array, Array]:
        """For each cut two numbers, with no value strictly between them."""

    def mean(self, u: Potential) -> Fraction:
        """At least the mean of u."""


class UniformMargin:
    ends = 0.0, 1.0

    def beside(self, cuts: Array) -> tuple[Array, Array]:
        return cuts, cuts

    def mean(self, u: Potential) -> Fraction:
        if (u.knots[0], u.knots[-1]) != self.ends:
            raise Rejected("the knots must run from 0 to 1")
        x, y = (list(map(Fraction, each.tolist())) for each in (u.knots, u.heights))
        trapezoids = ((x[k + 1] - x[k]) * (y[k] + y[k + 1]) / 2 for k in range(len(x) - 1))
        return sum(trapezoids, Fraction(0))


class ValueMargin:
    """N values of equal weight. Past its outer knots, a potential goes on straight."""

    def __init__(self, values: Numbers) -> None:
        self._values = enclosed(values)
        order = self._values.low.argsort()
        self._lows = np.append(self._values.low[order], np.inf)
        self._highs = np.append(-np.inf, np.maximum.accumulate(self._values.high[order]))
        self.ends = self._lows[0], self._highs[-1]
        if not max(map(abs, self.ends)) < LARGEST:
            raise Rejected("the values are too large for boxes")

    def beside(self, cuts: Array) -> tuple[Array, Array]:
        """The end of the enclosures that begin up to the cut, and the beginning of the next."""
        count = self._lows.searchsorted(cuts, "right")
        return self._highs[count], self._lows[count]

    def mean(self, u: Potential) -> Fraction:
        values = self._values
        most = u.at(values.low) + Interval.point(u.steepest) * Interval.point(values.width)
        if not (upward(abs(most)) < LARGEST).all():
            raise Rejected("the potentials are too large")
        total = math.nextafter(math.fsum(most.high.tolist()), math.inf)  # fsum rounds but once
        return Fraction(total) / len(values.low)
