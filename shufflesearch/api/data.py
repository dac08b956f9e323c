"""Cost tables and values from Python: paths, lists, arrays, data frames, sparse matrices."""

import csv
import io
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, TypeGuard

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.files.cost_tables.flat_tables import Size
from shufflesearch.files.cost_tables.layouts import read_tensor, tensor_of_array, tensor_of_text
from shufflesearch.files.cost_tables.long_lists import cost_column
from shufflesearch.files.grids.outline import outline
from shufflesearch.files.grids.rows import SAMPLE
from shufflesearch.files.reading import Reading
from shufflesearch.files.text import Source
from shufflesearch.files.values import read_values, values_of, values_of_array
from shufflesearch.model.objectives.cost_table import Side, Tensor, as_labels
from shufflesearch.model.objectives.entries import entries_of
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_D, check_shape


def is_path(given: object) -> TypeGuard[Source]:
    return isinstance(given, str | PathLike)


def as_tensor(given: Any, size: Size, reading: Reading, sign: int) -> tuple[Tensor, Read]:
    if is_path(given):
        return read_tensor(given, size, reading, sign)
    if hasattr(given, "tocoo"):
        return tensor_of_array(_stored_entries(given), size, sign), Read()
    if hasattr(given, "iloc") and (given.ndim == 2 or given.index.nlevels > 1):
        return _frame(given, size, reading, sign)
    return tensor_of_array(_array(given), size, sign), Read()


def _array(table: Any) -> Array:
    """An array as it is, and lists without letting NumPy turn large integers into floats."""
    return np.asanyarray(table) if hasattr(table, "__array__") else np.array(table, dtype=object)


def _stored_entries(sparse: Any) -> Array:
    """What a sparse matrix does not store is masked. A stored zero is a cost."""
    check_shape(sparse.shape)
    stored = sparse.tocoo(copy=True)
    stored.sum_duplicates()
    dense = np.ma.masked_all(stored.shape, stored.dtype)
    dense[stored.coords] = stored.data
    return dense


def _frame(frame: Any, size: Size, reading: Reading, sign: int) -> tuple[Tensor, Read]:
    """A frame of numbers is a matrix, unless its names or its text show a long list."""
    if not hasattr(frame, "columns"):
        frame, reading = frame.rename("cost").reset_index(), replace(reading, layout="long")
    names = list(map(str, frame.columns))
    columns = [_array(column) for _, column in frame.items()]
    top = [column[:SAMPLE].tolist() for column in columns] if len(columns) <= MAX_D + 2 else None
    if top and len(frame) and reading.layout != "matrix":
        sample = outline(_as_text(names, top), replace(reading, header=True), blanks=True)
        if reading.layout or cost_column(sample) is not None or sample.texts:
            text = _as_text(names, [column.tolist() for column in columns])
            return tensor_of_text(text, size, replace(reading, header=True), sign)
    kinds = {column.dtype for column in columns}
    array = np.column_stack(
        columns if len(kinds) == 1 else [np.array(list(c), object) for c in columns]
    )
    labels = (frame.index, frame.columns)
    sides = tuple(Side(str(axis.name or ""), as_labels(list(axis))) for axis in labels)
    return tensor_of_array(array, size, sign, sides), Read(
        f"{len(array):,} × {len(names):,} matrix from a data frame"
    )


def _as_text(names: list[str], columns: list[list[Any]]) -> str:
    file = io.StringIO()
    csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(
        [names, *zip(*columns, strict=True)]
    )
    return file.getvalue()


def as_values(given: Any, reading: Reading) -> tuple[Values, Read]:
    """A file, a mapping or data frame from names to columns, or an N × d array."""
    if is_path(given):
        return read_values(given, reading)
    if not (isinstance(given, Mapping) or hasattr(given, "columns")):
        return values_of_array(_array(given)), Read()
    named = (
        given.items()
        if hasattr(given, "items")
        else ((name, given[name]) for name in given.columns)
    )
    pairs = [(str(name), _array(column)) for name, column in named]
    if any(column.ndim != 1 for _, column in pairs):
        raise InputError("a table of values has at least two columns, all of one length")
    return values_of(
        [entries_of(column) for _, column in pairs], [name for name, _ in pairs]
    ), Read()
