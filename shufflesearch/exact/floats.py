"""Numbers that are kept as floats until their exact values are asked for.

A float counts as the decimal that it prints as, and a number from a file as the decimal that
stands there. Converting millions takes seconds, and most are never needed exactly.
"""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals, integers
from shufflesearch.exact.numbers import Exact, parse

_SAFE_DIGITS = 15  # two decimals of so many digits never share a float
_FEW_PLACES = 6  # prices and measurements; longer decimals seldom tie, so gain nothing
_ORDINARY = 1e270  # between this and its inverse, no float passes the limit on digits
_SHARED_PLACES = 60  # one denominator makes sums quick, unless a tiny number makes it huge
_AT_ONCE = 2**16
_TRIAL = 1000  # entries that are tried first, to spare the rest


@dataclass(frozen=True, eq=False)
class Floats:
    """`nearest` has the float nearest to each number.

    Where `spellings` are given, they are the numbers: a list of rows with `width` numbers between
    spaces, or an array with each number's bytes.
    """

    nearest: Array
    spellings: list[str] | Array | None = None
    width: int = 1

    def __len__(self) -> int:
        return len(self.nearest)

    def floats(self) -> Array:
        return self.nearest

    def take(self, index: Array) -> Rationals:
        if (
            self.spellings is None
            and (quick := _shortest_decimals(self.nearest[index])) is not None
        ):
            return quick
        index, repeats = np.unique(index, return_inverse=True)
        # Cells such as NaN and inf hold the placeholder 0, and nothing else is nearest to 0.
        pairs = zip(self.nearest[index].tolist(), self.texts(index), strict=True)
        each = Rationals.of_ratios([_ratio(text) if nearest else (0, 1) for nearest, text in pairs])
        return (each.over_one_denominator(10**_SHARED_PLACES) or each).take(repeats)

    def tolist(self) -> list[Exact]:
        return self.take(np.arange(len(self))).tolist()

    def select(self, index: Array) -> Floats:
        """These entries, still unconverted."""
        return Floats(self.nearest[index], None if self.spellings is None else self._cells[index])

    @cached_property
    def _cells(self) -> Array:
        if not isinstance(self.spellings, list):
            return np.asarray(self.spellings)
        starts = range(0, len(self.spellings), step := max(1, _AT_ONCE // self.width))
        return np.concatenate(
            [np.array(" ".join(self.spellings[k : k + step]).split(), "S") for k in starts]
        )

    def texts(self, index: Array) -> list[str]:
        if self.spellings is None:
            return list(map(repr, self.nearest[index].tolist()))
        if not isinstance(self.spellings, list):
            return self.spellings[index].astype(str).tolist()
        texts, last, cells = [], -1, []
        for row, place in zip(
            *(part.tolist() for part in np.divmod(index, self.width)), strict=True
        ):
            if row != last:
                last, cells = row, self.spellings[row].split()
            texts.append(cells[place])
        return texts


Numbers = Rationals | Floats


def _ratio(text: str) -> tuple[int, int]:
    top, _, bottom = text.partition("/")
    return (int(top), int(bottom)) if bottom else Decimal(text).as_integer_ratio()


def are_equal(a: Numbers, b: Numbers) -> bool:
    if not np.array_equal(a.floats(), b.floats()):
        return False
    if isinstance(a, Floats) and isinstance(b, Floats) and np.array_equal(a._cells, b._cells):
        return True
    return not (a.take(np.arange(len(a))) - b.take(np.arange(len(b)))).top.any()


def _shortest_decimals(floats: Array) -> Rationals | None:
    """What `repr` prints, for many floats at once; None where that would gain nothing.

    That is the nearest decimal of 15, 16 or 17 digits, whichever first lies within half the
    spacing of floats. Dekker's product gives x·10^k exactly, as a sum of two floats.
    """
    if len(floats) < _TRIAL:
        return None
    sizes = np.abs(floats)
    left = np.flatnonzero((sizes > 1e-6) & (sizes < 1e14) & (np.frexp(sizes)[0] != 0.5))
    digits, places = np.zeros((2, len(floats)), np.int64)
    found = floats == 0
    for length in (15, 16, 17):
        x = sizes[left]
        k = length - _POWERS.searchsorted(x, "right") + 6
        scale = _POWERS[k + 6]
        (a, b), (c, d), high = _halves(x), _halves(scale), x * scale
        low = (high - np.rint(high)) + (b * d - (((high - a * c) - b * c) - a * d))
        miss, room = np.abs(low - np.rint(low)), np.spacing(x) / 2 * scale
        clear = (np.abs(miss - room) > _DOUBT) & (miss < 0.5 - _DOUBT)
        fits = clear & (miss < room)
        digits[left[fits]] = np.rint(high[fits]).astype(np.int64) + np.rint(low[fits]).astype(
            np.int64
        )
        places[left[fits]], found[left[fits]] = k[fits], True
        left = left[clear & ~fits]
    for place in np.flatnonzero(~found).tolist():
        _, figures, exponent = Decimal(repr(float(sizes[place]))).as_tuple()
        digits[place], places[place] = int("".join(map(str, figures))), -int(exponent)
    most = max(int(places.max()), 0)
    if most - places.min() > _SHARED_PLACES:
        return None
    powers = np.array([10**k for k in range(most - places.min() + 1)], object)
    return Rationals(
        np.where(floats < 0, -digits, digits) * powers[most - places], integers([10**most])
    )


_POWERS = np.array([float(f"1e{k}") for k in range(-6, 23)])
_DOUBT = 1e-9  # far above the error of the one rounded sum


def _halves(x: Array) -> tuple[Array, Array]:
    """x as two floats of 26 bits each."""
    spread = x * (2**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def of_floats(array: Array) -> Numbers:
    """A flat array of finite floats of any width. A whole float32 stays itself."""
    if array.dtype.itemsize > 8:
        texts = (np.format_float_scientific(x, unique=True) for x in array)
        return Rationals.of([parse(text) or 0 for text in texts])
    if array.dtype.itemsize < 8:
        if np.abs(array).max(initial=0).item() >= 2**53:
            return Rationals.of([of_float(x) or 0 for x in array])
        array = _widened(array)
    size = max(array.max(initial=0), -array.min(initial=0))
    for places in range(_FEW_PLACES + 1):
        scale = 10**places
        if size >= (10**_SAFE_DIGITS / scale if places else 2**53):
            break
        if all((np.rint(part * scale) / scale == part).all() for part in (array[:_TRIAL], array)):
            return Rationals(np.rint(array * scale).astype(np.int64), np.array([scale]))
    tiny = array[(array < 1 / _ORDINARY) & (array > -1 / _ORDINARY)]
    for extreme in [float(size), *np.unique(tiny).tolist()]:
        parse(repr(extreme))  # raises past the limit on digits
    return Floats(array)


def of_float(number: np.floating) -> Exact | None:
    """One NumPy float, whatever the print options; None if it is not finite."""
    if number.dtype.itemsize < 8 and np.isfinite(number) and not number % 1:
        return int(number)
    return parse(np.format_float_scientific(number, unique=True))


def _widened(narrow: Array) -> Array:
    """For each float32 or float16, the float64 that prints as the same decimal."""
    wide = narrow.astype(np.float64)
    left = np.flatnonzero(wide % 1)
    # Powers of ten are exact up to 10^22, and at a power of two the nearest decimal can fail.
    # A subnormal number has fewer digits than its type promises.
    least = max(1e-13, float(np.finfo(narrow.dtype).tiny))
    plain = (np.abs(wide[left]) > least) & (np.abs(np.frexp(wide[left])[0]) != 0.5)
    odd, left = [left[~plain]], left[plain]
    for digits in range(np.finfo(narrow.dtype).precision, 10):
        scale = 10.0 ** np.maximum(digits - 1 - np.floor(np.log10(np.abs(wide[left]))), 0)
        scaled = wide[left] * scale
        decimal = np.rint(scaled) / scale
        same, tied = decimal.astype(narrow.dtype) == narrow[left], scaled % 1 == 0.5
        wide[left[same & ~tied]] = decimal[same & ~tied]
        odd.append(left[same & tied])
        left = left[~same]
    rest = np.concatenate([*odd, left])
    different, repeats = np.unique(narrow[rest], return_inverse=True)
    wide[rest] = np.array([float(of_float(x) or 0) for x in different])[repeats]
    return wide
