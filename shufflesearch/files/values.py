"""Tables of values, one variable a column."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.files import arrays
from shufflesearch.files.grids.choices import (
    chosen,
    only_numbers_in,
    places_of,
    without_empty_columns,
)
from shufflesearch.files.grids.grid import read_grid
from shufflesearch.files.grids.outline import (
    Outline,
    could_be_chance,
    counts,
    first_row_text,
    names_an_index,
    outline,
    whole_numbers,
)
from shufflesearch.files.reading import Ambiguous, Reading, Size
from shufflesearch.files.text import Source, as_text, display_name, naming, read_bytes
from shufflesearch.model.objectives.entries import Entries, entries_of
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_TABLE_BYTES, MAX_VALUES

_INFINITE = (
    "; for quantiles up to the level 1, drop the last row or use the level 1 − (1 − P)/(2N) there"
)
_LONGEST_COUNTER = 2  # a name as short as i or n may as well be that of a variable
_LONG_RISE = 5  # so many amounts seldom happen to rise
_IDENTIFIER = re.compile(r"id|idx|name|label|scenario|obs(ervation)?|unnamed: 0", re.IGNORECASE)
_CALENDAR = re.compile(r"(.*[ _])?(year|month|week|day|date|period)", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(\d\d?[./])?(19|20)\d\d([./]?[01]\d([0-3]\d)?)?")
SUMMARY_MEND = "name the variables with --columns, such as --columns A,B"


def read_values(
    source: Source, reading: Reading | None = None, size: Size | None = None
) -> tuple[Values, Read]:
    reading = reading or Reading()
    data = read_bytes(source, MAX_TABLE_BYTES)
    with naming(source):
        if reading.layout not in (None, "matrix"):
            raise InputError("a table of values has one variable a column; leave out --layout")
        if data.startswith(arrays.SIGNATURE):
            values = values_of_array(arrays.read_npy(data, MAX_VALUES), reading)
            return values, Read(f"{size_text(values)}, from a NumPy array")
        as_matrix = replace(reading, layout="matrix")  # values are never a long list
        text, sheet = as_text(data, display_name(source), as_matrix, is_table=True)
        values, read = _of_size(text, reading, size or Size())
        return values, sheet + read


def _of_size(text: str, reading: Reading, size: Size) -> tuple[Values, Read]:
    """The likeliest reading, unless only another guess at header and labels has the size given."""
    headers = [None, False, True] if size.n and reading.header is None else [reading.header]
    labels = [None, 0, 1] if size.d and reading.labels is None else [reading.labels]
    outcomes: list[tuple[Values, Read] | InputError] = []
    for header, count in product(headers, labels):
        try:
            values, read = _values_in(outline(text, replace(reading, header=header, labels=count)))
        except InputError as refusal:
            outcomes.append(refusal)
            continue
        is_guess = not outcomes or _is_doubted(outcomes[0])
        if is_guess and size.admits((len(values.numbers[0]),) * len(values.numbers)):
            return values, read
        outcomes.append((values, read))
    if isinstance(outcomes[0], InputError):
        raise outcomes[0]
    return outcomes[0]


def _is_doubted(outcome: tuple[Values, Read] | InputError) -> bool:
    if isinstance(outcome, InputError):
        return isinstance(outcome, Ambiguous)
    return bool(outcome[1].warnings or outcome[0].labels)


def _values_in(found: Outline) -> tuple[Values, Read]:
    found = _with_header(found)
    if found.reading.columns is None:
        found = _with_labels(without_empty_columns(found)).without_units()
        for k in found.unread_amounts():
            if not found.is_leading_text(k):
                found = found.warning(
                    f"column {found.margin + k + 1} was read as text; "
                    "if it is a variable, write it as numbers"
                )
        places = [k for k in range(found.width) if k not in found.texts]
    else:
        found, places = chosen(found)
        found = only_numbers_in(found, places)
    grid = read_grid(found, MAX_VALUES + MAX_VALUES // 2)
    grid.shape()
    grid.entries.complete(_INFINITE)
    doubts = grid.summaries(SUMMARY_MEND)
    columns = [grid.column(grid.numeric.index(k)) for k in places]
    names = [found.header[k] if found.header else "" for k in places]
    values = values_of(columns, names, grid.labels[0] if grid.labels else None, grid.corner)
    return values, grid.read(size_text(values)) + doubts


def size_text(values: Values) -> str:
    return f"{len(values.numbers[0]):,} rows of {len(values.numbers):,} variables"


def values_of_array(array: Array, reading: Reading) -> Values:
    if array.ndim != 2:
        raise InputError(f"a table of values is an N × d array, not of the shape {array.shape}")
    if reading.columns is not None:
        array = array[:, places_of(reading.columns, [""] * array.shape[1])]
    entries, (n, d) = entries_of(array), array.shape
    entries.complete(_INFINITE)
    return values_of([entries.select(np.arange(n) * d + i) for i in range(d)], [""] * d)


def values_of(
    columns: Sequence[Entries],
    names: Sequence[str],
    labels: list[str] | None = None,
    corner: str = "",
) -> Values:
    if len(columns) < 2 or len(set(map(len, columns))) > 1 or not len(columns[0]):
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
    named = first_row_text(first)
    if numbers[0] == 0 and all(map(str.isdigit, first)) and _unlike_digits(rest, found):
        return found.with_header().warning(f"{named} was read as a header; --no-header keeps it")
    if numbers[0] == 0 or (found.texts and len(numbers) > 2):
        return found.warning(f"{named} was read as data; if it is a header, give --header")
    return found


def _unlike_digits(rows: list[list[str]], found: Outline) -> bool:
    """Whether these rows have decimals, among which a row of single digits would stand out."""
    cells = [cell for row in rows for cell in row]
    if not any(re.search("[.,]", cell) for cell in cells):
        return False
    uniform = all(len(set(map(str.isdigit, column))) == 1 for column in zip(*rows, strict=False))
    return uniform or not could_be_chance(found)


def _with_labels(found: Outline) -> Outline:
    """A first column of numbers is labels if its name says so, as is any column of dates."""
    if found.reading.labels is not None:
        return found
    dates = [k for k in range(found.width) if k not in found.texts and _holds_dates(found, k)]
    if dates and found.width - len(found.texts) - len(dates) >= 2:
        found = replace(found, texts=tuple(sorted({*found.texts, *dates})))
        found = found.warning(
            f"column {found.margin + dates[0] + 1} was read as dates; --labels 0 keeps it"
        )
    if 0 in found.texts:
        return found
    name = found.header[0] if found.header else None
    if name == "":
        return found.with_labels(1)
    for k, each in enumerate(found.header or []):
        if not each and k not in found.texts:
            found = found.warning(f"column {k + 1} has no name; if it is no variable, remove it")
            break
    numbers = whole_numbers(found.column(0))
    if not numbers or found.width - len(found.texts) < 3:
        return found
    is_index = bool(name) and names_an_index(name or "")
    if is_index and (counts(numbers) or _identifies(name or "", numbers)):
        return found.with_labels(1)
    if is_index or _CALENDAR.fullmatch(name or "") or (counts(numbers) and len(numbers) > 3):
        return found.warning(
            "the first column was read as a variable; if it is labels, give --labels 1"
        )
    return found


def _identifies(name: str, numbers: list[int]) -> bool:
    """An id may be any number. An index or a position may as well be an amount, unless it rises."""
    if _IDENTIFIER.fullmatch(name):
        return True
    rises = len(numbers) >= _LONG_RISE and numbers == sorted(set(numbers))
    return len(name) > _LONGEST_COUNTER and rises


def _holds_dates(found: Outline, k: int) -> bool:
    """Years, 20010103 or 01/2001 can be numbers, so the column's name must say otherwise."""
    is_named = bool(found.header and _CALENDAR.fullmatch(found.header[k]))
    return is_named and all(map(_NUMERIC_DATE.fullmatch, found.column(k)))
