"""Numbers that are kept as floats until their exact values are asked for.

A float counts as the decimal that it prints as, and a number from a file as the decimal that
stands there. Converting millions takes seconds, and most are never needed exactly.
"""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.numbers import Exact, parse

_SAFE_DIGITS = 15  # two decimals of so many digits never share a float
_FEW_PLACES = 6  # prices and measurements; longer decimals seldom tie, so gain nothing
_ORDINARY = 1e270  # between this and its inverse, no float passes the limit on digits
_TRIAL = 1000  # entries that are tried first, to spare the rest


@dataclass(frozen=True, eq=False)
class Floats:
    """`nearest` has the float nearest to each number.

    Where `spellings` are given, they are the numbers: `width` in each string, between spaces.
    """

    nearest: Array
    spellings: list[str] | None = None
    width: int = 1

    def __len__(self) -> int:
        return len(self.nearest)

    def floats(self) -> Array:
        return self.nearest

    def take(self, index: Array) -> Rationals:
        index, repeats = np.unique(index, return_inverse=True)
        # Cells such as NaN and inf hold the placeholder 0, and nothing else is nearest to 0.
        pairs = zip(self.nearest[index].tolist(), self._texts(index), strict=True)
        ratios = [_ratio(text) if nearest else (0, 1) for nearest, text in pairs]
        return Rationals.of_ratios(ratios).take(repeats)

    def tolist(self) -> list[Exact]:
        return self.take(np.arange(len(self))).tolist()

    def select(self, index: Array) -> Floats:
        """These entries, still unconverted."""
        return Floats(self.nearest[index], self.spellings and self._texts(index))

    def _texts(self, index: Array) -> list[str]:
        if self.spellings is None:
            return list(map(repr, self.nearest[index].tolist()))
        rows, places = np.divmod(index, self.width)
        if self.width == 1:
            return [self.spellings[row] for row in rows.tolist()]
        texts, last, cells = [], -1, []
        for row, place in zip(rows.tolist(), places.tolist(), strict=True):
            if row != last:
                last, cells = row, self.spellings[row].split()
            texts.append(cells[place])
        return texts


Numbers = Rationals | Floats


def _ratio(text: str) -> tuple[int, int]:
    top, _, bottom = text.partition("/")
    return (int(top), int(bottom)) if bottom else Decimal(text).as_integer_ratio()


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
    plain = (np.abs(wide[left]) > 1e-13) & (np.abs(np.frexp(wide[left])[0]) != 0.5)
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
