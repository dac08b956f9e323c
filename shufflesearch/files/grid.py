"""From rows of cells to a rectangle of exact numbers, with its header and row labels."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact.numbers import Exact
from shufflesearch.files.numbers import cell_fault, decimal_mark, looks_numeric, number
from shufflesearch.files.rows import Row, read_rows
from shufflesearch.files.text import Source, display_name

MAX_CELLS = 1_000_000

_INDEX_NAME = re.compile(
    r"|#|[nij]|no\.?|nr\.?|id|ind(ex)?|idx|row|col(umn)?|pos(ition)?|perm(utation)?|name|label|"
    r"scenario|obs(ervation)?|sample|i ?[\\/] ?n|unnamed: 0",
    re.IGNORECASE,
)
_MISSING = re.compile(r"[+-]?(nan|inf(inity)?)|n/?a|null|none|#.*|[-?.]", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """`header` and `labels` name the columns and rows of `numbers`; `corner` heads the labels."""

    numbers: list[list[Exact]]
    lines: list[int]
    header: list[str] | None = None
    labels: list[str] | None = None
    corner: str = ""


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        name = display_name(source)
        raise (error if name in str(error) else type(error)(f"{name}: {error}")) from None


def names_an_index(name: str, following: str = "") -> bool:
    """Whether this is the name of mere row or column numbers. Followed by σ2, an n is σ1."""
    is_first = name and re.search(r"(?<!\d)[2₂]\D*$", following)
    return bool(_INDEX_NAME.fullmatch(name)) and not is_first


def counts(entries: Sequence[Exact]) -> bool:
    """Whether the entries are 0, 1, 2, ... or 1, 2, 3, ..."""
    return entries[0] in (0, 1) and all(x == entries[0] + k for k, x in enumerate(entries))


def is_word(cell: str) -> bool:
    """Whether the cell is text, and not a number or a stand-in for a missing one."""
    return bool(cell) and not looks_numeric(cell) and not _MISSING.fullmatch(cell)


def is_heading(cells: list[str], width: int) -> bool:
    """Whether a row above the data is a title or a header, and not data with a fault in it."""
    if len(cells) == width:
        rest = cells[1:] or cells
        return any(map(is_word, rest)) and not any(map(looks_numeric, cells))
    numbers = sum(map(looks_numeric, cells))
    words = sum(map(is_word, cells))
    return words > 0 and (numbers <= 1 or numbers <= words)


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells in rows of data; failing those, the last row's."""
    widths = Counter(len(row.cells) for row in rows if row.cells and not is_heading(row.cells, 0))
    last = len(rows[-1].cells) if rows else 1
    return max(widths, key=lambda width: (widths[width], width), default=last)


def read_grid(text: str, decimal: str | None = None) -> Grid:
    mark, rows = _rows(text)
    header, body, width = _header_and_body(rows)
    # Columns of text are no data; the first of them labels the rows. A single row cannot show
    # that a word among its numbers is a column and no slip.
    texts = [k for k in range(width if len(body) > 1 else 1) if _is_text_column(body, k)]
    kept = [k for k in range(width) if k not in texts]
    cells = ((row.line, cell) for row in body for k, cell in enumerate(row.cells) if k not in texts)
    point = decimal_mark(cells, decimal, points_group=mark == ";")
    return Grid(
        [_numbers(row, texts, width, point) for row in body],
        [row.line for row in body],
        header and [header[k] for k in kept],
        ["".join(row.cells[texts[0] : texts[0] + 1]) for row in body] if texts else None,
        header[texts[0]] if header and texts else "",
    )


def _header_and_body(rows: list[Row]) -> tuple[list[str] | None, list[Row], int]:
    """The header if there is one, the rows of data below any titles, and the table's width."""
    data = [row for row in rows if any(map(looks_numeric, row.cells))]
    if not data:
        raise InputError("it holds no numbers")
    width = usual_width(data)
    start = next((k for k, row in enumerate(rows) if not is_heading(row.cells, width)), 0)
    header = rows[start - 1].cells if start else None
    body = [row for row in rows[start:] if row.cells != header]
    labelled = len(body) > 1 and _is_text_column(body[1:], 0)
    # The header of a table with row labels may leave out its corner.
    if labelled and len(body[0].cells) == width - 1 and not is_word(body[0].cells[0]):
        body[0] = Row(body[0].line, ["", *body[0].cells])
    if header and len(header) == width - 1 and (labelled or len(header) > 1):
        header = ["", *header]
    if len(body) > 1 and _is_numbered_header(body, labelled):
        return body[0].cells, body[1:], width
    # A header above a column of empty cells is still a header; the cells are the fault.
    if header and body and width < len(header) <= width + body[0].padding:
        width = len(header)
    return header if header and len(header) == width else None, body, width


def _is_text_column(body: list[Row], k: int) -> bool:
    cells = [row.cells[k] for row in body if k < len(row.cells)]
    return any(map(is_word, cells)) and not any(map(looks_numeric, cells))


def _rows(text: str) -> tuple[str, list[Row]]:
    """The separator and the rows, without an empty margin on the left."""
    refusal = LimitError(f"it is past the limit of {MAX_CELLS:,} cells")
    if len(text) > 32 * MAX_CELLS:
        raise refusal
    mark, source = read_rows(text)
    rows, size = [], 0
    for row in source:
        rows.append(row)
        if (size := size + len(row.cells)) > MAX_CELLS:
            raise refusal
    wide = [row.cells for row in rows if len(row.cells) > 1]
    margin = min((next(k for k, cell in enumerate(cells) if cell) for cells in wide), default=0)
    return mark, [row._replace(cells=row.cells[margin:] or row.cells) for row in rows]


def _is_numbered_header(body: list[Row], labelled: bool) -> bool:
    """Whether the first row is a header made of numbers, as its corner cell shows."""
    corner, *names = body[0].cells
    if not all(name.isascii() and name.isdigit() and len(name) < 10 for name in names):
        return False
    # Beside row labels the numbers may start anywhere, as years do.
    numbers = [int(name) - int(names[0]) * labelled for name in names]
    return bool(names) and counts(numbers) and names_an_index(corner, body[1].cells[0] * labelled)


def _numbers(row: Row, texts: list[int], width: int, point: str) -> list[Exact]:
    if len(row.cells) > width:
        raise InputError(f"line {row.line} has {len(row.cells)} cells where {width} are expected")
    numbers = []
    for k, cell in enumerate(row.cells + [""] * (width - len(row.cells))):
        if k not in texts:
            if (value := number(cell, point)) is None:
                cause = cell_fault(cell) + " or missing" * (k >= len(row.cells))
                raise InputError(f"line {row.line}, column {k + 1}: {cause}")
            numbers.append(value)
    return numbers
