"""A column of numbers in [0, 1], streamed from a file of any length."""

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.files.grids.numbers import cell_fault, looks_numeric, number
from shufflesearch.files.grids.outline import is_heading, is_word, usual_width
from shufflesearch.files.grids.rows import (
    SAMPLE,
    Line,
    Row,
    check_no_banner,
    content,
    separator,
    split,
    unbracketed,
)
from shufflesearch.files.reading import Reading
from shufflesearch.files.text import Source, display_name, naming, opened, text_pieces
from shufflesearch.model.read import Read

MAX_LINE = 2**24

_ONE_DECIMAL_COMMA = re.compile(r'"?(0,\d+|1,0+|[01]|\d,\d+[eE]-\d+)"?')


@dataclass(frozen=True)
class _Layout:
    """The data begin at line `first`. A `column` of None takes every cell, of a single row."""

    first: int
    mark: str
    width: int
    column: int | None
    header: list[str]


def read_series(
    source: Source,
    column: int | str | None = None,
    least: int = 1,
    sheet: str | int | None = None,
    tell: Callable[[Read], object] = lambda read: None,
) -> Iterator[Array]:
    """At least `least` terms, in pieces. `column` is a name from the header, or a number from 1.

    `tell` hears how the file is read.
    """
    with opened(source) as file, naming(source):
        pieces, read = text_pieces(file, display_name(source), Reading(sheet=sheet))
        check_no_banner(head := next(pieces))
        batches = _batches(chain([head], pieces))
        seen, sample = [], list[Line]()
        for start, lines in batches:
            seen.append((start, lines))
            sample += islice(_content(start, lines), SAMPLE)
            if len(sample) >= SAMPLE or len(seen) > 20:
                break
        layout = _layout(sample, column)
        where = "in one row" if layout.column is None else f"in column {layout.column + 1}"
        tell(read + Read(f"terms {where}, from line {layout.first}"))
        count = 0
        for start, lines in chain(seen, batches):
            skip = max(0, layout.first - start)
            quick = _quickly(lines[skip:], layout)
            terms = (
                _carefully(_content(start + skip, lines[skip:]), layout) if quick is None else quick
            )
            count += len(terms)
            yield terms
        if count < least:
            raise InputError(
                f"it ends at line {sample[-1][0]}, after {count} terms; a window needs {least}"
            )


def _batches(pieces: Iterator[str]) -> Iterator[tuple[int, list[str]]]:
    """Whole lines, with the number of the first."""
    start, rest = 1, ""
    for piece in pieces:
        *lines, rest = (rest + piece).split("\n")
        if len(rest) > MAX_LINE:
            raise LimitError(f"line {start} is past the limit of {MAX_LINE:,} characters")
        yield start, lines
        start += len(lines)
    yield start, [rest]


def _content(start: int, lines: list[str]) -> Iterator[Line]:
    for place, line in content(enumerate(lines, start)):
        # In MATLAB's brackets a semicolon ends a row.
        inner = re.fullmatch(r"(?:\w+ ?= ?)?\[(.*;.*)\];?", line)
        rows = inner[1].split(";") if inner else [line]
        yield from unbracketed((place, row.strip(" ")) for row in rows)


def _layout(sample: list[Line], column: int | str | None) -> _Layout:
    data = [text.strip() for _, text in sample if not re.search(r"[^\W\deE]", text)]
    titles = [text for _, text in sample[:1] if text.strip() not in data]
    commas = sum(bool(_ONE_DECIMAL_COMMA.fullmatch(text)) for text in data)
    lone = (
        2 * commas > len(data)
        and column is None
        and not any(re.search(r"\w,\w", t) for t in titles)
    )
    mark = ";" if lone else separator(sample)
    rows = [split(line, mark) for line in sample]
    width = usual_width(rows)
    start = _first_data_row(rows, width)
    header = rows[start - 1].cells if start and len(rows[start - 1].cells) >= width else []
    first, width = (
        rows[start],
        max(width, len(header) if mark != " " and rows[start].padding else 0),
    )
    if first.cells[:1] == [""] and first.cells[1:] == [str(k) for k in range(width - 1)] != []:
        header, first = (
            ["", *[""] * (width - 1)],
            rows[min(start + 1, len(rows) - 1)],
        )  # from pandas
    if column is None and first is rows[-1] and not header:
        return _Layout(first.line, mark, width, None, header)
    return _Layout(first.line, mark, width, _column(column, header, first.cells, width), header)


def _first_data_row(rows: list[Row], width: int) -> int:
    """The row after the last title or header. Empty rows above that are only spacing."""
    start = 0
    for k, row in enumerate(rows):
        # Below a header, "about 0.5" is a faulty term and no title.
        faulty = start and any(
            looks_numeric(word) and "." in word for word in " ".join(row.cells).split()
        )
        if row.cells and (faulty or not is_heading(row.cells, width)):
            return start
        start = k + 1 if row.cells else start
    raise InputError("it holds no numbers")


def _column(wanted: int | str | None, header: list[str], cells: list[str], width: int) -> int:
    names = header[:width] or [str(k) for k in range(1, width + 1)]
    options = ", ".join(quoted(name or str(k)) for k, name in enumerate(names[:12], 1))
    if wanted is None:
        numeric = [k for k in range(width) if not any(map(is_word, cells[k : k + 1]))]
        # An unnamed first column is an index.
        numeric = numeric[1:] if names[0] == "" and len(numeric) > 1 else numeric
        if len(numeric) > 1:
            raise InputError(f"it has several columns; choose one with --column: {options}")
        return numeric[0] if numeric else 0
    for spellings in (
        header[:width],
        [name.lower() for name in header[:width]],
        [str(k + 1) for k in range(width)],
    ):
        for name in (str(wanted), str(wanted).lower()):
            if name in spellings:
                return spellings.index(name)
    raise InputError(f"it has no column {quoted(wanted)}; its columns are {options}")


def _quickly(lines: list[str], layout: _Layout) -> Array | None:
    """NumPy's parser on lines that hold nothing unusual; None if these do."""
    mark, text = layout.mark, "\n".join(lines)
    if layout.column is None or '"' in text or "#" in text:
        return None
    if mark != "," and "," in text:
        lines = text.replace(",", ".").split("\n")
    try:
        with warnings.catch_warnings(action="ignore"):
            delimiter = None if mark == " " else mark
            terms = np.loadtxt(
                lines, delimiter=delimiter, usecols=layout.column, comments=None, ndmin=1
            )
    except ValueError:
        return None
    cells = len(text.split()) if mark == " " else text.count(mark) + len(terms)
    return (
        terms
        if cells == layout.width * len(terms) and ((terms >= 0) & (terms <= 1)).all()
        else None
    )


def _carefully(lines: Iterator[Line], layout: _Layout) -> Array:
    terms = []
    for line in lines:
        cells = split(line, layout.mark).cells
        if cells and cells == layout.header:
            continue
        if len(cells) > layout.width or (layout.mark == " " and 0 < len(cells) < layout.width):
            raise InputError(
                f"line {line[0]} has {len(cells)} cells where {layout.width} are expected"
            )
        for cell in (
            cells if layout.column is None else ["".join(cells[layout.column : layout.column + 1])]
        ):
            # No term reaches 1,000, so a comma in a cell is a decimal mark.
            if (term := number(cell, "," if "," in cell else ".")) is None:
                raise InputError(f"line {line[0]}: {cell_fault(cell)}")
            if not 0 <= term <= 1:
                raise InputError(f"line {line[0]}: {cell[:40]} is outside [0, 1]")
            terms.append(float(term))
    return np.array(terms)
