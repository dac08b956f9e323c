"""Many numbers in JSON: as a list of exact numbers, or compactly where that would be huge."""

from base64 import b64decode, b64encode
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals, integers, reduced
from shufflesearch.exact.floats import Floats, Numbers, of_floats
from shufflesearch.exact.numbers import MAX_DIGITS, from_json, parse, to_json

_LISTED_FLOATS = 100_000  # a float takes 40 characters and 3 µs as a fraction
_LISTED_INTEGERS = 3_000_000  # as many as format 1 allows


def pack(
    numbers: Numbers, absent: Array | None = None, lists: int = 1, as_held: bool = False
) -> Any:
    """`absent` marks the places that hold no number. So many such `lists` go into one file.

    `as_held` keeps floats floats, so that they have the same enclosures when they are read again.
    """
    data: dict[str, Any]
    if isinstance(numbers, Floats) and (as_held or lists * len(numbers) > _LISTED_FLOATS):
        spelled = numbers.spellings
        if spelled is None:
            data = {"float64": _encode(numbers.nearest, "<f8")}
        else:
            data = {
                "decimals": spelled
                if isinstance(spelled, list)
                else [b" ".join(spelled.tolist()).decode()]
            }
    elif (
        isinstance(numbers, Rationals)
        and lists * len(numbers) > _LISTED_INTEGERS
        and _is_plain(numbers)
    ):
        data = {"int64": _encode(numbers.top, "<i8"), "denominator": int(numbers.bottom[0])}
    else:
        items = [x if isinstance(x, int) else to_json(x) for x in numbers.tolist()]
        for k in np.flatnonzero(absent).tolist() if absent is not None else ():
            items[k] = None
        return items
    return data if absent is None else data | {"absent": _encode(np.packbits(absent), "u1")}


def as_read(numbers: Numbers) -> Numbers:
    """The same numbers, held as `unpack` will hold them. Enclosures and rounding depend on it."""
    if isinstance(numbers, Floats) and numbers.spellings is None:
        numbers = of_floats(numbers.nearest)
    return numbers if isinstance(numbers, Floats) else numbers.in_lowest_terms()


def unpack(name: str, item: object) -> tuple[Numbers, Array]:
    """The inverse of `pack`."""
    if isinstance(item, list):
        if set(map(type, item)) <= {int}:
            return reduced(integers(item), integers([1])), np.zeros(len(item), bool)
        numbers = Rationals.of([0 if x is None else from_json(name, x) for x in item])
        return numbers, np.array([x is None for x in item], bool)
    try:
        if not isinstance(item, dict):
            raise TypeError
        compact = _compact(item)
        absent = np.zeros(len(compact), bool)
        if "absent" in item:
            absent[:] = np.unpackbits(_decode(item["absent"], "u1"))[: len(absent)]
    except InputError:
        raise
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"{name} must be a list of exact numbers, or packed numbers") from None
    return compact, absent


def _compact(item: dict[str, Any]) -> Numbers:
    keys = item.keys() - {"absent"}
    if (
        keys == {"int64", "denominator"}
        and type(item["denominator"]) is int
        and item["denominator"] > 0
    ):
        tops = Rationals.whole(_decode(item["int64"], "<i8")).top
        return reduced(tops, Rationals.of([item["denominator"]]).top)  # within the limit on digits
    if keys == {"float64"} and np.isfinite(floats := _decode(item["float64"], "<f8")).all():
        return of_floats(floats)
    if keys == {"decimals"} and isinstance(rows := item["decimals"], list):
        nearest = np.array([_nearest(row.split()) for row in rows])
        return Floats(nearest.ravel(), rows, nearest.shape[-1])
    raise ValueError


def _nearest(cells: list[str]) -> Array:
    """The floats of these spellings. What is too small or too large for one is refused."""
    try:
        nearest = np.array(cells, float)
    except ValueError:
        nearest = np.zeros(len(cells))
    ordinary = (np.abs(nearest) > 10.0**-MAX_DIGITS) & (np.abs(nearest) < 10.0**MAX_DIGITS)
    for k in np.flatnonzero(~ordinary).tolist():
        if (number := parse(cells[k])) is None:
            raise ValueError
        nearest[k] = number
    return nearest


def _is_plain(numbers: Rationals) -> bool:
    return numbers.top.dtype != object and numbers.bottom.size == 1


def _encode(array: Array, dtype: str) -> str:
    return b64encode(np.ascontiguousarray(array, dtype).data).decode("ascii")


def _decode(text: str, dtype: str) -> Array:
    return np.frombuffer(b64decode(text, validate=True), dtype)
