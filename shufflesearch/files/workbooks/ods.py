"""The survey of a sheet in an ods workbook."""

import re
from collections.abc import Callable
from zipfile import ZipFile

from shufflesearch.files.workbooks import survey
from shufflesearch.files.workbooks.survey import Attributes, Range, Survey, Walker

CONTENT = "content.xml"

_CELLS = ("table-cell", "covered-table-cell")
_VALUES = ("value", "date-value", "time-value", "boolean-value")
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
# No number is shown like this, so here the name of an error may be in any language.
_ERROR_FOR_NUMBER = re.compile(r"#[¡¿]?[^\W\d].*|(?:Err|Error|Fehler) ?: ?\d+")


def survey_sheet(archive: ZipFile, name: str | None, tick: Callable[[], None]) -> Survey:
    """Every sheet's size is checked, since the library unfolds them all."""
    walker = _Book(name)
    with archive.open(CONTENT) as file:
        walker.walk(file, tick)
    # The format stores both as durations, and only a style shows one as a time of day.
    walker.found.times_are_durations = walker.clock_styles != {True}
    return walker.found


class _Book(Walker):
    def __init__(self, wanted: str | None) -> None:
        self.wanted, self.is_wanted, self.found = wanted, False, Survey()
        self.row = self.column = self.width = 0
        self.rows = 1  # for which the row in hand stands
        self.cell: Attributes = {}
        self.is_error = False
        self.depth = self.cell_depth = 0
        self.shown: str | None = None  # the cell's own paragraph, not that of a note or a drawing
        self.clock_styles: set[bool] = set()  # whether a style of times starts again at 24 hours

    def start(self, name: str, attributes: Attributes) -> None:
        self.depth += 1
        own = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        is_hidden = self.is_wanted and own.get("visibility") in ("collapse", "filter")
        if name in _CELLS:
            self.cell, self.cell_depth, self.shown = own, self.depth, None
            kinds = [value for key, value in attributes.items() if key.endswith(":value-type")]
            self.is_error = "error" in kinds
        elif name == "p":
            self.text = ""
        elif name == "time-style":
            self.clock_styles.add(own.get("truncate-on-overflow") != "false")
        elif name == "table-row":
            self.column, self.rows = 0, int(own.get("number-rows-repeated", 1))
            if is_hidden:
                self.found.hidden_rows.append(range(self.row, self.row + self.rows))
        elif name == "table-column":
            start = self.column
            self.column += int(own.get("number-columns-repeated", 1))
            if is_hidden:
                self.found.hidden_columns.append(range(start, self.column))
        elif name == "table":
            self.is_wanted = own.get("name") == self.wanted
            self.row = self.column = self.width = 0

    def end(self, name: str) -> None:
        self.depth -= 1
        if name == "p" and self.depth == self.cell_depth:
            self.shown = (self.shown or "") + self.text.strip()
        elif name == "table-row":
            self.row += self.rows
        elif name in _CELLS:
            if self.is_wanted and name == "table-cell":
                self._check_cell()
            self.column += int(self.cell.get("number-columns-repeated", 1))
            if "value-type" in self.cell:
                self.width = max(self.width, self.column)
                survey.check_cells(self.row + self.rows, self.width)

    def _check_cell(self) -> None:
        cell, shown = self.cell, self.shown or ""
        if is_error := self._holds_error(shown):
            if shown != survey.MISSING:
                survey.refuse_error(self.row, self.column, shown)
            repeats = int(cell.get("number-columns-repeated", 1))
            self.found.missing.append(Range(self.row, self.column, self.rows, repeats))
        has_value = cell.get("value-type") == "string" or any(key in cell for key in _VALUES)
        # LibreOffice marks a formula that gave empty text by nothing but an empty paragraph.
        is_empty_text = self.shown == "" and "value-type" not in cell
        if "formula" in cell and not (has_value or is_error or is_empty_text):
            survey.refuse_formula(self.row, self.column)
        height, width = (int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            # A row that is repeated repeats its merged cells.
            self.found.merged.append(Range(self.row, self.column, max(height, self.rows), width))

    def _holds_error(self, shown: str) -> bool:
        """Some programs store an error as the number 0, and give its name only as the text."""
        if self.is_error or ("formula" in self.cell and _ERROR.fullmatch(shown)):
            return True
        is_number = any(key in self.cell for key in _VALUES)
        return is_number and bool(_ERROR_FOR_NUMBER.fullmatch(shown))
