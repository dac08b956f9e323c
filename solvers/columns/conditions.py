"""Side conditions Σ g(column) ≥ least, which the checker can justify and the LP takes as rows."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList


class Measure(Protocol):
    """The function g. It must be hashable, and equal ones share a row of the LP."""

    def of(self, listed: ColumnList, places: Array) -> Array:
        """Its integers for these columns."""


class Condition(NamedTuple):
    g: Measure
    least: int

    def after(self, listed: ColumnList, taken: int) -> "Condition":
        return Condition(self.g, self.least - int(self.g.of(listed, np.array([taken]))[0]))


@dataclass(frozen=True)
class Tally:
    """g is `sign` in the columns of one class, and 0 in the others."""

    kind: int
    sign: int

    def of(self, listed: ColumnList, places: Array) -> Array:
        return np.where(listed.costs.classes[places] == self.kind, self.sign, 0)
