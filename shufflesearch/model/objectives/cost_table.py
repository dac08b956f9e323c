"""An objective given by its value in every column."""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import ZERO, Array, Rationals
from shufflesearch.exact.floats import Floats, Numbers
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.packing import pack
from shufflesearch.model.objectives.base import Objective
from shufflesearch.model.objectives.entries import (
    MINUS_INFINITY,
    PLUS_INFINITY,
    Entries,
    entries_of,
)
from shufflesearch.model.sizes import check_shape, max_columns, max_entries

Label = str | int

_THIN = 0.25  # with a smaller share of its entries allowed, a table is like a list
_NEAR = 2.0**-48  # an estimate further from another than this share is on its true side


@dataclass(frozen=True)
class Side:
    """What one index of a cost table is called, and the labels of its values if it has any."""

    name: str = ""
    labels: Sequence[Label] | None = None


class Tensor(Objective):
    """A cost table; the first index is σ_1.

    It has all `entries` in row-major order, or else those of the `cells`: a d × m array of indices
    in that order. Any other entry is forbidden.

    Each index of a shortest side is used once, and any other at most once. A shuffle states such
    an assignment by padding every side to the longest, N. A column that is padding on the shortest
    side only takes up unused indices, and is worth 0. Any other column with padding is forbidden.
    """

    name = "tensor"
    symmetric = has_order = False

    def __init__(
        self,
        entries: Numbers,
        shape: tuple[int, ...],
        forbidden: Array | None = None,
        sides: Sequence[Side] = (),
        cells: Array | None = None,
    ) -> None:
        self.d, self.n = check_shape(shape, None if cells is None else len(entries))
        if len(entries) != (count := prod(shape) if cells is None else cells.shape[1]):
            raise InputError(
                f"a {shape_text(shape)} table needs {count:,} entries, not {len(entries):,}"
            )
        self.entries, self.shape, self.cells = entries, shape, cells
        self.forbidden = forbidden if forbidden is not None and forbidden.any() else None
        self.sides = list(sides) or [Side()] * self.d
        if min(shape) < self.n:
            self.short_side = shape.index(min(shape)), min(shape)
        if cells is not None:
            if not count or cells.min() < 0 or (cells.max(axis=1) >= shape).any():
                raise InputError(f"a list needs entries, all in the {shape_text(shape)} table")
            self._keys = cell_keys(cells, shape)
            if (self._keys[1:] <= self._keys[:-1]).any():
                raise InputError("the entries must be in rising order, each once")
        self.count = count if self.forbidden is None else count - int(self.forbidden.sum())
        """Of the entries that are allowed."""
        is_thin = self.d > 2 and self.count <= _THIN * count
        self.is_listed = cells is not None or bool(self.short_side) or is_thin

    @cached_property
    def allowed_entries(self) -> tuple[Array, Array | slice]:
        """Their indices, as a d × m array in row-major order, and their places in `entries`."""
        cells = self.cells
        if cells is None:
            cells = np.empty((self.d, len(self.entries)), np.int32)
            for i, length in enumerate(self.shape):
                cells[i].reshape(prod(self.shape[:i]), length, -1)[:] = np.arange(length)[:, None]
        if self.forbidden is None:
            return cells, slice(None)
        places = np.flatnonzero(~self.forbidden)
        return cells[:, places], places

    def best_entry(self, sign: int) -> Exact:
        """The greatest allowed entry for sign = 1, and the least for −1."""
        entries = self.entries
        if self.forbidden is not None:
            entries = entries.select(np.flatnonzero(~self.forbidden))
        if isinstance(entries, Rationals) and entries.bottom.size == 1:
            return entries.take(np.array([(sign * entries.top).argmax()])).total()
        gains = sign * entries.floats()
        near = np.flatnonzero(gains >= gains.max() - abs(gains.max()) * _NEAR)
        if isinstance(entries, Floats) and entries.spellings is None:  # their order is exact
            near = near[[gains[near].argmax()]]
        return sign * max(sign * entry for entry in entries.take(near).tolist())

    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        index, allowed = self._places(columns)
        values = self.entries.take(index)
        return values.where(self.is_padding(columns), ZERO) if self.short_side else values, allowed

    def estimates(self, columns: Array, n: int, side: int) -> Array:
        if isinstance(self.entries, Rationals):
            return super().estimates(columns, n, side)
        index, allowed = self._places(columns)
        values = np.where(self.is_padding(columns), 0, self.entries.nearest[index])
        return np.where(allowed, values, np.nan)

    def _places(self, columns: Array) -> tuple[Array, Array]:
        """Where each column's entry is, and whether the column is allowed."""
        inside = np.minimum(columns, np.array(self.shape)[:, None] - 1)
        allowed, index = (inside == columns).all(axis=0), cell_keys(inside, self.shape)
        if self.cells is not None:
            keys, index = index, np.minimum(self._keys.searchsorted(index), len(self._keys) - 1)
            allowed &= self._keys[index] == keys
        if self.forbidden is not None:
            allowed &= ~self.forbidden[index]
        return index, allowed | self.is_padding(columns)

    def fault(self, column: Array) -> str:
        if (column >= self.shape).any():
            return f"{tuple((column + 1).tolist())} is off the {shape_text(self.shape)} table"
        return (
            f"the entry ({', '.join(map(str, self.assignment(column[:, None])[0]))}) is forbidden"
        )

    def assignment(self, rows: Array) -> list[list[Label]]:
        """The columns that are no padding, in the table's labels or else in indices from 1."""
        real = rows[:, ~self.is_padding(rows)].T.tolist()
        return [
            [
                side.labels[k] if side.labels else k + 1
                for side, k in zip(self.sides, column, strict=True)
            ]
            for column in real
        ]

    @property
    def labelled(self) -> bool:
        """Whether an assignment says more than the permutations do."""
        return bool(self.short_side) or any(side.labels for side in self.sides)

    def sheet(self, rows: Array) -> list[list[Any]]:
        """A header, and each assigned entry with its value."""
        plain = ["row", "column"] if self.d == 2 else [f"index {i + 1}" for i in range(self.d)]
        names = [side.name or name for side, name in zip(self.sides, plain, strict=True)]
        values = self.evaluate(rows[:, ~self.is_padding(rows)], self.n).tolist()
        lines = zip(self.assignment(rows), values, strict=True)
        return [[*names, "value"], *([*labels, value] for labels, value in lines)]

    def size(self) -> tuple[int, int]:
        return self.d, self.n

    @property
    def oldest_format(self) -> int:
        is_padded_small = self.n**self.d <= (max_entries() if self.d == 2 else max_columns())
        if self.cells is not None or not is_padded_small:
            return 3
        is_plain = self.forbidden is None and not self.short_side
        return 1 if is_plain and len(self.entries) <= max_columns() else 2

    def to_json(self) -> dict[str, Any]:
        shape = {"shape": list(self.shape)} if self.short_side else {}
        values = pack(self.entries, self.forbidden)
        if self.cells is None:
            return super().to_json() | shape | {"tensor": values}
        entries = {"indices": (self.cells + 1).tolist(), "values": values}
        return super().to_json() | shape | {"entries": entries}


def cell_keys(cells: Array, shape: tuple[int, ...]) -> Array:
    """Keys that rise in row-major order: places in the whole table, or else the indices' bytes."""
    if prod(shape) >= 2**62:
        return np.ascontiguousarray(cells.T, ">u4").view(f"S{4 * len(shape)}").ravel()
    keys = np.zeros(cells.shape[1], np.int64)
    for indices, length in zip(cells, shape, strict=True):
        keys = keys * length + indices
    return keys


def as_labels(names: Sequence[object]) -> list[Label]:
    """Labels as text, or as integers if all of them are spelled as such."""
    texts = list(map(str, names))
    whole = all(re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text) for text in texts)
    return [int(text) if whole else text for text in texts]


def shape_text(shape: Sequence[int]) -> str:
    return " × ".join(map(str, shape))


def cost_table(
    entries: Entries,
    shape: tuple[int, ...],
    sign: int,
    sides: Sequence[Side] = (),
    cells: Array | None = None,
) -> Tensor:
    """The table with every hole forbidden. sign · cost is to be maximised; 0 if neither is."""
    if sign and entries.holes.any():
        winning = entries.holes == (PLUS_INFINITY if sign > 0 else MINUS_INFINITY)
        if winning.any():
            spelled, mend = ("inf", "give --minimize") if sign > 0 else ("-inf", "drop --minimize")
            raise InputError(
                f"{entries.place(int(winning.argmax()))}: {spelled} would beat every number; "
                f"if it marks a forbidden entry, {mend} or change its sign "
                "(the largest double counts as inf)"
            )
    return Tensor(entries.numbers, shape, entries.holes != 0, sides, cells)


def tensor_of_function(function: Callable[..., Any], d: int, n: int, sign: int) -> Tensor:
    """Tabulate f(x) for an m × d array x of values 1..N, or f(x1, ..., xd) for d arrays."""
    check_shape((n,) * d)
    columns = np.arange(n**d)[:, None] // n ** np.arange(d)[::-1] % n + 1
    try:
        inspect.signature(function).bind(columns)
        spread = False
    except (TypeError, ValueError):
        spread = True

    def call(x: Array) -> Array:
        return np.asanyarray(function(*x.T) if spread else function(x))

    values = call(columns.copy())
    if values.shape != (n**d,):
        raise InputError(
            f"the function must return one value for each of the {n**d:,} rows of its "
            f"{n**d:,} × {d} argument, not the shape {values.shape}"
        )
    if values.dtype.kind in "iu" and _has_wrapped(call, columns, values):
        raise InputError("the function overflows 64-bit integers; compute with x.astype(object)")
    return cost_table(entries_of(values.reshape((n,) * d if n > 1 else 1)), (n,) * d, sign)


def _has_wrapped(call: Callable[[Array], Array], columns: Array, values: Array) -> bool:
    """Whether the function gives far other values in floating point, where it can be run so."""
    try:
        with np.errstate(all="ignore"):
            return bool((np.abs(call(columns.astype(float)) - values) > 2**62).any())
    except (TypeError, ValueError, IndexError):
        return False
