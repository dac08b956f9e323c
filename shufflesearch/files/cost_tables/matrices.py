"""Cost tables as matrices: which of the first row and column are labels, and which are costs."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.files.cost_tables.table import Table, grid_of
from shufflesearch.files.grids.grid import Grid
from shufflesearch.files.grids.outline import (
    Outline,
    counts,
    first_row_text,
    is_word,
    names_an_index,
    whole_numbers,
)
from shufflesearch.files.reading import Ambiguous
from shufflesearch.model.objectives.cost_table import Side, as_labels
from shufflesearch.model.read import Read

SUMMARY_MEND = "remove it, or name the others with --columns"
_TELLING = 3  # so many numbers that count up are seldom costs


def with_corner(found: Outline) -> Outline:
    """An empty corner, or a word above numbers, heads a column of labels."""
    reading = found.reading
    if not found.header and reading.header is None and len(found.body) > 1 and reading.labels != 0:
        corner, *names = found.body[0].cells
        labels = found.column(0)[1:]
        distinct = all(len(set(each) - {""}) == len(each) for each in (names, labels))
        full = len(names) == found.width - 1
        if corner == "" and distinct and full and not _has_blank_diagonal(found):
            found = found.with_header()
            if not any(map(is_word, names + labels)) and not (_rises(names) and _rises(labels)):
                found = found.warning(
                    "the empty first cell was read as the corner of a header and row labels; "
                    "if it is a forbidden entry, give --no-header"
                )
        elif corner == "" and any(map(is_word, labels)):
            found = found.with_header()
        elif corner == "":
            return found.warning(
                "the empty first cell was read as a forbidden entry; "
                "if it heads row labels, give --header --labels 1"
            )
        elif (
            is_word(corner)
            and distinct
            and full
            and not any(map(is_word, labels))
            and _rises(names)
        ):
            return found.with_header().with_labels(1)
    if found.header and reading.labels is None and found.width > 1:
        corner, column = found.header[0], found.column(0)
        named = names_an_index(corner) and len(set(column)) == len(column)
        if corner == "" or (named and not _is_like(corner, found.header[1])):
            return found.with_labels(1)
    return found


def _has_blank_diagonal(found: Outline) -> bool:
    rows = enumerate(found.body[: found.width])
    return all(k >= len(row.cells) or not row.cells[k] for k, row in rows)


def _rises(cells: list[str]) -> bool:
    numbers = whole_numbers(cells)
    return numbers is not None and all(a < b for a, b in pairwise(numbers))


def _is_like(name: str, other: str) -> bool:
    """Whether two names are of one series, as job 1 and job 2 are, or a and b."""
    return re.sub(r"\d+|\b\w\b", "", name) == re.sub(r"\d+|\b\w\b", "", other)


def labelled_grid(found: Outline) -> Grid:
    return reconsidered(grid_of(with_corner(found)))


def reconsidered(grid: Grid) -> Grid:
    """The grid again, now that its shape can tell numbering from costs."""
    found = _with_numbering(grid)
    same = (found.header, found.texts) == (grid.outline.header, grid.outline.texts)
    return replace(grid, outline=found) if same else grid_of(found)


def _with_numbering(grid: Grid) -> Outline:
    found, reading = grid.outline, grid.outline.reading
    height, width = len(grid.lines), len(grid.numeric)
    if not found.header and reading.header is None and height > 1 and width > 1:
        found = _numbered_header(found, height, width)
        height -= bool(found.header)
    numbers = whole_numbers(found.column(0))
    if found.texts or reading.labels is not None or not numbers or height == width or height < 2:
        return found
    squares = width == height + 1
    corner = found.header and not _is_like(*found.header[:2]) if width > 1 else False
    if corner and counts(numbers) and (squares or height >= _TELLING):
        return found.with_labels(1).warning(
            "the first column was read as row labels; --labels 0 keeps it as costs"
        )
    if corner and squares and len(set(numbers)) == len(numbers):
        raise Ambiguous(
            "its first column may be row labels or costs; give --labels 1 or --labels 0"
        )
    if counts(numbers) and (squares or height >= _TELLING):
        return found.warning(
            "the first column was read as costs; if it numbers the rows, give --labels 1"
        )
    return found


def _numbered_header(found: Outline, height: int, width: int) -> Outline:
    cells = [cell for k, cell in enumerate(found.body[0].cells) if k not in found.texts]
    numbers = whole_numbers(cells)
    if not numbers or len(numbers) < width or not _rises(cells):
        return found
    named = first_row_text(cells)
    squares = height == width + 1
    consecutive = numbers[-1] - numbers[0] == width - 1
    telling = consecutive and (numbers[0] == 0 or bool(found.texts))
    if telling and not all(map(str.isdigit, cells)):
        return found.warning(f"{named} was read as costs; if it is a header, give --header")
    decimals = all(not cell.isdigit() for row in found.body[1:] for cell in row.cells)
    if telling and (squares or decimals or (height != width and width >= _TELLING)):
        return found.with_header().warning(
            f"{named} was read as a header; --no-header keeps it as costs"
        )
    if (telling and height != width) or (squares and found.texts and width >= _TELLING):
        raise Ambiguous(f"{named} may be a header or costs; give --header or --no-header")
    if telling or (consecutive and squares):
        return found.warning(f"{named} was read as costs; if it is a header, give --header")
    return found


def matrix(grid: Grid) -> Table:
    """The grid with its labels. Refuses what is more likely something else."""
    grid = replace(grid, outline=_without_unread_costs(grid.outline.without_units()))
    found, (height, width) = grid.outline, grid.shape()
    doubts = grid.summaries(SUMMARY_MEND)
    used = [k for k in found.texts if k not in found.skipped]
    leading = sum(k == place for k, place in enumerate(used)) or min(len(used), 1)
    asked = found.reading.layout == "matrix" or found.reading.labels is not None
    if leading > 1 and not asked and all(len(set(c)) < len(c) for c in grid.labels[:leading]):
        raise InputError(
            f"it has {leading} columns of indices and {width} of numbers; for a long list "
            f"name its indices and cost with --columns, or for a matrix give --labels {leading}"
        )
    labels = [" / ".join(parts) for parts in zip(*grid.labels[:leading], strict=True)]
    names = grid.names
    sides = [Side(grid.corner, as_labels(labels) or None), Side("", names and as_labels(names))]
    warnings = _blank_lines(grid, height, width)
    if labels and len(set(labels)) < height:
        warnings += ("some row labels repeat; if the file is a long list, give --layout long",)
    read = grid.read(f"{height:,} × {width:,} matrix", leading) + doubts + Read(None, warnings)
    return Table(grid.entries, (height, width), sides, read)


def _without_unread_costs(found: Outline) -> Outline:
    """TRUE, FALSE and times may label the rows. To the right of a cost, they are refused."""
    for k in found.unread_amounts():
        column = found.margin + k + 1
        if not found.is_leading_text(k):
            raise Ambiguous(
                f"column {column} holds TRUE and FALSE or times; if they are costs, write them "
                "as numbers, and if not, name the other columns with --columns"
            )
        found = found.warning(
            f"column {column} was read as row labels; if it holds costs, write them as numbers"
        )
    return found


def _blank_lines(grid: Grid, height: int, width: int) -> tuple[str, ...]:
    """Rows and columns of empty cells are skipped. Say so wherever they may be forbidden ones."""
    found = grid.outline
    holes = grid.entries.holes.reshape(height, width) != 0
    if height == width:
        return ()
    first, mark = found.body[0], found.sheet.mark
    columns = found.margin + max(0, first.slots - found.width)
    empty_row = re.escape(mark * (found.margin + first.slots - 1))
    rows = (
        len(re.findall(rf"(?m)^{empty_row}$", found.sheet.text))
        if mark != " " and first.slots > 1
        else 0
    )
    bare = not (found.header and found.texts)
    if (
        bare
        and found.reading.layout is None
        and (height + rows == width or width + columns == height)
    ):
        raise Ambiguous(
            "it has whole rows or columns of empty cells, with which it would be square; write NA "
            "there if they are forbidden, or give --layout matrix to skip them"
        )
    warnings = ["rows or columns of empty cells were skipped"] if bare and rows + columns else []
    for axis, name in enumerate(("column", "row")):
        if (empty := holes.all(axis=axis)).any():
            warnings.append(f"{name} {np.argmax(empty) + 1} of the matrix holds no number")
    return tuple(warnings)
