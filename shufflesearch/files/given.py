"""Cost tables and values from Python: paths, lists, arrays, data frames, sparse matrices."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.files.arrays import as_array
from shufflesearch.files.cost_tables.layouts import read_tensor, table_of_array
from shufflesearch.files.cost_tables.long_lists import of_entries
from shufflesearch.files.cost_tables.table import Table
from shufflesearch.files.frame_tables import table_of_frame, values_of_frame
from shufflesearch.files.frames import column_of, frame_of, is_frame, is_series
from shufflesearch.files.reading import Reading, Size
from shufflesearch.files.text import is_path
from shufflesearch.files.values import read_values, values_of, values_of_array
from shufflesearch.model.objectives.cost_table import Side, Tensor
from shufflesearch.model.objectives.entries import entries_of
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import check_shape


def check_readable(given: object, reading: Reading) -> None:
    """Refuse options that say how to read, where there is nothing that they could speak of."""
    options = reading.sheet, reading.layout, reading.labels, reading.header
    if options != (None,) * len(options) and not (is_path(given) or is_frame(given)):
        raise InputError("sheet, layout, labels and header are for a file (--tensor or --values)")
    if reading.columns is not None and given is None:
        raise InputError("--columns is for a table (--tensor or --values)")


def as_tensor(given: Any, size: Size, reading: Reading, sign: int) -> tuple[Tensor, Read]:
    if is_path(given):
        return read_tensor(given, size, reading, sign)
    given = _computed(given)
    if hasattr(given, "tocoo"):
        if reading.columns is not None:
            raise InputError("a sparse matrix is a cost table as a whole; leave out columns")
        return _stored_entries(given).posed(sign)
    if is_frame(given):
        frame = frame_of(given, reading)
        tensor, read = table_of_frame(frame, size, reading).posed(sign)
        return tensor, read + Read(None, frame.warnings)
    array = column_of("", given).cells if is_series(given) else as_array(given)
    if reading.columns is not None:
        raise InputError("an array is a cost table as a whole; leave out columns")
    return table_of_array(array, size).posed(sign)


def _computed(given: Any) -> Any:
    """A frame, series or array of Dask as the one of pandas or NumPy that it stands for."""
    return given.compute() if hasattr(given, "__dask_graph__") else given


def _stored_entries(sparse: Any) -> Table:
    """What a sparse matrix does not store is forbidden. A stored zero is a cost."""
    check_shape(sparse.shape, 0)
    if sparse.format == "dia":
        # SciPy's conversion would drop the stored zeros, so it converts their serial numbers.
        serials = np.arange(1, sparse.data.size + 1).reshape(sparse.data.shape)
        stored = type(sparse)((serials, sparse.offsets), shape=sparse.shape).tocoo()
        stored.data = sparse.data.ravel()[stored.data - 1]
    else:
        stored = sparse.tocoo(copy=True)
        stored.sum_duplicates()
    _check_no_padding(sparse, stored)
    cells, costs = np.array(stored.coords), entries_of(stored.data)
    if not len(costs):  # one entry that is missing stands for all
        cells, costs = np.zeros((stored.ndim, 1), np.int32), entries_of(np.array([np.nan]))

    def place(k: int) -> str:
        return f"the entry at {tuple((cells[:, k] + 1).tolist())}"

    sides = [Side("", range(length)) for length in stored.shape]
    return of_entries(replace(costs, place=place), cells, sides, int)._replace(sides=[])


def _check_no_padding(sparse: Any, stored: Any) -> None:
    """DIA and BSR fill their diagonals and blocks with zeros, which look just like costs of 0."""
    is_padded = sparse.format == "dia" or (sparse.format == "bsr" and sparse.blocksize != (1, 1))
    if is_padded and not stored.data.all():
        raise InputError(
            f"the {sparse.format.upper()} matrix stores zeros, which may be costs or the format's "
            "padding. If they are forbidden entries, give m = matrix.tocsr() after "
            "m.eliminate_zeros(); if some are costs, give a COO matrix of just the allowed entries"
        )


def as_values(given: Any, size: Size, reading: Reading) -> tuple[Values, Read]:
    """A file, a mapping or data frame from names to columns, or an N × d array."""
    if is_path(given):
        return read_values(given, reading, size)
    given = _computed(given)
    if hasattr(given, "tocoo"):
        raise InputError("a table of values has all its entries; give the matrix's toarray()")
    if not is_frame(given):
        return values_of_array(as_array(given), reading), Read()
    frame = frame_of(given, reading)
    if isinstance(given, Mapping) and not any(each.is_text for each in frame.columns):
        if reading.columns is None and reading.labels is None and not frame.index:
            entries = [each.entries() for each in frame.columns]
            return values_of(entries, [each.name for each in frame.columns]), Read()
    values, read = values_of_frame(frame, reading)
    return values, read + Read(None, frame.warnings)
