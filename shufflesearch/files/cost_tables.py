"""Cost tables: .npy, nested JSON, or numbers in row-major order."""

import io
import re
from contextlib import suppress
from math import prod

import numpy as np

from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.numbers import Exact
from shufflesearch.files.grid import is_word, naming, read_grid
from shufflesearch.files.numbers import cell_fault, decimal_mark, looks_numeric, number
from shufflesearch.files.rows import read_rows
from shufflesearch.files.text import Source, decode, display_name, parse_json, read_bytes
from shufflesearch.model.cost_table import Tensor, exact_entries, tensor_of_array
from shufflesearch.model.sizes import MAX_D, MAX_ENTRIES

_TOO_MANY = f"it is past the limit of {MAX_ENTRIES:,} entries"


def read_tensor(source: Source, d: int | None, n: int | None, decimal: str | None = None) -> Tensor:
    """The table in a file; d and n, where given, settle what it leaves open."""
    data = read_bytes(source)
    with naming(source):
        if data.startswith(b"\x93NUMPY"):
            return shaped(_npy(data), d, n)
        text = decode(data, display_name(source))
        most = MAX_ENTRIES + MAX_D + 1000
        if max(text.count(","), text.count(";")) > most or len(text.split(None, most)) > most:
            raise LimitError(_TOO_MANY)
        if text.lstrip().startswith("["):
            with suppress(_NotJson):
                return shaped(_json(text), d, n)
        return _sized(*_numbers(text, decimal), d, n)


def shaped(array: Array, d: int | None, n: int | None) -> Tensor:
    """An array with d indices, or with one whose length settles d and N."""
    if array.ndim != 1:
        return tensor_of_array(array)
    if len(array) > MAX_ENTRIES:
        raise LimitError(_TOO_MANY)
    return _sized(exact_entries(array).tolist(), 0, d, n)


def _npy(data: bytes) -> Array:
    file, form = io.BytesIO(data), np.lib.format
    try:
        old = form.read_magic(file) == (1, 0)
        shape, _, dtype = (form.read_array_header_1_0 if old else form.read_array_header_2_0)(file)
        if dtype.kind in "biuf" and prod(shape) <= MAX_ENTRIES:
            return np.load(io.BytesIO(data), allow_pickle=False)
    except Exception:  # NumPy reads the header with Python's tokenizer and parser
        raise InputError("the .npy file is damaged or cut short") from None
    if dtype.kind in "biuf":
        raise LimitError(_TOO_MANY)
    raise InputError(f"it holds {dtype}, not real numbers; pickled objects are never loaded")


class _NotJson(Exception):
    """Nested lists in another notation, which are read as text."""


def _json(text: str) -> Array:
    try:
        nested = parse_json(text, "it")
    except InputError:
        raise _NotJson from None
    shape: list[int] = []
    level = [nested]
    while level and any(isinstance(item, list) for item in level):
        sizes = {len(item) if isinstance(item, list) else None for item in level}
        if len(sizes) > 1 or len(shape) == 32:
            raise InputError(f"its lists at depth {len(shape) + 1} do not form a table")
        shape.append(len(level[0]))
        level = [entry for item in level for entry in item]
    return np.array(level, dtype=object).reshape(shape)


def _numbers(text: str, decimal: str | None) -> tuple[list[Exact], int | None]:
    """All numbers in order, and the length of the first line if it is unlike those that follow."""
    first, _, rest = text.strip().partition("\n")
    if re.fullmatch(r"[\d \n-]*", text, re.ASCII):
        with suppress(ValueError):
            widths = [len(line.split()) for line in (first, rest.lstrip().partition("\n")[0])]
            return list(map(int, text.split())), widths[0] if 0 != widths[1] != widths[0] else None
    mark, source = read_rows(text)
    rows = list(source)
    while rows and any(map(is_word, rows[0].cells)) and not _is_data(rows[0].cells):
        del rows[0]
    point = decimal_mark(((r.line, cell) for r in rows for cell in r.cells), decimal, mark == ";")
    numbers = []
    width = max((len(row.cells) for row in rows[1:]), default=0)
    for row in rows:
        # Empty cells that end a row are faults, except beside a header; a matrix has none.
        gap = (row is not rows[0] or len(rows) == width) and len(row.cells) < width <= len(
            row.cells
        ) + row.padding
        for column, cell in enumerate(row.cells + [""] * gap, 1):
            if (value := number(cell, point)) is None:
                with suppress(InputError):  # a matrix with a header or row labels
                    return [x for line in read_grid(text, decimal).numbers for x in line], 0
                raise InputError(f"line {row.line}, column {column}: {cell_fault(cell)}")
            numbers.append(value)
    unlike = len(rows) > 1 and len(rows[0].cells) != len(rows[1].cells)
    return numbers, len(rows[0].cells) if unlike else None


def _is_data(cells: list[str]) -> bool:
    return 2 * sum(map(looks_numeric, cells)) > len(cells)


def _sized(numbers: list[Exact], first_line: int | None, d: int | None, n: int | None) -> Tensor:
    """Split off the header, if any. `first_line` is 0 where there is known to be none."""
    if not numbers:
        raise InputError("it holds no numbers")
    headers = [] if first_line == 0 else _headers(numbers)
    # A first line that looks like a header and unlike the data is one, whatever the count.
    readings = [header for header in headers if header[0] == first_line]
    if certain := bool(readings):
        readings += [header for header in headers if header[0] > readings[0][0]]
    else:
        roots = ((k, round(len(numbers) ** (1 / k))) for k in range(2, MAX_D + 1))
        readings = headers + [(0, k, size) for k, size in roots]
    fitting = [(skip, k, size) for skip, k, size in readings if size**k == len(numbers) - skip]
    wanted = [(skip, k, size) for skip, k, size in fitting if d in (None, k) and n in (None, size)]
    if len(wanted) == 1:
        skip, k, size = wanted[0]
        return Tensor(Rationals.of(numbers[skip:]), k, size)
    if fitting:
        options = " or ".join(f"-d {k} -n {size}" for _, k, size in (wanted or fitting)[:4])
        raise InputError(
            f"its {len(numbers):,} numbers fit {options}; "
            + ("say which" if wanted else "not the size given")
        )
    if certain or (d and n):
        skip, k, size = readings[0] if certain else (0, d or 0, n or 0)
        raise InputError(
            f"d = {k}, N = {size} needs {size}^{k} entries, but it has {len(numbers) - skip:,}"
        )
    raise InputError(f"it has {len(numbers):,} numbers, which is not N^d, with or without a header")


def _headers(numbers: list[Exact]) -> list[tuple[int, int, int]]:
    """(length, d, N) for `d N` and for `d N ... N`, where the first numbers can be read so."""
    d, n = [*numbers[:2], 0][:2]
    if not (
        isinstance(d, int) and isinstance(n, int) and 2 <= d <= MAX_D and 1 <= n <= MAX_ENTRIES
    ):
        return []
    return [(2, d, n)] + [(d + 1, d, n)] * (numbers[1 : d + 1] == [n] * d)
