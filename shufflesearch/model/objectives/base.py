"""What an objective is, and the six built-in ones."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.model.objectives.values import Values

_ENTRIES_AT_ONCE = 2**17  # these stay in the cache, and take milliseconds


class Objective(ABC):
    """A function of one column. It is `symmetric` only if the entries' order cannot matter."""

    name: str
    symmetric: bool
    values: Values | None = None
    real = False
    """Whether a value that is not rational has been met."""
    has_order = True
    """Whether the order of the entries means anything, as that of a table's indices does not."""
    is_listed = False
    """Whether it is a cost table that is solved on a list of its allowed entries."""
    short_side: tuple[int, int] | None = None
    """Of a cost table with unequal sides: which is the shortest, and its length."""

    @abstractmethod
    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        """The values of the columns of a d × m array with entries in 0..n−1, and which have one.

        For a value that is not rational, side = 1 gives an upper bound and −1 a lower one.
        """

    def evaluate(self, columns: Array, n: int, side: int = -1) -> Rationals:
        """The values of columns that must all have one."""
        values, allowed = self.partial(columns, n, side)
        if not allowed.all():
            raise InputError(self.fault(columns[:, allowed.argmin()]))
        return values

    def estimates(self, columns: Array, n: int, side: int) -> Array:
        """`partial` in floats, each within a relative 2^−51, and NaN where there is no value."""
        values, allowed = self.partial(columns, n, side)
        return np.where(allowed, values.floats(), np.nan)

    def columns_at_once(self, d: int) -> int:
        """How many columns to evaluate between two looks at the clock."""
        return max(1, _ENTRIES_AT_ONCE // d)

    def effort(self, d: int, n: int, columns: int) -> float:
        """About how many numbers are handled to evaluate so many columns."""
        return d * columns

    def contenders(self, columns: Array, n: int, sign: int) -> Array:
        """Some of the columns, which include any without a value and any of least sign · value."""
        return columns

    def fault(self, column: Array) -> str:
        """Why this column has no value."""
        return f"the column {tuple((column + 1).tolist())} is forbidden"

    def is_padding(self, columns: Array) -> Array:
        """Which columns only take up the indices that unequal sides leave unused."""
        if self.short_side is None:
            return np.zeros(columns.shape[1], bool)
        side, length = self.short_side
        return columns[side] >= length

    def size(self) -> tuple[int, int] | None:
        """d and N, where the objective's own data settle them."""
        return None

    @property
    def oldest_format(self) -> int:
        """The first certificate format whose checker knows all that this objective uses."""
        return 1

    def to_json(self) -> dict[str, Any]:
        """The keys that define the objective in a certificate."""
        return {"objective": self.name}


@dataclass(frozen=True)
class Distance(Objective):
    """One of the paper's objectives. `of` takes the columns of an array of integers or reals."""

    name: str
    symmetric: bool
    formula: str
    of: Callable[[Array], Array] = field(repr=False)

    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        return Rationals.whole(self.of(columns)), np.ones(columns.shape[1], bool)


def _steps(x: Array) -> Array:
    return np.abs(x[1:] - x[:-1])


def _f_min(x: Array) -> Array:
    return _steps(np.sort(x, axis=0)).min(axis=0)


def _f_max(x: Array) -> Array:
    return x.max(axis=0) - x.min(axis=0)


def _f_sum(x: Array) -> Array:
    """Over ordered pairs, the j-th smallest entry is added 2j times and subtracted 2(d−1−j)."""
    d = len(x)
    return (2 * (2 * np.arange(d) - d + 1)[:, None] * np.sort(x, axis=0)).sum(axis=0)


def _g_min(x: Array) -> Array:
    return _steps(x).min(axis=0)


def _g_max(x: Array) -> Array:
    return _steps(x).max(axis=0)


def _g_sum(x: Array) -> Array:
    return _steps(x).sum(axis=0)


BUILT_IN = {
    objective.name: objective
    for objective in (
        Distance("f_min", True, "min(pairs)", _f_min),
        Distance("f_max", True, "max(pairs)", _f_max),
        Distance("f_sum", True, "2*sum(pairs)", _f_sum),
        Distance("g_min", False, "min(steps)", _g_min),
        Distance("g_max", False, "max(steps)", _g_max),
        Distance("g_sum", False, "sum(steps)", _g_sum),
    )
}


def built_in(name: str) -> Distance | None:
    """The built-in objective of that name, in any letter case; `min` is short for `f_min`."""
    name = name.strip().lower()
    return BUILT_IN.get(name) or BUILT_IN.get(f"f_{name}")
