"""The one reader of grids, under shuffles, cost tables and values."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.files.grids.cells import Format, joined, read_batch
from shufflesearch.files.grids.numbers import decimal_mark
from shufflesearch.files.grids.outline import Outline
from shufflesearch.files.grids.summaries import column_summaries, row_summary
from shufflesearch.model.objectives.entries import Entries
from shufflesearch.model.read import Read


@dataclass(frozen=True, eq=False)
class Grid:
    """A file's numbers in order, in rows of `widths` on `lines`, and its columns of text."""

    outline: Outline
    entries: Entries
    lines: Array
    widths: Array
    texts: list[list[str]]

    @property
    def numeric(self) -> list[int]:
        return [k for k in range(self.outline.width) if k not in self.outline.texts]

    @property
    def names(self) -> list[str] | None:
        """Of the columns of numbers."""
        header = self.outline.header
        return header and [header[k] for k in self.numeric]

    def line(self, row: int) -> int:
        return self.outline.sheet.origin(self.lines[row])

    def shape(self) -> tuple[int, int]:
        """How many rows and columns of numbers there are, unless the rows are ragged."""
        width, others = len(self.numeric), len(self.outline.texts)
        if (uneven := self.widths != width).any():
            row = int(uneven.argmax())
            found = int(self.widths[row]) + others
            if found > self.outline.width:
                raise InputError(
                    f"line {self.line(row)} has {found} cells "
                    f"where {self.outline.width} are expected"
                )
            raise InputError(
                f"line {self.line(row)}, column {found + 1}: the cell is empty or missing"
            )
        return len(self.lines), width

    def column(self, k: int) -> Entries:
        height, width = self.shape()
        return self.entries.select(np.arange(height) * width + k)

    @property
    def labels(self) -> list[list[str]]:
        """The columns of text that are not skipped."""
        columns = zip(self.outline.texts, self.texts, strict=True)
        return [cells for k, cells in columns if k not in self.outline.skipped]

    @property
    def corner(self) -> str:
        """The name of the first of those."""
        found = self.outline
        used = [k for k in found.texts if k not in found.skipped]
        return found.header[used[0]] if found.header and used else ""

    def summaries(self, mend: str) -> Read:
        """Refuses totals, and warns of what may be some. A column that was asked for is none."""

        def numbers() -> Array:
            return self.entries.numbers.floats().reshape(self.shape())

        warnings: tuple[str, ...] = ()
        if self.labels:
            warnings += row_summary(self.labels[0][-1], f"line {self.line(-1)}", numbers)
        if self.outline.reading.columns is None:
            warnings += column_summaries(self.names or [], numbers, mend)
        return Read(None, warnings)

    def read(self, what: str, labels: int = 1) -> Read:
        """The line that says how the file was read. The first `labels` columns of text are used."""
        found, parts = self.outline, [what]
        places = [str(found.margin + k + 1) for k in found.texts if k not in found.skipped]
        if found.header:
            parts.append("a header")
        if used := places[:labels]:
            parts.append(f"row labels in column{'s' if len(used) > 1 else ''} {', '.join(used)}")
        if unused := places[labels:]:
            parts.append(f"text in column {', '.join(unused[:9])} left out")
        if found.titles:
            parts.append(f"{plural(found.titles, 'title line')} skipped")
        return Read(", ".join([*parts, *found.notes]), found.warnings)


def plural(count: int, noun: str, nouns: str = "") -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def read_grid(found: Outline, most: int) -> Grid:
    """Every row of the body, with at most `most` numbers in all."""
    sheet, first = found.sheet, found.body[0]
    padding = max(0, first.slots - found.width)
    form = Format(
        sheet, _point(found), found.margin, found.width, padding, found.texts, found.header
    )
    batches, count = [], 0
    for start, text in sheet.batches(first.line):
        found.reading.tick()
        batches.append(read_batch(start, text, form))
        if (count := count + len(batches[-1].holes)) > most:
            raise LimitError(f"it is past the limit of {most:,} entries")
    if not count:
        raise InputError("it holds no numbers")
    lines = np.concatenate([batch.lines for batch in batches])
    widths = np.concatenate([batch.widths for batch in batches])
    texts = [
        list(chain.from_iterable(b.texts[k] for b in batches)) for k in range(len(found.texts))
    ]
    for k in found.empty:
        cells = texts[found.texts.index(k)]
        if stray := next(filter(None, cells), None):
            raise InputError(
                f"line {sheet.origin(lines[cells.index(stray)])}, column {found.margin + k + 1}: "
                f"{quoted(stray)} stands in a column that begins empty; choose with --columns"
            )

    def place(k: int) -> str:
        ends = widths.cumsum()
        row = int(ends.searchsorted(k, "right"))
        within = int(k - ends[row] + widths[row])
        column = form.numeric[within] if within < len(form.numeric) else within
        return f"line {sheet.origin(lines[row])}, column {found.margin + column + 1}"

    holes = np.concatenate([batch.holes for batch in batches])
    return Grid(found, Entries(joined(batches), holes, place), lines, widths, texts)


def _point(found: Outline) -> str:
    """The decimal mark. Most files show at a glance that it can only be the point."""
    sheet, points_group = found.sheet, found.sheet.mark == ";"

    def cells() -> Iterator[tuple[int, str]]:
        for start, text in sheet.batches(found.body[0].line):
            found.reading.tick()
            inner_commas = "," in text
            if sheet.mark == ",":
                inner_commas = '"' in text and any("," in part for part in text.split('"')[1::2])
            if inner_commas or (points_group and "." in text):
                for row in sheet.rows(start, text):
                    numbers = enumerate(row.cells[found.margin :])
                    yield from (
                        (sheet.origin(row.line), c) for k, c in numbers if k not in found.texts
                    )

    return decimal_mark(cells(), found.reading.decimal, points_group)
