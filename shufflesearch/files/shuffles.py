"""Shuffle files: one permutation a row, or JSON."""

import re
from decimal import Decimal
from typing import Any

from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import parse
from shufflesearch.files.grid import Grid, counts, names_an_index, naming, read_grid
from shufflesearch.files.text import Source, parse_json, read_text
from shufflesearch.model.shuffle import Shuffle, permutation_fault

Rows = list[list[Any]]

_PERMUTATION_NAME = re.compile(r"\W*(σ|sigma|perm|π|pi)", re.IGNORECASE)


def read_shuffle(source: Source) -> Shuffle:
    """The shuffle in a CSV, TSV, plain or JSON file, however it was saved; - is standard input."""
    text = read_text(source)
    with naming(source):
        if re.match(r'\s*(\{\s*"|\[\s*\[\s*")', text):
            rows = _json_rows(parse_json(text, "it"))
            return _interpret(Grid(rows, list(range(1, len(rows) + 1))))
        return _interpret(read_grid(text))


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


def _interpret(grid: Grid) -> Shuffle:
    """The first reading under which every permutation is one. Rows come before columns."""
    rows = grid.numbers
    columns = [list(column) for column in zip(*rows, strict=True)]
    by_row, by_column = [rows], [columns]
    if len(columns) > 1 and not grid.labels and counts(columns[0]):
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
            return Shuffle([[int(entry) + 1 - base for entry in row] for row in reading])
    # Report the fault of the reading that comes closest.
    closest = max(readings, key=_share_of_permutations)
    for k, row in enumerate(closest):
        if fault := permutation_fault(row, _base(closest)):
            if not any(closest is reading for reading in by_row):
                raise InputError(f"column {k + 1 + len(columns) - len(closest)}: {fault}")
            line = grid.lines[k + len(rows) - len(closest)]
            raise InputError(f"row {k + 1}: {fault}" + f" (line {line})" * (line > k + 1))
    raise InputError("it holds one permutation; give all d ≥ 2 of them, the first included")


def _base(rows: Rows) -> int:
    """0 if most rows hold a zero, else 1."""
    return int(2 * sum(0 in row for row in rows) <= len(rows))


def _share_of_permutations(rows: Rows) -> float:
    base = _base(rows)
    good = sum(not permutation_fault(row, base) for row in rows)
    return good / max(len(rows), 1)
