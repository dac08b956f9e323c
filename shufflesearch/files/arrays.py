"""NumPy's .npy files. Pickled objects are never loaded."""

import io
from math import prod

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
