"""Shuffle files: one permutation a row or a column, cycles, or JSON."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import parse
from shufflesearch.files.cycles import permutations_of_cycles
from shufflesearch.files.grids.grid import read_grid
from shufflesearch.files.grids.outline import counts, names_an_index, outline
from shufflesearch.files.reading import Reading
from shufflesearch.files.text import (
    Source,
    as_text,
    display_name,
    naming,
    parse_json,
    read_bytes,
)
from shufflesearch.model.read import Read
from shufflesearch.model.shuffles.shuffle import Shuffle, permutation_fault, with_read
from shufflesearch.model.sizes import MAX_VALUES

Rows = list[list[Any]]

_PERMUTATION_NAME = re.compile(r"\W*(σ|sigma|perm|π|pi)", re.IGNORECASE)


class _Table(NamedTuple):
    """Rows of numbers, with the line of each."""

    numbers: Rows
    lines: list[int]
    header: list[str] | None = None
    labelled: bool = False


def read_shuffle(source: Source, *, sheet: str | int | None = None) -> Shuffle:
    """The shuffle in a file, however it was saved.

    Parameters:
        source: the path of text, JSON or a workbook, or "-" for standard input. It has one
            permutation a row or a column, or one a line in cycle notation.
        sheet: of a workbook, by name or by number from 1.

    Returns a Shuffle.

    Raises InputError, with the line and the cause, if the file holds none.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     (path := pathlib.Path(folder, "mine.txt")).write_text("()" + chr(10) + "(1 3)")
    ...     read_shuffle(path)
    8
    Shuffle([[1, 2, 3], [3, 2, 1]])
    """
    return shuffle_of(*shuffle_text(source, Reading(sheet=sheet)), source)


def shuffle_text(source: Source, reading: Reading) -> tuple[str, Read]:
    data = read_bytes(source)
    with naming(source):
        return as_text(data, display_name(source), reading)


def shuffle_of(text: str, sheet: Read, source: Source) -> Shuffle:
    with naming(source):
        if re.match(r'\s*(\{\s*"|\[\s*\[\s*")', text):
            rows = _json_rows(parse_json(text, "it"))
            shuffle, how = _interpret(_Table(rows, list(range(1, len(rows) + 1))))
            read = Read(how + ", from JSON")
        elif cycles := permutations_of_cycles(text):
            shuffle = Shuffle(cycles)
            read = Read(f"{shuffle.d} permutations of 1..{shuffle.n} in cycle notation")
        else:
            grid = read_grid(outline(text, Reading()), MAX_VALUES + MAX_VALUES // 2)
            height, width = grid.shape()
            numbers = grid.entries.complete().tolist()
            rows = [numbers[k * width : (k + 1) * width] for k in range(height)]
            lines = [grid.line(k) for k in range(height)]
            shuffle, how = _interpret(_Table(rows, lines, grid.names, bool(grid.texts)))
            read = grid.read(how)
    return with_read(shuffle, sheet + read)


def _json_rows(data: Any) -> Rows:
    rows = data.get("result", data) if isinstance(data, dict) else data
    rows = rows.get("permutations") if isinstance(rows, dict) else rows
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) and row for row in rows)):
        raise InputError("its JSON has no list of lists under 'permutations'")
    if len({len(row) for row in rows}) > 1:
        raise InputError("its permutations differ in length")
    return [[_json_entry(entry) for entry in row] for row in rows]


def _json_entry(entry: Any) -> Any:
    value = parse(str(entry).strip()) if isinstance(entry, Decimal | str) else None
    return entry if value is None else value


def _interpret(grid: _Table) -> tuple[Shuffle, str]:
    """The first reading under which every permutation is one. Rows come before columns."""
    rows = grid.numbers
    columns = [list(column) for column in zip(*rows, strict=True)]
    by_row, by_column = [rows], [columns]
    if len(columns) > 1 and not grid.labelled and counts(columns[0]):
        by_row.append([row[1:] for row in rows])
        if grid.header and names_an_index(*grid.header[:2]):
            by_column = [columns[1:]]
    if rows[0] == list(range(len(columns))) and _base(rows[1:]) == 1:
        by_row.append(rows[1:])  # below the header that pandas writes
    if len(rows) > 1 and rows[0] == list(range(len(columns))):
        by_column.append([column[1:] for column in columns])
    named_columns = bool(grid.header) and all(map(_PERMUTATION_NAME.match, (grid.header or [])[1:]))
    readings = by_column + by_row if named_columns and len(columns) > 1 else by_row + by_column
    for reading in readings:
        base = _base(reading)
        if len(reading) > 1 and not any(permutation_fault(row, base) for row in reading):
            way = "row" if any(reading is each for each in by_row) else "column"
            n = len(reading[0])
            how = f"{len(reading)} permutations of {base}..{n - 1 + base}, one a {way}"
            if reading is not rows and reading is not columns:
                how += ", numbering left out"
            return Shuffle([[int(entry) + 1 - base for entry in row] for row in reading]), how
    # Report the fault of the reading that comes closest.
    closest = max(readings, key=_share_of_permutations)
    for k, row in enumerate(closest):
        if fault := permutation_fault(row, _base(closest)):
            if not any(closest is reading for reading in by_row):
                raise InputError(f"column {k + 1 + len(columns) - len(closest)}: {fault}")
            line = grid.lines[k + len(rows) - len(closest)]
            place = f" (line {line})" if line > k + 1 else ""
            raise InputError(f"row {k + 1}: {fault}{place}")
    raise InputError("it holds one permutation; give all d ≥ 2 of them, the first included")


def _base(rows: Rows) -> int:
    """0 if most rows hold a zero, else 1."""
    return int(2 * sum(0 in row for row in rows) <= len(rows))


def _share_of_permutations(rows: Rows) -> float:
    base = _base(rows)
    good = sum(not permutation_fault(row, base) for row in rows)
    return good / max(len(rows), 1)
