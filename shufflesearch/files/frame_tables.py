"""A data frame as a cost table or as a table of values, whichever library it comes from."""

import csv
import io
from dataclasses import replace

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.files import values
from shufflesearch.files.cost_tables import long_lists, matrices
from shufflesearch.files.cost_tables.layouts import table_of_array, table_of_text
from shufflesearch.files.cost_tables.table import Table
from shufflesearch.files.frames import Column, Frame
from shufflesearch.files.grids.choices import columns_note, places_of
from shufflesearch.files.grids.outline import Outline, names_an_index, outline
from shufflesearch.files.grids.rows import SAMPLE
from shufflesearch.files.grids.summaries import column_summaries, row_summary
from shufflesearch.files.reading import Reading, Size
from shufflesearch.model.objectives.cost_table import Side, as_labels
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_D, check_shape


def table_of_frame(frame: Frame, size: Size, reading: Reading) -> Table:
    """A matrix, unless names, text or levels of the index show a long list."""
    reading, columns = replace(reading, header=True), frame.columns
    is_stacked = len(frame.index) > 1 and len(columns) == 1
    if reading.columns is not None:
        return _through_text(_visible(frame), size, reading)
    for column in columns:
        column.check_no_durations()
    if is_stacked and reading.layout != "matrix":
        return _through_text(frame.index + columns, size, replace(reading, layout="long"))
    if reading.layout != "matrix":
        # An index that repeats is one of a long list's; another may only number its rows.
        repeats = len(frame.index) > 1 or any(map(_repeats, frame.index))
        with_index = _visible(frame)
        for candidate in [with_index, columns] if repeats else [columns, with_index]:
            if _is_long(candidate, reading):
                return _through_text(candidate, size, reading)
        if reading.layout:
            return _through_text(with_index if repeats else columns, size, reading)
    index = frame.index
    if count := _label_columns(frame, reading):
        index, columns = columns[:count], columns[count:]
    if any(column.is_text or _is_spelled(column) for column in columns) or count > 1:
        return _through_text(
            index[:1] + frame.columns if not count else frame.columns, size, reading
        )
    return _matrix(index, columns, frame.columns_name)


def _visible(frame: Frame) -> list[Column]:
    """The columns, after the index if that has a name or several levels."""
    is_meant = len(frame.index) > 1 or any(level.name for level in frame.index)
    return frame.index + frame.columns if is_meant else frame.columns


def _repeats(column: Column) -> bool:
    texts = column.texts()
    return len(set(texts)) < len(texts)


def _is_spelled(column: Column) -> bool:
    return not column.is_numeric and any(isinstance(cell, str) for cell in column.cells)


def _sample(columns: list[Column], reading: Reading) -> Outline | None:
    try:
        return outline(_as_text(columns, SAMPLE), reading, blanks=True)
    except InputError:
        return None


def _is_long(columns: list[Column], reading: Reading) -> bool:
    sample = _sample(columns, reading) if len(columns) <= MAX_D + 2 else None
    return sample is not None and long_lists.cost_column(sample) is not None


def _label_columns(frame: Frame, reading: Reading) -> int:
    """How many of the first columns hold the rows' labels."""
    if reading.labels is not None:
        return reading.labels
    if frame.columns[0].is_text:
        return 1
    sample = None if frame.index else _sample(frame.columns[:2], reading)
    return int(sample is not None and 0 in matrices.with_corner(sample).texts)


def _as_text(columns: list[Column], most: int | None = None) -> str:
    """CSV in which only labels are quoted, so that numbers are read quickly."""
    file = io.StringIO()
    names = [" ".join(column.name.split()) for column in columns]
    csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(names)
    cells = [
        column.texts(most) if column.is_numeric else list(map(_quoted, column.texts(most)))
        for column in columns
    ]
    file.writelines(",".join(row) + "\n" for row in zip(*cells, strict=True))
    return file.getvalue()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _through_text(columns: list[Column], size: Size, reading: Reading) -> Table:
    """Read as its CSV file would be, so that a line of that is a row counted from 2."""
    try:
        table = table_of_text(_as_text(columns), size, reading)
    except InputError as error:
        raise type(error)(f"the data frame, with its names as line 1: {error}") from None
    return table._replace(read=Read("a data frame") + table.read)


def _labels(index: list[Column], height: int) -> list[str]:
    if not index:
        return list(map(str, range(height)))
    rows = zip(*(level.texts() for level in index), strict=True)
    return [" / ".join(row) for row in rows]


def _matrix(index: list[Column], columns: list[Column], columns_name: str) -> Table:
    if not columns:
        raise InputError("the data frame holds no numbers")
    height, names = len(columns[0].cells), [column.name for column in columns]
    check_shape((height, len(columns)))
    array: Array
    if len({column.cells.dtype for column in columns}) == 1:
        array = np.ma.column_stack([column.cells for column in columns])
    else:
        array = np.array([_objects(column) for column in columns], object).T
    table, labels = table_of_array(array, Size()), _labels(index, height)

    def numbers() -> Array:
        return table.entries.numbers.floats().reshape(table.shape)

    warnings = row_summary(labels[-1], "the last row", numbers)
    warnings += column_summaries(names, numbers, matrices.SUMMARY_MEND)
    corner = index[0].name if len(index) == 1 else ""
    return table._replace(
        sides=[Side(corner, as_labels(labels)), Side(columns_name, as_labels(names))],
        read=Read(f"{height:,} × {len(names):,} matrix from a data frame", warnings),
    )


def _objects(column: Column) -> list[object]:
    return [None if cell is np.ma.masked else cell for cell in column.cells]


def values_of_frame(frame: Frame, reading: Reading) -> tuple[Values, Read]:
    """Dates and text are labels, and every column of numbers is a variable."""
    columns, notes, warnings = frame.columns, [], tuple[str, ...]()
    first = reading.labels or 0
    texts = columns[:first] + [each for each in columns[first:] if each.is_text]
    variables = [each for each in columns if each not in texts]
    if reading.columns is not None:
        variables = [columns[k] for k in places_of(reading.columns, [c.name for c in columns])]
        notes.append(columns_note([each.name for each in variables]))
    for column in variables if reading.columns else columns[first:]:
        column.check_no_durations()
    labels = [each for each in _visible(frame)[: -len(columns)] + texts if each not in variables]
    if labels:
        notes.insert(0, f"row labels in {quoted(labels[0].name)}")
    if len(labels) > 1 and reading.columns is None:
        notes.append(f"text in {', '.join(quoted(each.name) for each in labels[1:10])} left out")
    names, rows = [each.name for each in variables], labels[0].texts() if labels else None
    entries = [each.entries() for each in variables]
    table = values.values_of(entries, names, rows, labels[0].name if labels else "")

    def numbers() -> Array:
        return np.column_stack([each.floats() for each in table.numbers])

    for each in (labels or frame.index)[:1]:
        warnings += row_summary(each.texts()[-1], "the last row", numbers)
    if reading.columns is None:
        warnings += column_summaries(names, numbers, values.SUMMARY_MEND)
        if len(names[0]) > 1 and names_an_index(names[0]):
            warnings += (
                f"{quoted(names[0])} was read as a variable; if it is none, give columns=",
            )
    return table, Read(
        ", ".join([f"{values.size_text(table)} from a data frame", *notes]), warnings
    )
