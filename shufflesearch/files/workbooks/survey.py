"""What a sheet's XML shows, and its values do not.

The library that reads the values shows an error, a formula that was never calculated and the
covered cells of a merged range all as empty. That would forbid their entries. Where an error is
stored as a number, it shows that number.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple, NoReturn
from xml.parsers import expat

from shufflesearch.errors import InputError, LimitError

MAX_CELLS = 12_000_000
MISSING = "#N/A"
"""The one error that is meant: it marks a missing number."""

_PIECE = 2**20

Attributes = dict[str, str]
Rows = list[list[Any]]


class Range(NamedTuple):
    """Of cells, counted from 0."""

    top: int
    left: int
    height: int
    width: int


@dataclass
class Survey:
    """Hidden rows and columns are spans from 0, without their ends.

    The `missing` cells hold #N/A. With `times_are_durations`, no time is one of the day.
    """

    merged: list[Range] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing: list[Range] = field(default_factory=list)
    times_are_durations: bool = False


def column_name(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def refuse_error(row: int, column: int, error: str) -> NoReturn:
    shown = f" {error[:20]}" if error.isprintable() and error else ""
    raise InputError(f"cell {cell_name(row, column)} holds the error{shown}; mend or clear it")


def refuse_formula(row: int, column: int) -> NoReturn:
    raise InputError(
        f"cell {cell_name(row, column)} holds a formula that was never calculated; open the "
        "workbook in a spreadsheet, recalculate all of it and save it"
    )


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise LimitError(
            f"a sheet spans {rows:,} rows and {columns:,} columns, "
            f"past the limit of {MAX_CELLS:,} cells"
        )


class Walker:
    """Hears a document's elements by their names without a prefix, and keeps no tree."""

    text = ""

    def start(self, name: str, attributes: Attributes) -> None:
        pass

    def end(self, name: str) -> None:
        pass

    def _hear(self, text: str) -> None:
        self.text += text[: max(0, 100 - len(self.text))]

    def walk(self, file: IO[bytes], tick: Callable[[], None]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda name, given: self.start(name.rpartition(":")[2], given)
        parser.EndElementHandler = lambda name: self.end(name.rpartition(":")[2])
        parser.CharacterDataHandler = self._hear
        while piece := file.read(_PIECE):
            tick()
            parser.Parse(piece)
        parser.Parse(b"", True)
