"""Arrays of exact rationals.

Before each operation the size of its result is bounded in Python's unbounded integers. The
operation then runs in int64 if that bound fits, and in Python integers if not, so nothing wraps.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shufflesearch.errors import LimitError
from shufflesearch.exact.numbers import MAX_DIGITS, Exact, exact
from shufflesearch.exact.ticks import Tick, no_deadline

Array = NDArray[Any]

TOO_LARGE = 10**MAX_DIGITS
WRITABLE = 10**3600
"""A denominator below this leaves room for a certificate's numbers to be written."""
_MOST_PLACES = 10**1500
_SMALL_DENOMINATOR = 2**60
_AT_ONCE = 2**17  # wide integers that take a tenth of a second
_ONE = np.ones(1, np.int64)


def magnitude(array: Array) -> int:
    """An upper bound on the entries' absolute values, at least 1."""
    return max(int(array.max()), -int(array.min()), 1) if array.size else 1


def holding(size: int, array: Array) -> Array:
    """`array` in a type that holds every integer up to `size` in absolute value."""
    return array.astype(np.int64 if size < 2**62 else object, copy=False)


def integers(values: Sequence[Any]) -> Array:
    """Python integers, or nested lists of them, as an array."""
    with suppress(OverflowError):
        array = np.array(values, dtype=np.int64)
        return holding(magnitude(array), array)
    array = np.array(values, dtype=object)
    return holding(magnitude(array), array)


def times(a: Array, b: Array) -> Array:
    size = magnitude(a) * magnitude(b)
    return holding(size, a) * holding(size, b)


def plus(a: Array, b: Array) -> Array:
    size = magnitude(a) + magnitude(b)
    return holding(size, a) + holding(size, b)


@dataclass(frozen=True, eq=False)
class Rationals:
    """The numbers top / bottom, with bottom > 0. An array of one entry stands for all."""

    top: Array
    bottom: Array

    @staticmethod
    def whole(top: Array) -> Rationals:
        return Rationals(holding(magnitude(top), top), _ONE)

    @staticmethod
    def of(numbers: Sequence[Exact]) -> Rationals:
        """These numbers, over one denominator where a small one serves."""
        return Rationals.of_ratios([(x.numerator, x.denominator) for x in numbers])

    @staticmethod
    def of_ratios(ratios: Sequence[tuple[int, int]]) -> Rationals:
        each = Rationals(integers([a for a, _ in ratios]), integers([b for _, b in ratios]))
        _check_size(each.top, each.bottom)
        return each.over_one_denominator(_SMALL_DENOMINATOR) or each

    @staticmethod
    def joined(parts: Sequence[Rationals]) -> Rationals:
        top = np.concatenate([part.top for part in parts])
        first = parts[0].bottom
        if all(part.bottom.size == 1 and part.bottom[0] == first[0] for part in parts):
            return Rationals(top, first)
        bottoms = [np.broadcast_to(part.bottom, part.top.shape) for part in parts]
        each = Rationals(top, np.concatenate(bottoms))
        shared = all(part.bottom.size == 1 for part in parts)
        return (each.over_one_denominator(_SMALL_DENOMINATOR) if shared else None) or each

    def over_one_denominator(self, below: int = TOO_LARGE) -> Rationals | None:
        """The same numbers over a common denominator, or None if that reaches `below`."""
        if self.bottom.size == 1:
            return self
        common = 1
        for bottom in set(self.bottom.tolist()):
            common = lcm(common, bottom)
            if common >= below:
                return None
        shared = integers([common])
        return Rationals(times(self.top, shared // self.bottom), shared)

    def in_lowest_terms(self) -> Rationals:
        """As `of` holds these numbers: over their least common denominator, if that is small."""
        if self.bottom.size > 1 or self.bottom[0] >= _SMALL_DENOMINATOR:
            return Rationals.of(self.tolist())
        divisor = int(np.gcd.reduce(self.top, initial=int(self.bottom[0])))
        top = self.top // divisor
        return Rationals(holding(magnitude(top), top), integers([int(self.bottom[0]) // divisor]))

    def take(self, index: Array | slice) -> Rationals:
        bottom = self.bottom if self.bottom.size == 1 else self.bottom[index]
        return Rationals(self.top[index], bottom)

    select = take

    def where(self, mask: Array, other: Rationals) -> Rationals:
        """The other's numbers where the mask holds, and these elsewhere."""
        if self.bottom.size == other.bottom.size == 1:
            mine, theirs, bottom = self.aligned(other)
            return Rationals(np.where(mask, theirs, mine), bottom)
        return Rationals(
            np.where(mask, other.top, self.top), np.where(mask, other.bottom, self.bottom)
        )

    def spread(self, length: int) -> Rationals:
        """With an entry for each of `length` places, where one stood for all."""
        return Rationals(np.broadcast_to(self.top, (length,)), self.bottom)

    def __len__(self) -> int:
        return len(self.top)

    def tolist(self) -> list[Exact]:
        if self.bottom.size == 1 and self.bottom[0] == 1:
            return self.top.tolist()
        tops, bottoms = np.broadcast_arrays(self.top, self.bottom)
        pairs: Iterable[tuple[int, int]] = zip(tops.tolist(), bottoms.tolist(), strict=True)
        return [exact(Fraction(top, bottom)) for top, bottom in pairs]

    def floats(self) -> Array:
        """Each number to within three roundings: a relative 2^−51, unless it underflows."""
        return np.asarray(self.top / self.bottom, dtype=float)

    def total(self) -> Exact:
        if self.bottom.size == 1:
            return exact(Fraction(sum(self.top.tolist()), int(self.bottom[0])))
        # Sums of like size keep the common denominators small for as long as can be.
        sums = self.tolist()
        while len(sums) > 1:
            sums = [exact(sum(sums[k : k + 2])) for k in range(0, len(sums), 2)]
        return sums[0] if sums else 0

    def ceilings(self, factor: Exact, tick: Tick = no_deadline) -> Array:
        """⌈factor · x⌉ for each number x. Calls `tick` now and then."""
        pieces = []
        for start in range(0, max(len(self), 1), _AT_ONCE):
            piece = self.take(slice(start, start + _AT_ONCE))._ceilings(factor)
            tick(len(piece))
            pieces.append(holding(magnitude(piece), piece))
        return np.concatenate(pieces)

    def _ceilings(self, factor: Exact) -> Array:
        if self.bottom.size == 1:
            factor = Fraction(factor, int(self.bottom[0]))
            top = times(self.top, integers([-factor.numerator]))
            return -(holding(max(magnitude(top), factor.denominator), top) // factor.denominator)
        top = times(self.top, integers([-factor.numerator]))
        return -(top // times(self.bottom, integers([factor.denominator])))

    def aligned(self, other: Rationals) -> tuple[Array, Array, Array]:
        """Both numerators over a common denominator, and that denominator."""
        if self.bottom.size == other.bottom.size == 1 and self.bottom[0] == other.bottom[0]:
            return self.top, other.top, self.bottom
        shared = np.gcd(self.bottom, other.bottom)
        mine, theirs = other.bottom // shared, self.bottom // shared
        return times(self.top, mine), times(other.top, theirs), times(self.bottom, mine)

    def __neg__(self) -> Rationals:
        return Rationals(-self.top, self.bottom)

    def __abs__(self) -> Rationals:
        return Rationals(np.abs(self.top), self.bottom)

    def __add__(self, other: Rationals) -> Rationals:
        a, b, bottom = self.aligned(other)
        return reduced(plus(a, b), bottom)

    def __sub__(self, other: Rationals) -> Rationals:
        return self + -other

    def __mul__(self, other: Rationals) -> Rationals:
        return reduced(times(self.top, other.top), times(self.bottom, other.bottom))


def reduced(top: Array, bottom: Array) -> Rationals:
    """top / bottom, cancelled unless the denominator is shared, and within the size limit."""
    if bottom.size > 1:
        divisor = np.gcd(top, bottom)
        top, bottom = top // divisor, bottom // divisor
    _check_size(top, bottom)
    return Rationals(top, bottom)


def _check_size(top: Array, bottom: Array) -> None:
    """Decimals share a denominator, and their products may have many more places than digits."""
    most_top = most_bottom = TOO_LARGE
    if bottom.size == 1:
        most_top, most_bottom = TOO_LARGE * int(bottom[0]), _MOST_PLACES
    if any(
        part.dtype == object and magnitude(part) >= most
        for part, most in ((top, most_top), (bottom, most_bottom))
    ):
        raise LimitError(f"the objective reaches a number past the limit of {MAX_DIGITS} digits")


ZERO, ONE = Rationals.of([0]), Rationals.of([1])
