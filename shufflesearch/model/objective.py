"""What an objective is, and the six built-in ones."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.model.values import Values

Tick = Callable[[], None]

_ENTRIES_AT_ONCE = 2**17


class Objective(ABC):
    """A function of one column. It is `symmetric` only if the entries' order cannot matter."""

    name: str
    symmetric: bool
    values: Values | None = None

    @abstractmethod
    def evaluate(self, columns: Array, n: int) -> Rationals:
        """The exact values of the columns of a d × m array with entries in 0..n−1."""

    def tabulate(self, columns: Array, n: int, tick: Tick) -> Rationals:
        """`evaluate` for very many columns: a piece at a time, calling `tick` between pieces."""
        width = max(1, _ENTRIES_AT_ONCE // len(columns))
        parts = []
        for start in range(0, columns.shape[1], width):
            tick()
            parts.append(self.evaluate(columns[:, start : start + width].astype(np.int64), n))
        return Rationals.joined(parts)

    def size(self) -> tuple[int, int] | None:
        """d and N, where the objective's own data settle them."""
        return None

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

    def evaluate(self, columns: Array, n: int) -> Rationals:
        return Rationals.whole(self.of(columns))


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
