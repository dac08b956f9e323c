"""A row of units below a header."""

import re

from shufflesearch.files.grids.numbers import CURRENCY

_MULTIPLE = r"(?:['’]?000s?|[kKmMT]|mn|[mM]io\.?|bn|[tT]sd\.?|(?:thousand|million|billion)s?)"
_MEASURE = (
    r"(?:[kcmµ]?[mg]|[mµ]?s|sec(?:onds)?|min(?:utes)?|h|hrs?|hours|days|t|tonnes|l|mi|miles|ft|lb"
    r"|[kMG]?Wh?|°[CF]|%|bps?|units?|pcs|count|euros?|dollars|[dmyDMY]{2,4}(?:[-./][dmyDMY]{2,4})+)"
)
_UNIT = re.compile(
    rf"\[\D*\]|\(\D*\)|[uU]nits?:?|{_MULTIPLE}|(?:in )?(?:(?:{_MULTIPLE}|1[,.' ]?000(?= ))? ?"
    rf"{CURRENCY.pattern} ?{_MULTIPLE}?|{_MEASURE}(?:[²³]|/{_MEASURE})?)"
)
_THOUSAND = re.compile(r"1[,.' ]?000 .*")


def are_units(cells: list[str], next_row: list[str]) -> bool:
    """1000 EUR is a unit only where the next row has no currency, and else an amount."""
    named = [cell for cell in cells if cell not in ("", "-", "–")]
    if not named or not all(_UNIT.fullmatch(cell) and cell != "000" for cell in named):
        return False
    return not (any(map(_THOUSAND.fullmatch, named)) and any(map(CURRENCY.search, next_row)))
