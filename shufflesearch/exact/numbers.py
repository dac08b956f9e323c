"""Single exact numbers, and how they are written."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

from shufflesearch.errors import InputError, LimitError, quoted

Exact = int | Fraction

MAX_DIGITS = 300

# Python refuses to convert integers of more than 4,300 digits to and from text.
_WRITTEN_DIGITS = 4000
_UNWRITABLE = 10**_WRITTEN_DIGITS
_JSON = re.compile(rf"-?[0-9]{{1,{_WRITTEN_DIGITS}}}/[1-9][0-9]{{0,{_WRITTEN_DIGITS}}}")
_TEXT = re.compile(r"[+-]?(?:\d+/0*[1-9]\d*|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?)", re.ASCII)


def exact(number: Exact) -> Exact:
    """An int when whole, otherwise the Fraction."""
    if max(abs(number.numerator), number.denominator) >= _UNWRITABLE:
        raise LimitError(f"an exact value is past the limit of {_WRITTEN_DIGITS:,} digits")
    return number.numerator if number.denominator == 1 else number


def to_json(number: Exact | None) -> int | str | None:
    """A JSON integer when whole, else a string.

    >>> to_json(Fraction(30, 2)), to_json(Fraction(15, 49))
    (15, '15/49')
    """
    if number is None:
        return None
    number = exact(number)
    return number if isinstance(number, int) else str(number)


def from_json(name: str, item: object) -> Exact:
    """The inverse of `to_json`. Floats and booleans are not exact numbers."""
    if type(item) is int:
        return item
    if isinstance(item, str) and _JSON.fullmatch(item):
        return exact(Fraction(item))
    raise InputError(f'{name} must be an integer or a fraction such as "1/3", not {quoted(item)}')


def parse(text: str) -> Exact | None:
    """The number that an integer, a decimal or a fraction spells; None for other text.

    >>> parse("3.0"), parse("0.1"), parse("-2/6"), parse("nan")
    (3, Fraction(1, 10), Fraction(-1, 3), None)
    """
    match = _TEXT.fullmatch(text)
    if not match:
        return None
    if len(text) > MAX_DIGITS or abs(int(match[1] or 0)) > MAX_DIGITS - len(text):
        raise LimitError(f"{quoted(text)} is past the limit of {MAX_DIGITS} digits")
    return int(text) if text.isdigit() else exact(Fraction(text))


def to_text(number: Exact) -> str:
    """A decimal where one is exact, else a fraction.

    >>> to_text(Fraction(-5, 4)), to_text(Fraction(1, 3))
    ('-1.25', '1/3')
    """
    for places in range(1, 31) if number.denominator > 1 else ():
        if 10**places % number.denominator == 0:
            digits = str(abs(number * 10**places)).zfill(places + 1)
            return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}"
    return str(number)


def approximate(number: Exact, digits: int = 6) -> str:
    """A rounded decimal for the eye, of a number of any size.

    >>> approximate(Fraction(15, 49)), approximate(10**500)
    ('0.306122', '1.00000e+500')
    """
    return format(Context(prec=digits).divide(number.numerator, number.denominator), "g")


def directed(number: Exact, side: int, digits: int) -> str:
    """A decimal that is no less than the number for side = 1, and no greater for −1.

    >>> directed(Fraction(1, 3), 1, 3), directed(Fraction(2, 3), -1, 3)
    ('0.334', '0.666')
    """
    context = Context(prec=digits, rounding=ROUND_CEILING if side > 0 else ROUND_FLOOR)
    return format(context.divide(number.numerator, number.denominator), "g")


def brief(number: Exact) -> str:
    """`to_text`, or an approximation where that is long."""
    text = to_text(number)
    short = len(text) < (25 if number.denominator == 1 else 13)
    return text if short else f"≈{approximate(number, 12 if number.denominator == 1 else 7)}"
