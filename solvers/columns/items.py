"""Which columns cover which items.

An item is a value in one permutation, needed once; or, where columns are multisets, a value in
any, needed d times. A shuffle is a *partition*: N columns that meet all needs. Among a table's
*entries*, an index of a longer side is a *spare* item, which a partition may leave out.

Under constraints, multisets are *pinned*: each has a *tag* in a first row, for the pinned position
that it stands at, or a last one for any other. Every shuffle makes such a partition, but not every
partition can be ordered into permutations that obey the constraints.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from shufflesearch.certificates.proofs import Columns
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.forms.listing import table_of
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import completed
from shufflesearch.solvers.core.matching import decompose


@dataclass(frozen=True, eq=False)
class Items:
    """The entry v in row i of a column is item starts[i] + v. A partition has `count` columns."""

    kind: Columns
    starts: Array
    need: Array
    count: int
    tags: Array | None = None  # of each position
    spare: Array = field(default_factory=lambda: np.empty(0, np.int64))

    @staticmethod
    def of_board(d: int, n: int, multisets: bool) -> Items:
        if multisets:
            return Items("multisets", np.zeros(d, np.int32), np.full(n, d), n)
        return Items("tuples", n * np.arange(d, dtype=np.int32), np.ones(d * n, np.int64), n)

    @staticmethod
    def of_problem(problem: Problem, multisets: bool) -> Items:
        if problem.objective.is_listed:
            shape = np.array(table_of(problem).shape)
            spare = np.flatnonzero(np.repeat(shape > shape.min(), shape))
            starts, need = (shape.cumsum() - shape).astype(np.int32), np.ones(shape.sum(), np.int64)
            return Items("entries", starts, need, int(shape.min()), spare=spare)
        d, n, pins = problem.d, problem.n, list(problem.pins)
        if not (multisets and problem.constrained):
            return Items.of_board(d, n, multisets)
        tags = np.full(n, len(pins))
        tags[pins] = np.arange(len(pins))
        need = np.concatenate([np.full(n, d), np.bincount(tags, minlength=len(pins) + 1)])
        return Items("pinned", np.array([n] + [0] * d, np.int32), need, n, tags)

    def __len__(self) -> int:
        return len(self.need)

    @property
    def multisets(self) -> bool:
        return self.kind in ("multisets", "pinned")

    @property
    def sides(self) -> Array:
        """How many items each row has, unless rows share theirs."""
        return np.diff(self.starts, append=len(self))

    def place(self, item: int) -> tuple[int, int]:
        """Its row and its entry, unless rows share their items."""
        row = int(self.starts.searchsorted(item, "right")) - 1
        return row, item - int(self.starts[row])

    def of(self, columns: Array) -> Array:
        return columns + self.starts[:, None]

    def after(self, columns: Array) -> Items:
        """What is left to cover once these columns are placed."""
        held = np.bincount(self.of(columns).ravel(), minlength=len(self))
        return replace(self, need=self.need - held, count=self.count - columns.shape[1])

    def fit(self, held: Array) -> Array:
        """Which columns, given by the items that they hold, hold none more often than needed."""
        fitting = np.ones(held.shape[1], bool)
        previous: Array | int = -1
        run: Array | int = 0
        for items in held:
            # Equal items are neighbours, so `run` counts the item's uses so far.
            previous, run = items, np.where(items == previous, run + 1, 1)
            fitting &= run <= self.need[items]
        return fitting

    def paid(self, duals: Array) -> int:
        """Σ need · dual, exactly."""
        return int((self.need.astype(object) * duals).sum())

    def columns_of(self, rows: Array) -> Array:
        """The columns of a shuffle, as a partition has them."""
        if self.tags is not None:
            return np.vstack([self.tags[rows[0]], np.sort(rows, axis=0)])
        if self.kind == "entries":
            return rows[:, (rows < self.sides[:, None]).all(axis=0)]
        return np.sort(rows, axis=0) if self.multisets else rows

    def filled(self, placed: Array) -> Array:
        """A board with the columns that have left these items, and then those in rising order."""
        rest = np.repeat(np.arange(len(self)), self.need).reshape(len(self.starts), -1)
        return np.hstack([placed, rest - self.starts[:, None]]).astype(np.int64)

    def rows_of(self, columns: Array) -> Array:
        """The permutations of a shuffle with this partition, whatever the constraints."""
        if self.tags is not None:
            return decompose(columns[1:])
        if self.kind == "entries":
            return completed(columns, int(self.sides.max()))
        return decompose(columns) if self.multisets else columns


@dataclass(frozen=True, eq=False)
class Incidence:
    """Columns in lexicographic order, and the items that each `holds`.

    They are to complete the columns that are `placed`, which leave these `items`.
    """

    items: Items
    columns: Array
    holds: Array
    placed: Array

    @staticmethod
    def of(items: Items, columns: Array) -> Incidence:
        holds = items.of(columns).astype(np.int16 if len(items) < 2**15 else np.int32)
        return Incidence(items, np.ascontiguousarray(columns), holds, columns[:, :0])

    def __len__(self) -> int:
        return self.columns.shape[1]

    @cached_property
    def tops(self) -> Array:
        """The greatest entry of each row."""
        return self.columns.max(axis=1)

    def part(self, live: Array, taken: Array) -> Incidence:
        """Only the columns `live`, with those `taken` placed."""
        placed = self.columns[:, taken]
        columns, holds = self.columns[:, live], self.holds[:, live]
        return Incidence(self.items.after(placed), columns, holds, np.hstack([self.placed, placed]))

    def find(self, columns: Array) -> Array:
        """The places of those of these columns that the list has, by bisection."""
        places = []
        for column in columns.T.astype(self.columns.dtype):
            low, high = 0, len(self)
            for entries, entry in zip(self.columns, column, strict=True):
                part = entries[low:high]
                low, high = low + part.searchsorted(entry), low + part.searchsorted(entry, "right")
            if low < high:
                places.append(low)
        return np.array(places, np.int64)


def all_columns(d: int, n: int, multisets: bool, tick: Tick) -> Array:
    """A d × m array in lexicographic order, built by extending each start in every way."""
    columns = np.arange(n, dtype=np.int16)[None]
    for _ in range(d - 1):
        tick(columns.size)
        ways = n - columns[-1].astype(np.int64) if multisets else np.full(columns.shape[1], n)
        entry = np.arange(ways.sum()) - np.repeat(ways.cumsum(), ways) + n
        columns = np.vstack([np.repeat(columns, ways, axis=1), entry.astype(np.int16)])
    return columns


def tagged(multisets: Array, pins: list[list[int]]) -> Array:
    """Each multiset below each tag that it may have: that of a pin whose values it holds."""
    parts = []
    for tag, values in enumerate([*pins, []]):
        fits = np.ones(multisets.shape[1], bool)
        for value in set(values):
            fits &= np.count_nonzero(multisets == value, axis=0) >= values.count(value)
        parts.append(np.vstack([np.full(fits.sum(), tag, multisets.dtype), multisets[:, fits]]))
    return np.hstack(parts)
