"""An objective given by its value in every column, and the ways to make one from Python."""

import inspect
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.numbers import Exact, exact, parse, to_json
from shufflesearch.model.objective import Objective
from shufflesearch.model.sizes import check_board, check_columns


class Tensor(Objective):
    """N^d entries in row-major order; the first index is σ_1."""

    name = "tensor"
    symmetric = False

    def __init__(self, entries: Rationals, d: int, n: int) -> None:
        check_columns(*check_board(d, n), multisets=False)
        if len(entries.top) != n**d:
            raise InputError(f"d = {d}, N = {n} needs {n**d:,} entries, not {len(entries.top):,}")
        self.entries, self.d, self.n = entries, d, n

    def evaluate(self, columns: Array, n: int) -> Rationals:
        return self.entries.take(n ** np.arange(self.d)[::-1] @ columns)

    def size(self) -> tuple[int, int]:
        return self.d, self.n

    def to_json(self) -> dict[str, Any]:
        entries = [x if isinstance(x, int) else to_json(x) for x in self.entries.tolist()]
        return super().to_json() | {"tensor": entries}


def as_exact(entry: object) -> Exact | None:
    """A Python or NumPy number exactly. A float counts as the decimal that it prints as."""
    if isinstance(entry, Integral):
        return int(entry)
    if isinstance(entry, Fraction):
        return exact(entry)
    return (
        parse(str(entry).strip())
        if isinstance(entry, float | np.floating | Decimal | str)
        else None
    )


def exact_entries(array: Array) -> Rationals:
    """The entries in row-major order, or an error that names the first that is no number."""
    flat = array.ravel()
    whole_floats = (
        flat.dtype == np.float64 and (np.abs(flat) < 2**53).all() and not (flat % 1).any()
    )
    if flat.dtype.kind in "biu" or whole_floats:
        return Rationals.whole(flat)
    numbers = []
    for k, entry in enumerate(flat):
        if (number := as_exact(entry)) is None:
            place = ", ".join(str(index + 1) for index in np.unravel_index(k, array.shape))
            raise InputError(f"the entry at ({place}) is {quoted(str(entry))}, not a finite number")
        numbers.append(number)
    return Rationals.of(numbers)


def tensor_of_array(array: Array) -> Tensor:
    if array.ndim < 2 or len(set(array.shape)) > 1:
        raise InputError(
            f"a cost table has d ≥ 2 indices of one size N, not the shape {array.shape}"
        )
    check_columns(*check_board(array.ndim, len(array)), multisets=False)
    return Tensor(exact_entries(array), array.ndim, len(array))


def tensor_of_function(function: Callable[..., Any], d: int, n: int) -> Tensor:
    """Tabulate f(x) for an m × d array x of values 1..N, or f(x1, ..., xd) for d arrays."""
    d, n = check_board(d, n)
    check_columns(d, n, multisets=False)
    columns = np.arange(n**d)[:, None] // n ** np.arange(d)[::-1] % n + 1
    try:
        inspect.signature(function).bind(columns)
        spread = False
    except (TypeError, ValueError):
        spread = True

    def call(x: Array) -> Array:
        return np.asarray(function(*x.T) if spread else function(x))

    values = call(columns.copy())
    if values.shape != (n**d,):
        raise InputError(
            f"the function must return one value for each of the {n**d:,} rows of its "
            f"{n**d:,} × {d} argument, not the shape {values.shape}"
        )
    if values.dtype.kind in "iu" and _has_wrapped(call, columns, values):
        raise InputError("the function overflows 64-bit integers; compute with x.astype(object)")
    return Tensor(exact_entries(values), d, n)


def _has_wrapped(call: Callable[[Array], Array], columns: Array, values: Array) -> bool:
    """Whether the function gives far other values in floating point, where it can be run so."""
    try:
        with np.errstate(all="ignore"):
            return bool((np.abs(call(columns.astype(float)) - values) > 2**62).any())
    except (TypeError, ValueError, IndexError):
        return False
