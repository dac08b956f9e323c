"""The survey of a sheet in an xlsx workbook."""

import posixpath
from collections.abc import Callable
from functools import cache
from xml.etree import ElementTree
from zipfile import ZipFile

from shufflesearch.files.workbooks import survey
from shufflesearch.files.workbooks.survey import Attributes, Range, Survey, Walker

WORKBOOK = "xl/workbook.xml"

_TRUE, _FALSE = ("1", "true"), ("0", "false")
_DIGITS = "0123456789"
# XlsxWriter never calculates. In its manual mode it writes this, and no fullCalcOnLoad.
_MANUAL_XLSXWRITER = {"calcId": "124519", "calcMode": "manual", "calcOnSave": "0"}


def survey_sheet(archive: ZipFile, name: str, tick: Callable[[], None]) -> Survey:
    book = ElementTree.fromstring(archive.read(WORKBOOK))
    sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    calculation = next((each.attrib for each in book.iterfind("{*}calcPr")), {})
    walker = _Sheet(leaves_calculation=calculation.get("fullCalcOnLoad") in _TRUE)
    with archive.open(posixpath.normpath(posixpath.join("/xl", target))[1:]) as file:
        walker.walk(file, tick)
    if walker.results == {"0"}:
        if calculation == _MANUAL_XLSXWRITER:
            survey.refuse_formula(*walker.first_formula)
        walker.found.warnings.append(
            "every formula of the sheet has the value 0; if none was calculated, recalculate it"
        )
    if walker.results and calculation.get("calcCompleted") in _FALSE:
        walker.found.warnings.append(
            "the workbook was saved before its calculation was complete, so the values of its "
            "formulas may be stale; recalculate it and save it"
        )
    return walker.found


@cache
def _column(letters: str) -> int:
    return sum((ord(c) - ord("@")) * 26**k for k, c in enumerate(reversed(letters.upper()))) - 1


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column(letters)


class _Sheet(Walker):
    """A writer that `leaves_calculation` to the spreadsheet stores 0 as each formula's value."""

    def __init__(self, leaves_calculation: bool) -> None:
        self.leaves_calculation, self.found = leaves_calculation, Survey()
        self.results: set[str] = set()  # enough of the formulas' values to tell if all are 0
        self.first_formula = 0, 0
        self.row = self.column = -1
        self.height = self.width = 0
        self.kind, self.has_formula = "n", False
        self.value: str | None = None

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            # A cell or a row without a reference follows the one before it.
            place = attributes.get("r")
            self.row, self.column = _place(place) if place else (self.row, self.column + 1)
            self.kind, self.has_formula, self.value = attributes.get("t", "n"), False, None
        elif name in ("v", "is"):
            self.text = ""
        elif name == "f":
            self.has_formula = True
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.found.hidden_rows.append(range(self.row, self.row + 1))
        elif name == "col" and attributes.get("hidden") in _TRUE:
            self.found.hidden_columns.append(
                range(int(attributes["min"]) - 1, int(attributes["max"]))
            )
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            (top, left), (bottom, right) = _place(first), _place(last or first)
            self.found.merged.append(Range(top, left, bottom - top + 1, right - left + 1))

    def end(self, name: str) -> None:
        if name in ("v", "is"):
            self.value = self.text.strip()
        elif name == "c":
            if self.has_formula:
                self._check_formula()
            if self.kind == "e":
                if self.value != survey.MISSING:
                    survey.refuse_error(self.row, self.column, self.value or "")
                self.found.missing.append(Range(self.row, self.column, 1, 1))
            if self.value is not None and (self.row >= self.height or self.column >= self.width):
                self.height = max(self.height, self.row + 1)
                self.width = max(self.width, self.column + 1)
                survey.check_cells(self.height, self.width)

    def _check_formula(self) -> None:
        is_empty_text = self.value == "" and self.kind == "str" and not self.leaves_calculation
        if not (self.value or is_empty_text) or (self.value == "0" and self.leaves_calculation):
            survey.refuse_formula(self.row, self.column)
        if not self.results:
            self.first_formula = self.row, self.column
        if len(self.results) < 2:
            self.results.add(self.value or "")
