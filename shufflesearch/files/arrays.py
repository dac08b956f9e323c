"""NumPy's arrays: from .npy files, whose pickles are never loaded, and from nested lists."""

import io
from array import array
from math import prod
from typing import Any

import numpy as np

from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact.arrays import Array

SIGNATURE = b"\x93NUMPY"


def read_npy(data: bytes, most: int) -> Array:
    file, form = io.BytesIO(data), np.lib.format
    try:
        old = form.read_magic(file) == (1, 0)
        shape, _, dtype = (form.read_array_header_1_0 if old else form.read_array_header_2_0)(file)
        if dtype.kind in "biuf" and prod(shape) <= most:
            return np.load(io.BytesIO(data), allow_pickle=False)
    except Exception:  # NumPy reads the header with Python's tokenizer and parser
        raise InputError("the .npy file is damaged or cut short") from None
    if dtype.kind in "biuf":
        raise LimitError(f"its shape {shape} is past the limit of {most:,} entries")
    raise InputError(f"it holds {dtype}, not real numbers; pickled objects are never loaded")


def as_array(given: Any) -> Array:
    """An array as it is. In lists, each entry keeps its own type and its mask."""
    if _is_array(given):
        return np.asanyarray(given)
    is_list = isinstance(given, list | tuple) and len(given) > 0
    if is_list and all(isinstance(row, np.ndarray) for row in given):
        if len({(row.dtype, row.shape) for row in given}) == 1:
            return np.ma.stack(given)
    try:
        return np.array(_unpacked(given), dtype=object)
    except (ValueError, RecursionError):
        raise InputError("the lists do not form a table: some are longer than others") from None


def _is_array(given: object) -> bool:
    return hasattr(given, "__array__") or isinstance(given, array | memoryview)


def _unpacked(item: Any) -> Any:
    """Arrays within lists as lists, since NumPy would widen their floats and drop their masks."""
    if item is np.ma.masked:
        return None
    if isinstance(item, np.ndarray):
        return (
            list(map(_unpacked, np.asarray(item) if isinstance(item, np.matrix) else item))
            if item.ndim
            else item[()]
        )
    if isinstance(item, list | tuple) and not set(map(type, item)) <= {int, float}:
        return list(map(_unpacked, item))
    if _is_array(item) and not isinstance(item, np.generic):
        return _unpacked(np.asanyarray(item))
    return item
