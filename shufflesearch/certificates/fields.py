"""Strict readers for the fields of a certificate's JSON."""

import re
from collections.abc import Callable
from typing import Any

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array, integers

FORMATS = (1, 2, 3, 4)

_SAFE = 2**53  # JavaScript and jq round the integers past this
_INTEGER = re.compile(r"-?[1-9][0-9]{15,3999}")
_TEXTS = ("objective", "decimals", "float64", "int64", "absent")


def with_format(data: dict[str, Any], oldest: int) -> dict[str, Any]:
    """The certificate in the oldest format that can hold it. From 2 on, wide integers are text."""
    safe = _convert(data, int, lambda x: x if -_SAFE <= x <= _SAFE else str(x))
    return {"format": oldest if safe == data else max(oldest, 2), **safe}


def with_integers(data: dict[str, Any]) -> dict[str, Any]:
    """The inverse of `with_format`, as to integers."""
    if data["format"] == 1:
        return data
    try:
        return _convert(data, str, lambda x: int(x) if _INTEGER.fullmatch(x) else x)
    except RecursionError:
        raise InputError("the certificate is nested too deeply") from None


def _convert(item: Any, kind: type, change: Callable[[Any], Any]) -> Any:
    if isinstance(item, dict):
        return {k: v if k in _TEXTS else _convert(v, kind, change) for k, v in item.items()}
    if not isinstance(item, list):
        return change(item) if type(item) is kind else item
    if set(map(type, item)) == {int} and (kind is str or -_SAFE <= min(item) <= max(item) <= _SAFE):
        return item
    return [_convert(entry, kind, change) for entry in item]


def record(name: str, item: object, required: str, optional: str = "") -> dict[str, Any]:
    """An object with all the required keys and no unknown one, which might mislead a reader."""
    if not isinstance(item, dict):
        raise InputError(f"{name} must be a JSON object")
    for key in required.split():
        if key not in item:
            raise InputError(f"{name} has no {key!r}")
    for key in item.keys() - f"{required} {optional}".split():
        raise InputError(f"{name} has the unknown key {quoted(key)}")
    return item


def listed(name: str, item: object, length: int | None = None) -> list[Any]:
    if not isinstance(item, list) or length not in (None, len(item)):
        size = "" if length is None else f" of {length} entries"
        raise InputError(f"{name} must be a list{size}")
    return item


def integer_list(name: str, item: object, length: int | None = None) -> list[int]:
    entries = listed(name, item, length)
    if not set(map(type, entries)) <= {int}:
        raise InputError(f"{name} must hold integers only")
    return entries


def integer_rows(name: str, item: object, heights: tuple[int, ...], width: int) -> Array:
    rows = listed(name, item)
    if len(rows) not in heights:
        expected = " or ".join(map(str, heights))
        raise InputError(f"{name} must have {expected} rows, not {len(rows)}")
    return integers([integer_list(f"each row of {name}", row, width) for row in rows])


def indices(name: str, item: object, sizes: tuple[int, ...]) -> tuple[int, ...]:
    """Numbers from 1 up to these sizes, as they count from 0."""
    entries = integer_list(name, item, len(sizes))
    if not all(1 <= entry <= size for entry, size in zip(entries, sizes, strict=True)):
        raise InputError(f"the proof's {name} is off the board")
    return tuple(entry - 1 for entry in entries)
