"""Numbers as people and spreadsheets spell them."""

import re
from collections.abc import Iterable

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import Exact, parse

_TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_WIDE = str.maketrans("０１２３４５６７８９．", "0123456789.")
_NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d+|/\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
MARKS = {"point": ".", "comma": ","}


def tidy(text: str) -> str:
    """Typographic minus signs, spaces, apostrophes and full-width digits as their plain kin."""
    return text if text.isascii() else text.translate(_TIDY).translate(_WIDE)


def looks_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(tidy(cell)))


def number(cell: str, mark: str) -> Exact | None:
    """The cell's number, where `mark` is the decimal mark; thousands may be set apart."""
    cell = tidy(cell)
    if len(cell) > 4 and (grouped := _GROUPED[mark].fullmatch(cell)):
        cell = cell.replace(grouped[1], "")
    if mark == ",":
        return None if "." in cell else parse(cell.replace(",", "."))
    return parse(cell)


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
