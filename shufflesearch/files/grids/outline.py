"""Where a grid's titles, header and labels are, as far as its first rows show."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import Exact
from shufflesearch.files.grids.numbers import DATE, looks_numeric, number
from shufflesearch.files.grids.rows import Row, check_no_banner
from shufflesearch.files.grids.sheets import Sheet
from shufflesearch.files.grids.units import are_units
from shufflesearch.files.reading import Ambiguous, Reading
from shufflesearch.model.objectives.entries import hole

_SELDOM = 500  # a pattern that chance gives in one of so many files is taken for intended
_INDEX_NAME = re.compile(
    r"|#|[nij]|no\.?|nr\.?|id|ind(ex)?|idx|row|col(umn)?|pos(ition)?|perm(utation)?|name|label|"
    r"scenario|obs(ervation)?|sample|i ?[\\/] ?n|unnamed: 0",
    re.IGNORECASE,
)
UNNAMED_INDEX = re.compile(r"__index_level_(\d+)__|__null_dask_index__")
"""What pandas and Dask call a level of an index that has no name, when they save it as a column."""
_FAULTY = re.compile(r"#(?!\d).+|[?.]")
_SHORT = re.compile(r"[^eE]{1,29}(?:[eE][+-]?\d\d?)?")
_LETTER = re.compile(r"[^\d\s.,eE+-]|(?<![\d.])[eE]")
_WITH_UNIT = re.compile(r"[+-]?\d[\d.,]* ?[^\d\s]{1,8}|[^\w\s#] ?\d[\d.,]*")
_TRUTH_OR_TIME = re.compile(
    r"true|false|(?:-?\d+ days?,? )?[+-]?\d+:\d\d(?::[\d.]+)?|-?\d+ days?", re.IGNORECASE
)


@dataclass(frozen=True)
class Outline:
    """`body` has the first rows of data, less the `margin`. The columns `texts` hold text.

    Those include the columns that are `skipped`, of which some must be `empty`. The `notes` go into
    the line that says how the file was read.
    """

    sheet: Sheet
    reading: Reading
    titles: int
    header: list[str] | None
    body: list[Row]
    margin: int
    width: int
    texts: tuple[int, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    skipped: tuple[int, ...] = ()
    empty: tuple[int, ...] = ()

    def column(self, k: int) -> list[str]:
        return [row.cells[k] if k < len(row.cells) else "" for row in self.body]

    def is_leading_text(self, k: int) -> bool:
        """Whether this column and all to its left hold text."""
        return set(range(k + 1)) <= set(self.texts)

    def noting(self, text: str) -> Outline:
        return replace(self, notes=(*self.notes, text))

    def with_header(self) -> Outline:
        """With the first row of the body as the header."""
        first, *body = self.body
        if not body:
            raise InputError("it has a header and no rows below")
        header = first.cells + [""] * (self.width - len(first.cells))
        titles = self.titles + 1 if self.header else self.titles
        return replace(self, titles=titles, header=header, body=body)

    def with_labels(self, count: int) -> Outline:
        return replace(self, texts=tuple(sorted({*self.texts, *range(count)})))

    def warning(self, text: str) -> Outline:
        return replace(self, warnings=(*self.warnings, text))

    def without_units(self) -> Outline:
        """Refuse a column such as 12 kg, 7 kg, which would pass for text and be left out."""
        for k in self.texts if self.reading.labels is None else ():
            amounts = [_WITH_UNIT.fullmatch(cell) for cell in self.column(k)]
            if k in self.skipped or not all(amounts):
                continue
            if k == 0 and self.header and names_an_index(self.header[0]):
                continue
            if k == 0 and _is_series(self.column(0)):
                return self.warning("the first column was read as row labels, not as amounts")
            raise Ambiguous(
                f"line {self.sheet.origin(self.body[0].line)}, column {self.margin + k + 1}: "
                f"{quoted(self.column(k)[0])} is not a number; remove the unit, or if this "
                f"column holds labels give --labels {k + 1}"
            )
        return self

    def unread_amounts(self) -> list[int]:
        """Columns of TRUE and FALSE or of times, which pass for text though no flag says so."""
        places = []
        for k in self.texts if self.reading.labels is None else ():
            is_index = k == 0 and self.header and names_an_index(self.header[0])
            if is_index or k in self.skipped or self.reading.columns is not None:
                continue
            cells = [cell for cell in self.column(k) if not hole(cell)]
            if cells and all(map(_TRUTH_OR_TIME.fullmatch, cells)):
                places.append(k)
        return places


def _is_series(cells: list[str]) -> bool:
    """Whether cells such as 1st, 2nd or 1y, 2y or 1a, 1b name the rows, and measure nothing."""
    units = {re.sub(r"[\d., ]", "", cell) for cell in cells}
    numbers = whole_numbers([re.sub(r"[^\d.,]", "", cell) for cell in cells])
    return bool(numbers and (len(units) > 1 or numbers == sorted(set(numbers))))


def names_an_index(name: str, following: str = "") -> bool:
    """Whether this is the name of mere row or column numbers. Followed by σ2, an n is σ1."""
    is_first = name and re.search(r"(?<!\d)[2₂]\D*$", following)
    return bool(_INDEX_NAME.fullmatch(name)) and not is_first


def counts(entries: Sequence[Exact]) -> bool:
    """Whether the entries are 0, 1, 2, ... or 1, 2, 3, ..."""
    return entries[0] in (0, 1) and all(x == entries[0] + k for k, x in enumerate(entries))


def could_be_chance(found: Outline) -> bool:
    """Whether the cells are so few and small that a first row 0, 1, ... often arises by itself."""
    cells = {cell for row in found.body for cell in row.cells}
    is_small = all(re.fullmatch(r"\d([.,]\d*[1-9])?", cell) for cell in cells)
    return is_small and len(cells) ** found.width < _SELDOM


def first_row_text(cells: list[str]) -> str:
    """The row as a message speaks of it."""
    shown = [*cells[:3], "…"] if len(cells) > 3 else cells
    return f"the first row, {', '.join(shown)},"


def is_word(cell: str) -> bool:
    """Whether the cell is text, and not a number or a stand-in for a missing one."""
    return bool(cell) and not looks_numeric(cell) and not hole(cell) and not _FAULTY.fullmatch(cell)


def is_heading(cells: list[str], width: int) -> bool:
    """Whether a row above the data is a title or a header, and not data with a fault in it."""
    if len(cells) == width:
        rest = cells[1:] or cells
        return not any(map(looks_numeric, cells)) and any(map(is_word, rest))
    words = sum(map(is_word, cells)) if _LETTER.search("".join(cells)) else 0
    numbers = sum(map(looks_numeric, cells)) if words else 0
    return words > 0 and (numbers <= 1 or numbers <= words)


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells in rows of data; failing those, the last row's."""
    widths = Counter(len(row.cells) for row in rows if row.cells and not is_heading(row.cells, 0))
    last = len(rows[-1].cells) if rows else 1
    return max(widths, key=lambda width: (widths[width], width), default=last)


def outline(text: str, reading: Reading, blanks: bool = False) -> Outline:
    """`blanks` says that an empty cell may be an entry, as it may in a cost table."""
    check_no_banner(text)
    sheet = Sheet(text)
    margin, rows, width = _extent(sheet, blanks)
    start = _first_data_row(rows, width, reading, blanks, sheet.mark)
    above, body = rows[:start], rows[start:]
    found = Outline(sheet, reading, start, None, body, margin, width, ())
    labelled = len(body) > 1 and _is_text(found.column(0)[1:], first=True)
    if above and reading.header is not False:
        found = _below_heading(above, found, labelled)
    if not found.header and reading.header is not False and len(body) > 1:
        # The header of a table with row labels may leave out its corner.
        if labelled and body[0].slots == width - 1 and not is_word(body[0].cells[0]):
            found = replace(found, body=[Row(body[0].line, ["", *body[0].cells]), *body[1:]])
        if reading.header or _is_numbered_header(found.body, labelled):
            found = found.with_header()
    found = replace(found, body=[row for row in found.body if row.cells != found.header])
    if not found.body:
        raise InputError("it has a header and no rows below")
    index = [k for k, name in enumerate(found.header or []) if UNNAMED_INDEX.fullmatch(name)]
    if reading.labels is None:
        return replace(found, texts=tuple(sorted({*index, *_text_columns(found)})))
    if reading.labels >= found.width:
        raise InputError(f"--labels {reading.labels} leaves none of its {found.width} columns")
    return replace(found, texts=tuple(index)).with_labels(reading.labels)


def _extent(sheet: Sheet, blanks: bool) -> tuple[int, list[Row], int]:
    """The empty margin on the left, the rows without it, and the table's width."""
    data = [row for row in sheet.sample if any(map(looks_numeric, row.cells))]
    if not data:
        raise InputError("it holds no numbers")
    even = sheet.mark != " " and len({row.slots for row in data}) == 1
    if (
        even
        and blanks
        and not sheet.whole
        and any("" in "\n".join(r.cells).strip().split("\n") for r in data)
    ):
        # In a sparse table the first and last columns may have their entries further down.
        return 0, sheet.sample, data[0].slots
    wide = [row.cells for row in sheet.sample if len(row.cells) > 1]
    margin = min((next(k for k, cell in enumerate(cells) if cell) for cells in wide), default=0)
    rows = [row._replace(cells=row.cells[margin:] or row.cells) for row in sheet.sample]
    width = max(len(row.cells) for row in data) if even and blanks else usual_width(data)
    return margin, rows, max(1, width - margin)


def _first_data_row(rows: list[Row], width: int, reading: Reading, blanks: bool, mark: str) -> int:
    labelled = _is_text([row.cells[0] for row in rows[len(rows) // 2 :]], first=True)
    below_header = False
    for k, row in enumerate(rows):
        cells = row.cells
        if below_header and k + 1 < len(rows) and _gives_units(*rows[k - 1 : k + 2]):
            continue
        if not is_heading(cells, width):
            return k
        only_label = labelled and row.slots >= width and not any(map(is_word, cells[1:]))
        if blanks and only_label and (below_header or len(cells) > 1):
            return k  # a row whose last entries are blank
        if blanks and below_header and row.slots == width and mark != " " and cells[0]:
            names = rows[k - 1].cells
            if len(set(names[1:]) - {""}) == len(names) - 1:  # else they head groups of columns
                return k  # a row of a long list whose cost is missing or faulty
        if reading.header is False and len(cells) == width > 1:
            return k
        below_header = len(cells) >= width > 1
    return 0


def _gives_units(header: Row, row: Row, following: Row) -> bool:
    """A dash stands for no unit. But in a matrix without labels, it may be a forbidden entry."""
    if header.slots != row.slots:
        return False
    if set(row.cells) <= {"", "-"}:
        return not header.cells[0] or is_word(following.cells[0])
    return are_units(row.cells, following.cells)


def _below_heading(above: list[Row], found: Outline, labelled: bool) -> Outline:
    """The outline with the header that the last one or two of these rows make."""
    if len(above) > 2 and len(above[-1].cells) == 1 and above[-1].slots >= found.width > 1:
        # Below two rows of names, pandas gives the name of its index a row of its own.
        named = _below_heading(above[:-1], found, labelled)
        if named.notes and named.header:
            return replace(named, header=[*above[-1].cells, *named.header[1:]])
    if len(above) < 2:
        return _below(above[-1], found, labelled)
    upper, lower = above[-2:]
    if _gives_units(upper, lower, found.body[0]):
        named = _below(upper, found, labelled)
        if named.header:
            return replace(named, titles=named.titles - 1).noting("a row of units skipped")
    is_wide = found.sheet.mark != " " and len(upper.cells) > 1 and upper.slots == lower.slots
    if is_wide and upper.line + 1 == lower.line:
        pairs = zip_longest(upper.cells, lower.cells, fillvalue="")
        named = _below(Row(lower.line, [low or up for up, low in pairs]), found, labelled)
        if named.header:
            note = "the upper of the header's two rows skipped"
            return replace(named, titles=named.titles - 1).noting(note)
    return _below(lower, found, labelled)


def _below(row: Row, found: Outline, labelled: bool) -> Outline:
    """The outline with this row as its header, if it is one and no title."""
    header, width, first = row.cells, found.width, found.body[0]
    if len(header) == width - 1 and (labelled or _rows_have_names(found, row)):
        header = ["", *header]
    elif 1 < len(header) == width - 1 == row.slots - 1:
        header = [*header, ""]
    # A header above a column of empty cells is still a header.
    if width < len(header) <= first.slots:
        width = len(header)
    if len(header) != width:
        return found
    return replace(found, titles=found.titles - 1, header=header, width=width)


def _rows_have_names(found: Outline, header: Row) -> bool:
    """Whether a header that is one name short stands above row names, and is no mere title."""
    if found.body[0].line in found.sheet.quoted and header.line in found.sheet.quoted:
        return True
    if found.sheet.mark != " ":
        return len(header.cells) > 1 and header.slots < found.body[0].slots
    numbers = whole_numbers(found.column(0))
    # Above a square, only the indentation that pandas prints tells a header from a title.
    is_indented = found.sheet.is_indented(header.line) > found.sheet.is_indented(found.body[0].line)
    is_telling = len(found.body) != found.width or is_indented
    return len(header.cells) > 1 and bool(numbers and counts(numbers)) and is_telling


def whole_numbers(cells: Sequence[str]) -> list[int] | None:
    """The cells' numbers, if all are whole and not negative."""
    numbers = []
    for cell in cells:
        value = number(cell, "," if "," in cell else ".") if _SHORT.fullmatch(cell) else None
        if not isinstance(value, int) or value < 0:
            return None
        numbers.append(value)
    return numbers or None


def _is_text(cells: list[str], first: bool) -> bool:
    """Whether a column is text. In the first, a few labels may be numbers."""
    words = sum(map(is_word, cells))
    return words > 0 and sum(map(looks_numeric, cells)) < (words if first else 1)


def _text_columns(found: Outline) -> tuple[int, ...]:
    """A single row cannot show that a word among its numbers is a column and no slip."""
    rows = (row.cells for row in found.body if _LETTER.search("".join(row.cells)))
    worded = {k for cells in rows for k, cell in enumerate(cells) if _LETTER.search(cell)} | {0}
    worded |= {k for k, cell in enumerate(found.body[0].cells) if DATE.fullmatch(cell)}
    places = range(found.width if len(found.body) > 1 or found.header else 1)
    texts = {k for k in places if k in worded and _is_text(found.column(k), first=k == 0)}
    last = found.width - 1
    if found.header and found.header[0] and not found.header[last] and len(found.body) > 2:
        if (numbers := whole_numbers(found.column(last))) and counts(numbers):
            texts.add(last)  # the rows' numbers, moved to the end
    return tuple(sorted(texts))


def _is_numbered_header(body: list[Row], labelled: bool) -> bool:
    """Whether the first row is a header made of numbers, as its corner cell shows."""
    corner, *names = body[0].cells
    if len(names) > 1 and body[0].cells == [""] * len(names) + ["0"]:
        # pandas heads a stacked frame so; its indices are never empty, and they repeat.
        starts = [row.cells[0] for row in body[1:]]
        return len(set(starts)) < len(starts) and all(
            all(row.cells[: len(names)]) for row in body[1:]
        )
    if (numbers := whole_numbers(names)) is None:
        return False
    if not labelled:
        return counts(numbers) and names_an_index(corner)
    # Beside row labels the numbers may start anywhere, as years do.
    from_zero = [each - numbers[0] for each in numbers]
    return counts(from_zero) and names_an_index(corner, body[1].cells[0])
