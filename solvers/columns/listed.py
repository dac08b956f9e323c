"""A list of columns with integer costs: what the LP, the tree and CP-SAT work on.

A column covers d *items*. An item is a value in one permutation, needed once; or, where columns
are multisets, a value in any, needed d times. A shuffle is N columns that meet every need.
"""

from __future__ import annotations

from copy import copy
from fractions import Fraction
from math import ceil, floor

import numpy as np

from shufflesearch.certificates.proofs import Node, Shortlist, Tree
from shufflesearch.exact.arrays import TOO_LARGE, WRITABLE, Array, Rationals, plus
from shufflesearch.exact.numbers import MAX_DIGITS, Exact
from shufflesearch.model.objectives.base import Tick
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import check_columns
from shufflesearch.solvers.core.matching import decompose
from shufflesearch.solvers.core.search import Search

MAX_TOTAL = 2**52  # floats hold every total exactly, and so does CP-SAT
FINEST_UNIT = 2**16  # rounding d·N prices then loses only a small part of a step
_COARSEST_UNIT = 64  # with fewer parts to a step, rounded prices blur whole steps
_FEW_VALUES = 100  # more different values have no useful common difference
_LP_PRECISION = 1e-8  # of the greatest cost; a narrower gap may be the LP's own error


def check_size(problem: Problem, multisets: bool) -> None:
    mend = "lower d or N, or use the method local, which proves no bound"
    check_columns(problem.d, problem.n, multisets, mend)


def list_all(search: Search, multisets: bool) -> ColumnList:
    problem = search.problem
    check_size(problem, multisets)
    columns = all_columns(problem.d, problem.n, multisets, search.clock.tick)
    return ColumnList(search, multisets, columns)


class ColumnList:
    """cost(x) = top − (⌈scale · sign · f(x)⌉ − the `base` of x's items) ≥ 0, to be minimised.

    Where the values allow it, one step between values is `unit` in cost, with nothing rounded;
    potentials can then be integers and still resolve a small part of a step.

    The columns, in lexicographic order, are to complete those that are already `placed`. A proof
    about this list holds for the whole problem after its `shortlist` and the nodes `above`.
    A list with a `goal` is only for the shuffles that beat it. `promising` columns start its LP.
    """

    def __init__(
        self,
        search: Search,
        multisets: bool,
        columns: Array,
        shortlist: Shortlist | None = None,
        goal: Exact | None = None,
    ) -> None:
        problem = search.problem
        d, n = problem.d, problem.n
        self.search, self.multisets, self.d, self.n = search, multisets, d, n
        columns, self.values = problem.weigh(columns, lambda: search.tick("listing"))
        self.columns = np.ascontiguousarray(columns)
        self.items: Array = items_of(self.columns, n, multisets).astype(
            np.int16 if d * n < 2**15 else np.int32
        )
        self.need = np.full(n, d) if multisets else np.ones(d * n, np.int64)
        self.placed, self.placed_gain = self.columns[:, :0], Fraction(0)
        self.shortlist, self.above = shortlist, tuple[Node, ...]()
        self.goal, self.promising = goal, self.placed
        self.base: Array | None = None
        self.step = _step(self.values, TOO_LARGE)
        self.scale = self.first_scale = self._widest_scale()
        self._set_costs()
        search.rounded |= self.rounded

    @property
    def left(self) -> int:
        return self.n - self.placed.shape[1]

    @property
    def is_part(self) -> bool:
        return self.goal is not None or self.base is not None

    @property
    def to_beat(self) -> Exact:
        sign, value = self.search.problem.sign, self.search.to_beat
        return value if self.goal is None else sign * max(sign * value, sign * self.goal)

    @property
    def cap(self) -> int:
        """The greatest total cost of a shuffle that is of interest."""
        return self.cost_to_beat(self.to_beat)

    @property
    def settled(self) -> bool:
        """Whether nothing of interest is left in this list."""
        search = self.search
        proved = search.proved and search.problem.sign * (search.proved[0] - self.to_beat) <= 0
        return bool(proved or search.closed or search.finished)

    def _widest_scale(self) -> Fraction:
        most = MAX_TOTAL // self.n
        if not self.step:
            sizes = self.values.floats()
            return power_of_two_below(
                most / Fraction(np.ptp(sizes) + np.abs(sizes).max() * 2.0**-50)
            )
        common = self.values.over_one_denominator() or self.values
        spread = (
            Fraction(int(common.top.max()) - int(common.top.min()), int(common.bottom[0]))
            or self.step
        )
        if spread / self.step <= most:
            return min(FINEST_UNIT, most * self.step // spread) / self.step
        return power_of_two_below(most / spread)

    def _set_costs(self) -> None:
        self.rounded = not self.step or (self.step * self.scale).denominator > 1
        self.unit = 1 if self.rounded else int(self.step * self.scale)
        weights = self.values.ceilings(
            self.search.problem.sign * self.scale, self.search.clock.tick
        )
        self._weights = _NONE if self.base is None else weights
        if self.base is not None:
            weights = weights.astype(object) - sum(self.base[items] for items in self.items)
        self.top = int(weights.max())
        self.cost = (self.top - weights).astype(np.int64)
        paid = 0 if self.base is None else int((self.need * self.base).sum())
        self.free_weight = paid + self.left * self.top
        """The total weight of a cover that costs nothing."""
        self._costs_to_beat: dict[Exact, int] = {}  # every node asks
        self.blur = 0
        if self.unit < _COARSEST_UNIT:
            self.blur = int(self.cost.max() * _LP_PRECISION) + 2 * self.d * self.n
        # Columns of one class have one weight, and a count speaks of a class.
        self.classes = self.cost
        if self.base is not None:
            self._weights, self.classes = np.unique(self._weights, return_inverse=True)

    def weight_of_class(self, number: int) -> int:
        return self.top - number if self.base is None else int(self._weights[number])

    def class_of_weight(self, weight: int) -> int:
        return self.top - weight if self.base is None else int(self._weights.searchsorted(weight))

    def is_blurred(self, gap: int) -> bool:
        """Whether a gap this narrow may be made by rounding alone, and a finer scale can be had."""
        can_refine = self.step or self.scale < 10 ** (2 * MAX_DIGITS)
        return bool(gap <= self.blur and self.blur and can_refine)

    def refined(
        self, live: Array, need: Array, taken: Array, prices: Array, gap: int
    ) -> ColumnList:
        """The live columns less their prices, on a scale that spreads the gap over all digits."""
        finer = copy(self)
        finer.columns, finer.items = self.columns[:, live], self.items[:, live]
        finer.values, finer.need = self.values.take(live), need
        finer.placed = np.hstack([self.placed, self.columns[:, taken]])
        finer.placed_gain = self._gain_with(taken)
        finer.step = _step(finer.values, WRITABLE)
        finer.scale = self.scale * power_of_two_below(
            Fraction(MAX_TOTAL // self.n, gap + self.d + 2)
        )
        unit = 1
        if finer.step * finer.scale >= FINEST_UNIT:
            finer.scale, unit = FINEST_UNIT / finer.step, FINEST_UNIT
        ratio = finer.scale / self.scale / unit
        finer.base = (
            self.potentials(prices).ravel().astype(object)
            * ratio.numerator
            // ratio.denominator
            * unit
        )
        finer._set_costs()
        return finer

    def _gain_with(self, taken: Array) -> Fraction:
        return self.placed_gain + self.search.problem.sign * self.values.take(taken).total()

    def _last_not_past(self, gain: Exact, step: Fraction, example: int, taken: Array) -> Exact:
        """The greatest gain up to this one that a shuffle can have, as far as the step tells."""
        if not step:
            return gain
        some = self.search.problem.sign * self.values.take(np.array([example])).total()
        return gain - (gain - self._gain_with(taken) - (self.left - len(taken)) * some) % step

    def _cost_past(self, value: Exact, step: Fraction, example: int, taken: Array) -> int:
        gain = self._last_not_past(self.search.problem.sign * value, step, example, taken)
        gain -= self._gain_with(taken)
        least = ceil(self.scale * (gain + step)) if step else floor(self.scale * gain) + 1
        return self.free_weight - len(taken) * self.top - least

    def cost_to_beat(self, value: Exact) -> int:
        """The greatest total cost of a shuffle that is better than one of this value."""
        if value not in self._costs_to_beat:
            self._costs_to_beat[value] = self._cost_past(value, self.step, 0, _NONE)
        return self._costs_to_beat[value]

    def cost_to_beat_with(self, live: Array, taken: Array) -> int | None:
        """The greatest cost of columns from `live` that complete `taken` to a better shuffle.

        Where costs are rounded, a tie with the best shuffle looks as if it might beat it. But the
        columns near a tie have few values, whose sums lie far apart. None if there are many.
        """
        if self.base is not None or len(np.unique(self.cost[live])) > _FEW_VALUES:
            return None
        step = _step(self.values.take(live), TOO_LARGE)
        return self._cost_past(self.to_beat, step, live[0], taken) if step else None

    def cost_to_match(self, value: Exact) -> int:
        """The greatest total cost of a shuffle that is as good as one of this value."""
        return self.free_weight - ceil(
            self.scale * (self.search.problem.sign * value - self.placed_gain)
        )

    def bound_past(self, cap: int) -> Exact:
        """What no shuffle beats, if none that is of interest costs `cap` or less."""
        sign, to_beat = self.search.problem.sign, self.to_beat
        gain = sign * to_beat
        if cap < self.cost_to_beat(to_beat):
            gain = max(gain, self.placed_gain + (self.free_weight - cap - 1) / self.scale)
        gain = self._last_not_past(gain, self.step, 0, _NONE)
        # What was left out of a part of the columns may still reach the value to beat.
        return sign * (max(gain, sign * to_beat) if self.is_part else gain)

    def prove(self, cap: int, nodes: list[Node]) -> None:
        """Submit a tree that rules out every better shuffle of total cost at most `cap`."""
        tree = Tree(self.first_scale, self.multisets, (*self.above, *nodes), self.shortlist)
        self.search.prove(self.bound_past(cap), tree)

    def potentials(self, prices: Array) -> Array:
        """The prices of the items, which bound costs from below, as a certificate's potentials."""
        return (-prices if self.base is None else self.base - prices).reshape(-1, self.n)

    def offer(self, chosen: Array) -> None:
        """Offer the shuffle that these columns complete to the search."""
        columns = np.hstack([self.placed, self.columns[:, chosen]])
        self.search.offer(decompose(columns) if self.multisets else columns)

    def fits(self, columns: Array, need: Array) -> Array:
        """Which columns hold no item more often than it is needed."""
        fitting = np.ones(len(columns), bool)
        previous: Array | int = -1
        run: Array | int = 0
        for items in self.items[:, columns]:
            # Equal items are neighbours, so `run` counts the item's uses so far.
            previous, run = items, np.where(items == previous, run + 1, 1)
            fitting &= run <= need[items]
        return fitting

    def find(self, rows: Array) -> Array:
        """The places in the list of those of a shuffle's columns that it has, by bisection."""
        columns = np.sort(rows, axis=0) if self.multisets else rows
        places = []
        for column in columns.T.astype(np.int16):
            low, high = 0, len(self.cost)
            for entries, entry in zip(self.columns, column, strict=True):
                part = entries[low:high]
                low, high = low + part.searchsorted(entry), low + part.searchsorted(entry, "right")
            places += [low] * bool(low < high)
        return np.array(places, np.int64)


_NONE = np.empty(0, np.int64)


def items_of(columns: Array, n: int, multisets: bool) -> Array:
    return columns if multisets else columns + n * np.arange(len(columns), dtype=np.int32)[:, None]


def power_of_two_below(number: Fraction) -> Fraction:
    return Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length() - 1)


def _step(values: Rationals, below: int) -> Fraction:
    """The numbers' greatest common difference; 0 if no denominator `below` this serves them all."""
    if (common := values.over_one_denominator(below)) is None:
        return Fraction(0)
    differences = plus(common.top, -common.top[:1])
    return Fraction(int(np.gcd.reduce(differences)) or 1, int(common.bottom[0]))


def all_columns(d: int, n: int, multisets: bool, tick: Tick) -> Array:
    """A d × m array in lexicographic order, built by extending each start in every way."""
    columns = np.arange(n, dtype=np.int16)[None]
    for _ in range(d - 1):
        tick()
        ways = n - columns[-1].astype(np.int64) if multisets else np.full(columns.shape[1], n)
        entry = np.arange(ways.sum()) - np.repeat(ways.cumsum(), ways) + n
        columns = np.vstack([np.repeat(columns, ways, axis=1), entry.astype(np.int16)])
    return columns
