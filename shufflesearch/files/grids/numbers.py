"""Numbers as people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from fractions import Fraction

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import Exact, exact
from shufflesearch.model.objectives.entries import as_entry

_TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_WIDE = str.maketrans("０１２３４５６７８９．", "0123456789.")
_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d+|/\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥₹₽₩₪₺₴฿]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|CZK|BRL"
    r"|kr\.?|zł|Kč|Fr\.)"
)
CURRENCY = re.compile(_CURRENCY)
# Accountants put a negative amount in brackets, and write a dash for zero.
_AMOUNTS = (
    re.compile(rf"(?P<sign>[+-]?) ?{_CURRENCY} *(?P<digits>[+-]?[\d.,][\d.,' ]*|-)"),
    re.compile(rf"(?P<sign>)(?P<digits>[+-]?[\d.,][\d.,' ]*?|-) *{_CURRENCY}"),
    re.compile(
        rf"(?=.*{_CURRENCY}){_CURRENCY}? *(?P<sign>\()"
        rf"{_CURRENCY}? *(?P<digits>[\d.,' ]+?) *{_CURRENCY}?\)"
    ),
)
DATE = re.compile(
    r"(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.]) ?\d\d?\2 ?\d\d(?:\d\d)?|\d{4}-\d\d)(?:[T ]\d\d?:.*)?"
    r"|\d\d?:\d\d(?::[\d.]+)?"
)
"""A date or a time of day that can be no number."""
MARKS = {"point": ".", "comma": ","}


def tidy(text: str) -> str:
    """Typographic minus signs, spaces, apostrophes and full-width digits as their plain kin."""
    return text if text.isascii() else text.translate(_TIDY).translate(_WIDE)


def looks_numeric(cell: str) -> bool:
    if DATE.fullmatch(cell):
        return False
    return bool(_NUMERIC.fullmatch(cell) or _NUMERIC.fullmatch(_bare(cell)[0]))


def _bare(cell: str) -> tuple[str, Exact]:
    """The cell without a currency or a per cent sign, and the factor that goes with that."""
    cell = tidy(cell).removeprefix("'")  # an apostrophe keeps a fraction from becoming a date
    if cell.endswith("%"):
        return cell[:-1].rstrip(), Fraction(1, 100)
    if not (cell[:1].isdigit() and cell[-1].isdigit()):
        for pattern in _AMOUNTS:
            if amount := pattern.fullmatch(cell):
                digits = "0" if amount["digits"] == "-" else amount["digits"]
                return digits, -1 if amount["sign"] in ("-", "(") else 1
    return cell, 1


def number(cell: str, mark: str) -> Exact | None:
    """The cell's number, where `mark` is the decimal mark; thousands may be set apart."""
    cell, factor = _bare(cell)
    if len(cell) > 4 and (grouped := _GROUPED[mark].fullmatch(cell)):
        cell = cell.replace(grouped[1], "")
    if mark == "," and "." in cell:
        return None
    value = as_entry(cell.replace(mark, "."))
    return value if value is None or factor == 1 else exact(value * factor)


def decimal_mark(cells: Iterable[tuple[int, str]], given: str | None, points_group: bool) -> str:
    """The decimal mark of a file, from its (line, cell) pairs, unless "point" or "comma" is given.

    The first cell that only one mark can explain settles it. 1,234 alone settles nothing, and
    nor does 1.234 if `points_group`, that is, if the file's form suggests decimal commas.
    """
    if given is not None:
        if given not in MARKS:
            raise InputError(f"the decimal mark is 'point' or 'comma', not {quoted(given)}")
        return MARKS[given]
    doubtful = None
    for line, cell in cells:
        if "," in cell or "." in cell:
            readings = {mark: number(cell, mark) for mark in ".,"}
            possible = [mark for mark, reading in readings.items() if reading is not None]
            if len(possible) == 1:
                return possible[0]
            if possible and "," in cell and cell.lstrip("-(").startswith(("$", "£")):
                return "."
            if possible and not doubtful and ("," in cell or points_group):
                doubtful = line, cell
    if doubtful:
        raise InputError(
            f"line {doubtful[0]}: {quoted(doubtful[1])} could have decimals or thousands; remove "
            "thousands separators, or for a table give --decimal point or --decimal comma"
        )
    return "."


def cell_fault(cell: str) -> str:
    return f"{quoted(cell)} is not a number" if cell else "the cell is empty"
