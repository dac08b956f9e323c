"""A shuffle as a cover: N columns that hold each item as often as it is needed."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from shufflesearch.certificates.proofs import Columns, Rejected
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.forms.listing import table_of
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import check_columns


@dataclass(frozen=True)
class Items:
    """The entry v in row i of a column is the item number starts[i] + v.

    A shuffle has `count` columns. They may hold a `spare` item less often than its need.
    """

    starts: list[int]
    need: Array
    count: int
    spare: Array = field(default_factory=lambda: np.empty(0, np.int64))

    def of(self, columns: Array) -> Array:
        return columns + np.array(self.starts, np.int32)[:, None]

    def subtract(self, totals: Array, numbers: Array, columns: Array) -> None:
        """Take from each column's total the numbers of its items."""
        for start, entries in zip(self.starts, columns, strict=True):
            totals -= numbers[start:][entries]

    def fit(self, columns: Array, need: Array) -> Array:
        """Which columns hold no item more often than it is needed."""
        items, fitting = self.of(columns), np.ones(columns.shape[1], bool)
        for row in items:
            fitting &= (items == row).sum(axis=0) <= need[row]
        return fitting


def items_of(problem: Problem, kind: Columns) -> Items:
    """In tuples, each permutation needs each value once. In multisets, all need it d times.

    A pinned column is a multiset below a *tag*: one for each pinned position, needed once, and a
    last one for all other positions. In a table's entries, indices of longer sides are spare.
    """
    d, n = problem.d, problem.n
    if kind == "tuples":
        return Items([i * n for i in range(d)], np.ones(d * n, np.int64), n)
    if kind == "entries":
        shape = table_of(problem).shape
        spare = np.flatnonzero(np.repeat(np.array(shape) > min(shape), shape))
        return Items([0, *accumulate(shape[:-1])], np.ones(sum(shape), np.int64), min(shape), spare)
    if kind == "pinned":
        if not problem.objective.symmetric:
            raise Rejected("columns are pinned only for a symmetric objective")
        pins = len(problem.pins)
        return Items([n] + [0] * d, np.array([d] * n + [1] * pins + [n - pins]), n)
    if not problem.symmetric:
        raise Rejected("columns are multisets only for a symmetric, unconstrained objective")
    return Items([0] * d, np.full(n, d), n)


def every_column(problem: Problem, kind: Columns, tick: Tick) -> Array:
    d, n = problem.d, problem.n
    check_columns(d, n, multisets=kind != "tuples")
    if kind == "tuples":
        return np.array([np.arange(n**d) // n**i % n for i in range(d)], np.int16)
    values = np.arange(n, dtype=np.int16)
    multisets = values[None]
    for _ in range(d - 1):  # each goes on with every value from its last one up
        tick(multisets.size)
        start, last = np.nonzero(multisets[-1][:, None] <= values)
        multisets = np.vstack([multisets[:, start], values[last]])
    if kind == "multisets":
        return multisets
    tagged = []
    for tag, held in enumerate([*problem.pins.values(), []]):
        tick(multisets.size)
        columns = multisets
        for value, times in Counter(held).items():
            columns = columns[:, (columns == value).sum(axis=0) >= times]
        tagged.append(np.insert(columns, 0, tag, axis=0))
    return np.hstack(tagged)
