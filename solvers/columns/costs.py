"""How the values of columns become integer costs, and costs become values again.

A column's *gain* is sign · f, and its *weight* is ⌈scale · gain⌉.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, floor

import numpy as np

from shufflesearch.exact.arrays import TOO_LARGE, WRITABLE, Array, Rationals, plus
from shufflesearch.exact.numbers import MAX_DIGITS, Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.solvers.columns.items import Incidence

MAX_TOTAL = 2**52  # floats hold every total exactly, and so does CP-SAT
FINEST_UNIT = 2**16  # rounding d·N duals then loses only a small part of a step
_COARSEST_UNIT = 64  # with fewer parts to a step, rounded duals blur whole steps
_FEW_VALUES = 100  # more different values have no useful common difference
_LP_PRECISION = 1e-8  # of the greatest cost; a narrower gap may be the LP's own error


@dataclass(frozen=True)
class Ladder:
    """What a partition's total cost says of a shuffle's gain.

    It weighs `free_weight` less its cost, and columns that were placed before have gained `placed`.
    Unless the `step` is 0, every shuffle gains `example` plus a whole number of steps.
    """

    scale: Fraction
    free_weight: int
    placed: Exact
    example: Exact
    step: Fraction

    def rung_below(self, gain: Exact) -> Exact:
        """The greatest gain up to this one that a shuffle can have, as far as the step tells."""
        return gain - (gain - self.example) % self.step if self.step else gain

    def cost_to_beat(self, gain: Exact) -> int:
        """The greatest cost of a shuffle that gains more than this."""
        if self.step:
            return self.cost_to_match(self.rung_below(gain) + self.step)
        return self.free_weight - floor(self.scale * (gain - self.placed)) - 1

    def cost_to_match(self, gain: Exact) -> int:
        """The greatest cost of a shuffle that gains at least this."""
        return self.free_weight - ceil(self.scale * (gain - self.placed))

    def gain_past(self, cutoff: int) -> Exact:
        """The most that a shuffle can gain if it costs more than the cutoff."""
        return self.rung_below(self.placed + (self.free_weight - cutoff - 1) / self.scale)


@dataclass(frozen=True, eq=False)
class Costs:
    """each[x] = top − (weight(x) − the `base` of x's items) ≥ 0, to be minimised.

    Where the gains allow it, one step between them is `unit` in cost, with nothing rounded;
    potentials can then be integers and still resolve a small part of a step. Columns of one of the
    `classes` have one weight. A gap up to the `blur` may be made by rounding alone.
    """

    gains: Rationals
    each: Array
    top: int
    base: Array | None
    ladder: Ladder
    unit: int
    rounded: bool
    blur: int
    classes: Array
    class_weights: Array | None  # None where a class is a cost
    _cutoffs: dict[Exact, int] = field(default_factory=dict)  # every node asks

    @staticmethod
    def of(gains: Rationals, incidence: Incidence, tick: Tick) -> Costs:
        """On the finest scale at which totals stay exact in floats."""
        step = common_step(gains, TOO_LARGE)
        scale = _widest_scale(gains, step, MAX_TOTAL // incidence.items.count)
        return _scaled(gains, incidence, step, scale, None, 0, tick)

    def refined(
        self, part: Incidence, live: Array, taken: Array, duals: Array, gap: int, tick: Tick
    ) -> Costs:
        """Of the live columns less their duals, on a scale that gives the gap all digits."""
        gains, height = self.gains.take(live), len(part.columns)
        step, unit = common_step(gains, WRITABLE), 1
        room = Fraction(MAX_TOTAL // (part.items.count + part.placed.shape[1]), gap + height + 2)
        scale = self.ladder.scale * power_of_two_below(room)
        if step * scale >= FINEST_UNIT:
            scale, unit = FINEST_UNIT / step, FINEST_UNIT
        ratio = scale / self.ladder.scale / unit
        base = self.potentials(duals).astype(object) * ratio.numerator // ratio.denominator * unit
        return _scaled(gains, part, step, scale, base, self._gain_with(taken), tick)

    def times(self, factor: int) -> Costs:
        """On a scale so many times as fine, where nothing is rounded and there is no base."""
        old, each = self.ladder, factor * self.each
        ladder = replace(old, scale=factor * old.scale, free_weight=factor * old.free_weight)
        top, unit = factor * self.top, factor * self.unit
        return Costs(
            self.gains, each, top, None, ladder, unit, False, self.blur * factor, each, None
        )

    def potentials(self, duals: Array) -> Array:
        """The duals of the items, which bound costs from below, as a certificate's potentials."""
        return -duals if self.base is None else self.base - duals

    def idle(self, spare: Array) -> Array:
        """What it costs at least to leave out these spare items: the base that is paid for them."""
        if self.base is None:
            return np.zeros(len(spare), np.int64)
        return np.minimum(self.base[spare], MAX_TOTAL).astype(np.int64)

    def weight_of_class(self, number: int) -> int:
        return self.top - number if self.class_weights is None else int(self.class_weights[number])

    def class_of_weight(self, weight: int) -> int:
        if self.class_weights is None:
            return self.top - weight
        return int(self.class_weights.searchsorted(weight))

    def ties(self, reduced: Array) -> Array:
        """Reduced costs in units within which they differ only by the rounding of duals."""
        return reduced // max(1, self.unit // _COARSEST_UNIT)

    def is_blurred(self, gap: int) -> bool:
        """Whether a gap this narrow may be made by rounding alone, and a finer scale can be had."""
        can_refine = self.ladder.step or self.ladder.scale < 10 ** (2 * MAX_DIGITS)
        return bool(gap <= self.blur and self.blur and can_refine)

    def cutoff_for(self, gain: Exact) -> int:
        """The greatest total cost of a shuffle that gains more than this."""
        if gain not in self._cutoffs:
            self._cutoffs[gain] = self.ladder.cost_to_beat(gain)
        return self._cutoffs[gain]

    def cutoff_with(self, gain: Exact, live: Array, taken: Array, left: int) -> int | None:
        """The same for `left` columns from `live` that complete those `taken`.

        Where costs are rounded, a tie with the incumbent looks as if it might beat it. But the
        columns near a tie have few values, whose sums lie far apart. None if there are many.
        """
        if self.base is not None or len(np.unique(self.each[live])) > _FEW_VALUES:
            return None
        if not (step := common_step(self.gains.take(live), TOO_LARGE)):
            return None
        placed = self._gain_with(taken)
        example = placed + left * self.gains.take(live[:1]).total()
        return Ladder(self.ladder.scale, left * self.top, placed, example, step).cost_to_beat(gain)

    def _gain_with(self, taken: Array) -> Exact:
        return self.ladder.placed + self.gains.take(taken).total()


def _scaled(
    gains: Rationals,
    incidence: Incidence,
    step: Fraction,
    scale: Fraction,
    base: Array | None,
    placed: Exact,
    tick: Tick,
) -> Costs:
    items, weights = incidence.items, gains.ceilings(scale, tick)
    rest, paid = weights, 0
    if base is not None:
        rest = weights.astype(object) - sum(base[row] for row in incidence.holds)
        paid = items.paid(base)
    top = int(rest.max())
    each = (top - rest).astype(np.int64)
    class_weights, classes = (
        (None, each) if base is None else np.unique(weights, return_inverse=True)
    )
    example = placed + items.count * gains.take(slice(1)).total()
    ladder = Ladder(scale, paid + items.count * top, placed, example, step)
    rounded = not step or (step * scale).denominator > 1
    unit, blur = 1 if rounded else int(step * scale), 0
    if unit < _COARSEST_UNIT:
        blocks = incidence.placed.size + len(incidence.columns) * items.count
        blur = int(each.max() * _LP_PRECISION) + 2 * blocks
    return Costs(gains, each, top, base, ladder, unit, rounded, blur, classes, class_weights)


def _widest_scale(gains: Rationals, step: Fraction, most: int) -> Fraction:
    """One at which no two weights differ by more than `most`."""
    if not step:
        sizes = gains.floats()
        return power_of_two_below(most / Fraction(np.ptp(sizes) + np.abs(sizes).max() * 2.0**-50))
    common = gains.over_one_denominator() or gains
    spread = Fraction(int(common.top.max()) - int(common.top.min()), int(common.bottom[0])) or step
    if spread / step <= most:
        return min(FINEST_UNIT, most * step // spread) / step
    return power_of_two_below(most / spread)


def power_of_two_below(number: Fraction) -> Fraction:
    return Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length() - 1)


def common_step(numbers: Rationals, below: int) -> Fraction:
    """The numbers' greatest common difference; 0 if no denominator `below` this serves them all."""
    if (common := numbers.over_one_denominator(below)) is None:
        return Fraction(0)
    differences = plus(common.top, -common.top[:1])
    return Fraction(int(np.gcd.reduce(differences)) or 1, int(common.bottom[0]))
