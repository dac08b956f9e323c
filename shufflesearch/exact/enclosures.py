"""Rigorous enclosures of real numbers, as arrays of intervals with float ends.

IEEE 754 rounds + − × ÷ and √ to the nearest float, so an end that may have been rounded is moved
outward by one more. Every other function comes from Arb. The numbers themselves are finite: a
lower end may be −∞ and an upper end +∞, never the other way. NaN says that a number may not exist.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from threading import Lock
from typing import Any

import numpy as np

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, Rationals, integers, magnitude
from shufflesearch.exact.floats import Numbers
from shufflesearch.exact.numbers import MAX_DIGITS

_ROUNDING, _SMALLEST = 2.0**-52, 5e-324
_LARGEST = 10.0 ** (MAX_DIGITS - 1)
_ARB_BITS = 128  # so far past a float's that every version of Arb leads to the same ends
_ARB_LOCK = Lock()  # all threads share Arb's precision
_FINEST_BITS = 900  # 2^900 has fewer digits than the limit


def _below(x: Array, exact: Any = False) -> Array:
    """At most the number that was rounded to x."""
    lower = x if np.all(exact) else np.where(exact, x, x - (np.abs(x) * _ROUNDING + _SMALLEST))
    # Whatever the caller takes for exact, a result that overflowed is only known to be huge.
    overflowed = x == np.inf
    return np.where(overflowed, _LARGEST, lower) if overflowed.any() else lower


def _above(x: Array, exact: Any = False) -> Array:
    return -_below(-x, exact)


def _short(x: Array) -> Array:
    """Whether 24 bits hold the number. The product of two such is exact."""
    return x.astype(np.float32) == x


def _is_power_of_two(x: Array) -> Array:
    """Up to its sign. The inverse is then exact, unless it overflows."""
    return np.abs(np.frexp(x)[0]) == 0.5


def _sum_below(a: Array, b: Array) -> Array:
    """Taking the larger summand from a rounded sum is exact, and so shows any rounding."""
    total = a + b
    return _below(total, (total - a == b) & (total - b == a))


@dataclass(frozen=True, eq=False)
class Interval:
    """The numbers between `low` and `high`. Use it where NumPy's warnings are off."""

    low: Array
    high: Array

    @staticmethod
    def point(x: Any) -> Interval:
        return Interval(x := np.atleast_1d(np.asarray(x, float)), x)

    @staticmethod
    def of(numbers: Rationals) -> Interval:
        """The same intervals for the same numbers, over whatever denominator they come."""
        if numbers.bottom.size > 1 or numbers.bottom[0] > 1:
            shared = np.gcd(numbers.top, numbers.bottom)
            numbers = Rationals(numbers.top // shared, numbers.bottom // shared)
        top, bottom = numbers.top, numbers.bottom
        if max(magnitude(top), magnitude(bottom)) < 2**53:
            near = numbers.floats()
        else:  # Python divides wide integers with one rounding
            near = np.asarray(top.astype(object) / bottom.astype(object), float)
        is_dyadic = bottom & (bottom - 1) == 0
        exact = np.asarray(is_dyadic & (np.abs(top) < 2**53) & (bottom < 2**53), bool)
        wide = Interval.near(near)
        underflow = np.where(numbers.top != 0, _SMALLEST, 0)
        wide = Interval(wide.low - underflow, wide.high + underflow)
        return wide.where(exact, Interval(near, near))

    @staticmethod
    def near(estimates: Array) -> Interval:
        """Holds the numbers that these are within three roundings of, if none has underflowed."""
        error = np.abs(estimates) * (4 * _ROUNDING)
        return Interval(estimates - error, estimates + error)

    def end(self, side: int) -> Rationals:
        """The upper ends for side = 1 and the lower for −1, as exact numbers."""
        ends = side * (self.high if side > 0 else self.low)
        if not (np.abs(ends) < _LARGEST).all():
            raise LimitError(
                f"the objective reaches a number past the limit of {MAX_DIGITS} digits"
            )
        bits = np.clip(53 - np.frexp(ends)[1], 0, _FINEST_BITS)
        tops = side * np.ceil(np.ldexp(ends, bits))
        finest = int(bits.max(where=ends != 0, initial=0))
        with np.errstate(over="ignore"):
            shared = np.ldexp(tops, finest - bits)
        if np.abs(shared).max(initial=0) < 2**62:  # far quicker to compute with
            return Rationals(shared.astype(np.int64), integers([1 << finest]))
        return Rationals(np.array(list(map(int, tops.tolist())), object), 1 << bits.astype(object))

    def integers(self, shift: int) -> tuple[Array, Array]:
        """Whole numbers below and above 2^shift times the ends, which must then fit int64."""
        low, high = np.floor(np.ldexp(self.low, shift)), np.ceil(np.ldexp(self.high, shift))
        # An end that underflows to 0 must keep its side of 0.
        low[(low == 0) & (self.low < 0)] = -1
        high[(high == 0) & (self.high > 0)] = 1
        return low.astype(np.int64), high.astype(np.int64)

    def take(self, index: Array | slice) -> Interval:
        return self if self.low.size == 1 else Interval(self.low[index], self.high[index])

    def where(self, mask: Array, other: Interval) -> Interval:
        return Interval(np.where(mask, other.low, self.low), np.where(mask, other.high, self.high))

    def hull(self, other: Interval) -> Interval:
        return Interval(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    @property
    def doubtful(self) -> Array:
        return np.isnan(self.low) | np.isnan(self.high)

    @property
    def width(self) -> Array:
        """At least high − low."""
        return -_sum_below(self.low, -self.high)

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __abs__(self) -> Interval:
        least = np.maximum(np.maximum(self.low, -self.high), 0)
        return Interval(least, np.maximum(-self.low, self.high))

    def __add__(self, other: Interval) -> Interval:
        return Interval(_sum_below(self.low, other.low), -_sum_below(-self.high, -other.high))

    def __sub__(self, other: Interval) -> Interval:
        return self + -other

    def __mul__(self, other: Interval) -> Interval:
        low: Any = np.inf
        high: Any = -np.inf
        for a in self._ends():
            for b in other._ends():
                zero = (a == 0) | (b == 0)
                product = np.where(zero, 0, a * b)  # an infinite end is never reached
                exact = zero | (_short(a) & _short(b))
                low = np.minimum(low, _below(product, exact))
                high = np.maximum(high, _above(product, exact))
        return Interval(low, high).where(self.doubtful | other.doubtful, UNKNOWN)

    def _ends(self) -> tuple[Array, ...]:
        return (self.low,) if self.low is self.high else (self.low, self.high)

    def inverse(self) -> Interval:
        low, high = 1 / self.high, 1 / self.low
        inverse = Interval(
            _below(low, _is_power_of_two(self.high)), _above(high, _is_power_of_two(self.low))
        )
        return inverse.where(~((self.low > 0) | (self.high < 0)), UNKNOWN)

    def power(self, k: int) -> Interval:
        """To a whole power. Each end is raised alone, so an even power is never negative."""
        if k < 0:
            return self.power(-k).inverse()
        if k == 0:
            return Interval.point(1).where(self.doubtful, UNKNOWN)
        base = self if k % 2 else abs(self)
        ends = []
        for end in (Interval.point(base.low), Interval.point(base.high)):
            result = end
            for bit in bin(k)[3:]:
                result = result * result * end if bit == "1" else result * result
            ends.append(result)
        return Interval(ends[0].low if k % 2 else np.maximum(ends[0].low, 0), ends[1].high)

    def floor(self) -> Interval:
        return Interval(np.floor(self.low), np.floor(self.high))

    def sqrt(self) -> Interval:
        low, high = np.sqrt(self.low), np.sqrt(self.high)
        return Interval(
            _below(low, _short(low) & (low * low == self.low)),
            _above(high, _short(high) & (high * high == self.high)),
        )

    def exp(self) -> Interval:
        # Past ±1000 the result is past the range of floats, and Arb would take long to say so.
        low, high = _at_ends("exp", *(np.clip(end, -1000, 1000) for end in (self.low, self.high)))
        return Interval(np.maximum(low.low, 0), high.high)

    def log(self) -> Interval:
        """With log 0 = −∞."""
        start, end = _at_ends("log", self.low, self.high)
        low = np.where(self.low == 0, -np.inf, start.low)
        high = np.where(self.high == 0, -_LARGEST, end.high)
        return Interval(low, np.where(self.high == np.inf, np.inf, high))

    def sin(self) -> Interval:
        return self._wave("sin", crest=0.25)

    def cos(self) -> Interval:
        return self._wave("cos", crest=0)

    def _wave(self, name: str, crest: float) -> Interval:
        """The values at the ends, and ±1 where a crest or trough, given in turns, may be inside."""
        ends = Interval.hull(*_at_ends(name, self.low, self.high))
        turns = self * (PI + PI).inverse()

        def passes(phase: float) -> Array:
            shifted = turns - Interval.point(phase)
            return np.floor(shifted.high) >= shifted.low

        low = np.where(passes(crest + 0.5), -1, np.maximum(ends.low, -1))
        return Interval(low, np.where(passes(crest), 1, np.minimum(ends.high, 1)))


def enclosed(numbers: Numbers) -> Interval:
    """An interval for each number. The limit on digits keeps `Floats` clear of underflow."""
    return (
        Interval.of(numbers) if isinstance(numbers, Rationals) else Interval.near(numbers.nearest)
    )


def span(numbers: Numbers) -> Interval:
    """One interval that holds all of these numbers."""
    each = enclosed(numbers)
    return Interval(each.low.min(keepdims=True), each.high.max(keepdims=True))


def _at_ends(name: str, low: Array, high: Array) -> tuple[Interval, Interval]:
    """Arb is slow, so it is asked only once where the intervals are points."""
    start = _by_arb(name, low)
    return start, start if np.array_equal(low, high) else _by_arb(name, high)


def _by_arb(name: str, points: Array) -> Interval:
    from flint import arb, ctx

    different, repeats = np.unique(points, return_inverse=True)
    with _ARB_LOCK:
        before, ctx.prec = ctx.prec, _ARB_BITS
        try:
            balls = [getattr(arb(x), name)() for x in different.tolist()]
        finally:
            ctx.prec = before
    middle = np.array([float(ball.mid()) for ball in balls])
    radius = np.array([float(ball.rad()) for ball in balls])
    exact = (radius == 0) & ((different == 0) | (different == 1))
    # Turning Arb's midpoint into a float is one more rounding.
    low = _below(_below(middle) - _above(radius))
    high = _above(_above(middle) + _above(radius))
    return Interval(np.where(exact, middle, low)[repeats], np.where(exact, middle, high)[repeats])


UNKNOWN = Interval.point(np.nan)
# The floats nearest to π and e are both a little too small.
PI = Interval(np.array([math.pi]), np.nextafter([math.pi], 4))
E = Interval(np.array([math.e]), np.nextafter([math.e], 3))
