"""A user's numbers on their way in: from Python, or from the cells of a file."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral

import numpy as np

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.floats import Numbers, of_float, of_floats
from shufflesearch.exact.numbers import Exact, exact, parse

# Why an entry holds no number. 0 says that it holds one.
MISSING, PLUS_INFINITY, MINUS_INFINITY = 1, 2, 3

_MISSING = re.compile(r"[+-]?nan|#?n/?a|<na>|null|none|missing|[-–—−]", re.IGNORECASE)
_INFINITY = re.compile(r"([+−-]?)(?:inf(?:inity)?|∞)", re.IGNORECASE)
# Programs write the largest double, 1.797…e308, for infinity, and round it to any number of digits.
# It is past the limit on digits, so no number that can be read is taken for it.
_LARGEST_DOUBLE = 179 * 10**306, 180 * 10**306
_LONG_NUMBER = re.compile(r"[+−-]?[0-9.,]+e\+?[0-9]{3}|[+−-]?[0-9]{309}(?:[.,]0*)?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Entries:
    """Numbers in row-major order, with 0 in each of the `holes`. `place(k)` names the k-th."""

    numbers: Numbers
    holes: Array
    place: Callable[[int], str]

    def __len__(self) -> int:
        return len(self.holes)

    def select(self, index: Array) -> Entries:
        return Entries(
            self.numbers.select(index), self.holes[index], lambda k: self.place(index[k])
        )

    def complete(self, infinity: str = "") -> Numbers:
        """The numbers, or an error that names the first hole. `infinity` is advice for one."""
        if self.holes.any():
            k = int(np.flatnonzero(self.holes)[0])
            missing = "the cell is empty, or marks a missing number"
            cause = missing if self.holes[k] == MISSING else f"the number is infinite{infinity}"
            raise InputError(f"{self.place(k)}: {cause}")
        return self.numbers


def hole(text: str) -> int:
    """The kind of hole that a text stands for; 0 if it stands for none."""
    if infinite := _INFINITY.fullmatch(text):
        return PLUS_INFINITY if infinite[1] in ("", "+") else MINUS_INFINITY
    if _is_largest_double(text):
        return MINUS_INFINITY if text[0] in "−-" else PLUS_INFINITY
    return MISSING if not text or _MISSING.fullmatch(text) else 0


def _is_largest_double(text: str) -> bool:
    if not _LONG_NUMBER.fullmatch(text):
        return False
    least, most = _LARGEST_DOUBLE
    try:
        return least <= Decimal(text.lstrip("+−-").replace(",", ".")) <= most
    except InvalidOperation:
        return False


def float_holes(array: Array) -> tuple[Array, Array]:
    """The floats with 0 in place of NaN, ±inf and ± the largest double, and the holes."""
    holes = np.zeros(len(array), np.int8)
    infinite = np.float64(_LARGEST_DOUBLE[0])
    if (finite := (-infinite < array) & (array < infinite)).all():
        return array, holes
    holes[~finite] = MISSING
    holes[array >= infinite], holes[array <= -infinite] = PLUS_INFINITY, MINUS_INFINITY
    return np.where(finite, array, 0), holes


def as_exact(entry: object) -> Exact | None:
    """A Python or NumPy number exactly. A float counts as the decimal that it prints as."""
    if isinstance(entry, str):
        return parse(entry.strip())
    if isinstance(entry, Integral | np.bool_) and not isinstance(entry, np.timedelta64):
        return int(entry)
    if isinstance(entry, Fraction):
        return exact(entry)
    if isinstance(entry, np.floating):
        return of_float(entry)
    return parse(str(entry)) if isinstance(entry, float | Decimal) else None


def as_entry(entry: object) -> Exact | None:
    """As `as_exact`, but None for the largest double, which is a `hole`."""
    try:
        return as_exact(entry)
    except LimitError:
        if hole(str(entry).strip()):
            return None
        raise


def entries_of(array: Array) -> Entries:
    """The entries of an array, which may be masked. They are copied, so later edits do no harm."""
    shape = array.shape

    def place(k: int) -> str:
        return f"the entry at ({', '.join(str(i + 1) for i in np.unravel_index(k, shape))})"

    if array.dtype.kind in "mMV":
        raise InputError(f"the array holds {array.dtype}, not plain numbers")
    masked = np.ma.getmask(array)
    flat = np.asarray(np.ma.filled(array, 0)).flatten()
    numbers: Numbers
    if flat.dtype.kind in "biu":
        numbers, holes = Rationals.whole(flat), np.zeros(len(flat), np.int8)
    elif flat.dtype.kind == "f":
        flat, holes = float_holes(flat)
        numbers = of_floats(flat)
    else:
        exacts = [as_entry(entry) for entry in flat]
        holes = np.zeros(len(flat), np.int8)
        for k in (k for k, number in enumerate(exacts) if number is None):
            holes[k] = hole(str(flat[k]).strip())
            if not holes[k]:
                raise InputError(f"{place(k)} is {quoted(str(flat[k]))}, not a number")
        numbers = Rationals.of([number or 0 for number in exacts])
    if masked is not np.ma.nomask:
        holes[masked.ravel()] = MISSING
    return Entries(numbers, holes, place)
