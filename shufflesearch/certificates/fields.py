"""Strict readers for the fields of a certificate's JSON."""

from typing import Any

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array, integers

FORMAT = 1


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
        raise InputError(f"{name} must be a list" + f" of {length} entries" * (length is not None))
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
