"""All columns of a problem with integer costs: what the LP, the tree and CP-SAT work on.

A column covers d *items*. An item is a value in one permutation, needed once; or, where columns
are multisets, a value in any, needed d times. A shuffle is N columns that meet every need.
"""

from fractions import Fraction
from math import ceil, floor

import numpy as np

from shufflesearch.certificates.proofs import Node, Tree
from shufflesearch.exact.arrays import Array, Rationals, plus
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.problem import Problem
from shufflesearch.model.sizes import check_columns
from shufflesearch.solvers.core.matching import decompose
from shufflesearch.solvers.core.search import Search

_MAX_TOTAL = 2**52  # floats hold every total exactly, and so does CP-SAT
_FEW_VALUES = 100  # more different values have no useful common difference
_FINEST_UNIT = 2**16  # rounding d·N prices then loses only a small part of a step


def check_size(problem: Problem, multisets: bool) -> None:
    mend = "lower d or N, or use the method local, which proves no bound"
    check_columns(problem.d, problem.n, multisets, mend)


class ColumnList:
    """cost(x) = top − ⌈scale · sign · f(x)⌉ ≥ 0, to be minimised.

    Where the values allow it, one step between values is `unit` in cost, with nothing rounded;
    potentials can then be integers and still resolve a small part of a step.
    """

    def __init__(self, search: Search, multisets: bool) -> None:
        problem = search.problem
        d, n = problem.d, problem.n
        check_size(problem, multisets)
        self.search, self.multisets, self.d, self.n = search, multisets, d, n
        columns, self.values = problem.weigh(
            all_columns(d, n, multisets), lambda: search.tick("listing")
        )
        self.columns = np.ascontiguousarray(columns)
        offsets = np.zeros((d, 1), np.int16) if multisets else n * np.arange(d)[:, None]
        self.items = (self.columns + offsets).astype(np.int16)
        self.need = np.full(n, d) if multisets else np.ones(d * n, np.int64)
        self.step, self.scale = self._step_and_scale()
        self.unit = max(1, floor(self.step * self.scale))
        self.rounded = not self.step or (self.step * self.scale).denominator > 1
        search.rounded |= self.rounded
        weights = self.values.ceilings(problem.sign * self.scale)
        self.top = int(weights.max())
        self.cost = (self.top - weights).astype(np.int64)

    def _step_and_scale(self) -> tuple[Fraction, Fraction]:
        """The values' greatest common difference (0 if too fine to matter), and the scale."""
        room = _MAX_TOTAL // self.n
        common = self.values.over_one_denominator()
        if common is None:
            sizes = self.values.floats()
            step, spread = Fraction(0), Fraction(np.ptp(sizes) + np.abs(sizes).max() * 2.0**-50)
        else:
            step, width = _step(common), int(common.top.max()) - int(common.top.min())
            spread = Fraction(width, int(common.bottom[0])) or step
            if spread / step <= room:
                return step, min(_FINEST_UNIT, room * step // spread) / step
        ratio = room / spread
        return step, Fraction(2) ** (
            ratio.numerator.bit_length() - ratio.denominator.bit_length() - 1
        )

    def cost_to_beat(self, value: Exact) -> int:
        """The greatest total cost of a shuffle that is better than one of this value."""
        gain = self.search.problem.sign * value
        least = ceil(self.scale * (gain + self.step)) if self.step else floor(self.scale * gain) + 1
        return self.n * self.top - least

    def cost_to_beat_with(self, live: Array, taken: Array) -> int | None:
        """The greatest cost of columns from `live` that complete `taken` to a better shuffle.

        Where costs are rounded, a tie with the best shuffle looks as if it might beat it. But the
        columns near a tie have few values, whose sums lie far apart. None if there are many.
        """
        if len(np.unique(self.cost[live])) > _FEW_VALUES:
            return None
        common = self.values.take(live).over_one_denominator()
        if common is None:
            return None
        sign, left = self.search.problem.sign, self.n - len(taken)
        step, first = _step(common), int(common.top[0])
        level = sign * (self.search.to_beat - self.values.take(taken).total())
        offset = Fraction(sign * left * first, int(common.bottom[0]))
        return left * self.top - ceil(self.scale * (level + step - (level - offset) % step))

    def cost_to_match(self, value: Exact) -> int:
        """The greatest total cost of a shuffle that is as good as one of this value."""
        return self.n * self.top - ceil(self.scale * self.search.problem.sign * value)

    def prove(self, cap: int, nodes: list[Node]) -> None:
        """Submit a tree that rules out every better shuffle of total cost at most `cap`."""
        search, sign = self.search, self.search.problem.sign
        gain = sign * search.to_beat
        reach = max(Fraction(0), (self.n * self.top - cap - 1) / self.scale - gain)
        if cap >= self.cost_to_beat(search.to_beat):
            reach = Fraction(0)
        elif self.step:
            reach -= reach % self.step
        search.prove(sign * (gain + reach), Tree(self.scale, self.multisets, tuple(nodes)))

    def potentials(self, prices: Array) -> Array:
        """The prices of the items, which bound costs from below, as a certificate's potentials."""
        return -prices.reshape(-1, self.n)

    def offer(self, chosen: Array) -> None:
        """Offer the shuffle made of these N columns to the search."""
        columns = self.columns[:, chosen]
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
        """The places in the list of a shuffle's columns, found by bisection."""
        columns = np.sort(rows, axis=0) if self.multisets else rows
        places = []
        for column in columns.T.astype(np.int16):
            low, high = 0, len(self.cost)
            for entries, entry in zip(self.columns, column, strict=True):
                part = entries[low:high]
                low, high = low + part.searchsorted(entry), low + part.searchsorted(entry, "right")
            places.append(low)
        return np.array(places)


def _step(values: Rationals) -> Fraction:
    """The greatest common difference of numbers over one denominator."""
    differences = plus(values.top, -values.top[:1])
    return Fraction(int(np.gcd.reduce(differences)) or 1, int(values.bottom[0]))


def all_columns(d: int, n: int, multisets: bool) -> Array:
    """A d × m array in lexicographic order, built by extending each start in every way."""
    columns = np.arange(n, dtype=np.int16)[None]
    for _ in range(d - 1):
        ways = n - columns[-1].astype(np.int64) if multisets else np.full(columns.shape[1], n)
        entry = np.arange(ways.sum()) - np.repeat(ways.cumsum(), ways) + n
        columns = np.vstack([np.repeat(columns, ways, axis=1), entry.astype(np.int16)])
    return columns
