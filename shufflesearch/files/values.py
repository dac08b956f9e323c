"""Tables of values, one variable a column."""

import re
from collections.abc import Sequence

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.files import arrays
from shufflesearch.files.grids.grid import is_summary, read_grid
from shufflesearch.files.grids.outline import (
    Outline,
    counts,
    names_an_index,
    outline,
    whole_numbers,
)
from shufflesearch.files.reading import Reading
from shufflesearch.files.text import Source, as_text, display_name, naming, read_bytes
from shufflesearch.model.objectives.entries import Entries, entries_of
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_TABLE_BYTES, MAX_VALUES

_INFINITE = (
    "; for quantiles up to the level 1, drop the last row or use the level 1 − (1 − P)/(2N) there"
)
_LONGEST_COUNTER = 2  # a name as short as i or n may as well be that of a variable
_CALENDAR = re.compile(r"year|month|week|day|date|period", re.IGNORECASE)


def read_values(source: Source, reading: Reading | None = None) -> tuple[Values, Read]:
    reading = reading or Reading()
    data = read_bytes(source, MAX_TABLE_BYTES)
    with naming(source):
        if reading.layout not in (None, "matrix"):
            raise InputError("a table of values has one variable a column; leave out --layout")
        if data.startswith(arrays.SIGNATURE):
            array = arrays.read_npy(data, MAX_VALUES)
            return values_of_array(array), Read(f"{_size(*array.shape)}, from a NumPy array")
        text, sheet = as_text(data, display_name(source), reading)
        found = _with_labels(_with_header(outline(text, reading)))
        found.check_units()
        grid = read_grid(found, MAX_VALUES + MAX_VALUES // 2)
        height, width = grid.shape()
        grid.entries.complete(_INFINITE)
        grid.check_no_summary()
        names = grid.names or [""] * width
        if is_summary(names[-1]):
            raise InputError(f"the column {quoted(names[-1])} is a summary; remove or rename it")
        corner = found.header[found.texts[0]] if found.header and found.texts else ""
        columns = [grid.column(k) for k in range(width)]
        values = values_of(columns, names, grid.texts[0] if grid.texts else None, corner)
        return values, sheet + grid.read(_size(height, width))


def _size(height: int, width: int) -> str:
    return f"{height:,} rows of {width:,} variables"


def values_of_array(array: Array) -> Values:
    if array.ndim != 2:
        raise InputError(f"a table of values is an N × d array, not of the shape {array.shape}")
    entries, (n, d) = entries_of(array), array.shape
    entries.complete(_INFINITE)
    return values_of([entries.select(np.arange(n) * d + i) for i in range(d)], [""] * d)


def values_of(
    columns: Sequence[Entries],
    names: Sequence[str],
    labels: list[str] | None = None,
    corner: str = "",
) -> Values:
    if len(columns) < 2 or len(set(map(len, columns))) > 1:
        raise InputError("a table of values needs at least two columns of numbers, of one length")
    distinct = [
        f"{name} (x{i})" if name and names.count(name) > 1 else name or f"x{i}"
        for i, name in enumerate(names, 1)
    ]
    return Values([column.complete(_INFINITE) for column in columns], distinct, labels, corner)


def _with_header(found: Outline) -> Outline:
    """pandas numbers the columns 0, 1, ...; only decimals below show that this is no row."""
    if found.header or found.reading.header is not None or len(found.body) < 2:
        return found
    first, *rest = (
        [c for k, c in enumerate(row.cells) if k not in found.texts] for row in found.body
    )
    if found.body[0].cells[0] == "" and whole_numbers(found.body[0].cells[1:]):
        return found.with_header()
    numbers = whole_numbers(first)
    if not numbers or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return found
    named = f"the first row, {', '.join(first[:3])}{', …' * (len(first) > 3)},"
    decimals = any(re.search("[.,]", cell) for cells in rest for cell in cells)
    if numbers[0] == 0 and decimals and all(map(str.isdigit, first)):
        return found.with_header().warning(f"{named} was read as a header; --no-header keeps it")
    if numbers[0] == 0 or (found.texts and len(numbers) > 2):
        return found.warning(f"{named} was read as data; if it is a header, give --header")
    return found


def _with_labels(found: Outline) -> Outline:
    """A first column of numbers is labels if its name says so."""
    if found.reading.labels is not None or 0 in found.texts:
        return found
    column = found.column(0)
    numbers = whole_numbers(column)
    name = found.header[0] if found.header else None
    if name == "":
        return found.with_labels(1)
    if found.header and "" in found.header:
        place = found.header.index("") + 1
        found = found.warning(f"column {place} has no name; if it is no variable, remove it")
    if not numbers or found.width - len(found.texts) < 3:
        return found
    if name and names_an_index(name):
        if counts(numbers) or (len(name) > _LONGEST_COUNTER or name.lower() == "id"):
            return found.with_labels(1)
    elif (name and _CALENDAR.fullmatch(name)) or (counts(numbers) and len(numbers) > 3):
        return found.warning(
            "the first column was read as a variable; if it is labels, give --labels 1"
        )
    return found
