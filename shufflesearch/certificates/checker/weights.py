"""From the values of columns to integer weights, and how much a rival's columns must weigh."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import WRITABLE, Array, Rationals, magnitude, plus
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.sizes import max_columns

_ANY_STEP = WRITABLE**2
_BITS_A_COLUMN = 1200  # as much again as a listed column takes


class Spacing(NamedTuple):
    """Each column gains `example` plus a whole number of steps, unless the `step` is 0."""

    example: Exact = 0
    step: Fraction = Fraction(0)

    def least_weight(self, to_beat: Exact, columns: int, scale: Exact) -> int:
        """The least total weight of so many columns whose gains total more than `to_beat`."""
        if not self.step:
            return floor(scale * to_beat) + 1
        anchor = columns * self.example
        next_total = anchor + ((to_beat - anchor) // self.step + 1) * self.step
        return ceil(scale * next_total)


def spacing_of(gains: Rationals, below: int) -> Spacing:
    """The greatest step that divides all differences, if a denominator `below` this serves all."""
    common = gains.over_one_denominator(below)
    if common is None or not len(gains):
        return Spacing()
    bottom = int(common.bottom[0])
    divisor = int(np.gcd.reduce(plus(common.top, -common.top[:1])))
    # If all are equal then any step divides their differences, and the greatest says most.
    return Spacing(Fraction(int(common.top[0]), bottom), Fraction(divisor or _ANY_STEP, bottom))


@dataclass(frozen=True)
class PerColumn:
    """An integer for each of the columns at the sorted `places` in a list."""

    places: Array
    numbers: Array

    def of(self, live: Array) -> Array:
        is_whole_list = len(self.places) and self.places[-1] == len(self.places) - 1
        return self.numbers[live if is_whole_list else self.places.searchsorted(live)]


@dataclass(frozen=True)
class Weights(PerColumn):
    """w(x) = ⌈scale · gain(x)⌉."""

    scale: Exact
    spacing: Spacing


def weigh(gains: Rationals, live: Array, scale: Exact, below: int, tick: Tick) -> Weights:
    if scale <= 0:
        raise Rejected("the scale must be positive")
    gains = gains.take(live)
    check_memory(len(live), magnitude(gains.top) * scale.numerator * scale.denominator)
    return Weights(live, gains.ceilings(scale, tick), scale, spacing_of(gains, below))


def check_memory(columns: int, size: int) -> None:
    """Refuse to hold a number of this size for each of so many columns."""
    if columns * size.bit_length() > (most := _BITS_A_COLUMN * max_columns()):
        raise LimitError(f"the tree's numbers pass the limit of {most:,} bits in all")
