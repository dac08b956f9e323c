"""A user's table of values, which a shuffle rearranges column by column."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.floats import Floats, Numbers
from shufflesearch.exact.numbers import Exact


@dataclass(frozen=True, eq=False)
class Values:
    """d named variables with N values each. Row labels, headed by `corner`, follow the first."""

    numbers: list[Numbers]
    names: list[str]
    labels: list[str] | None = None
    corner: str = ""

    @property
    def variables(self) -> list[list[Exact]]:
        return [variable.tolist() for variable in self.numbers]

    def rearranged(self, rows: Array) -> list[list[Exact]]:
        return [
            variable.take(row).tolist() for variable, row in zip(self.numbers, rows, strict=True)
        ]

    def sheet(self, rows: Array) -> list[list[Any]]:
        """The header and the rows of the rearranged table. Long decimals are left unconverted."""
        columns: list[list[Any]] = [
            [name, *_cells(variable, row)]
            for name, variable, row in zip(self.names, self.numbers, rows, strict=True)
        ]
        if self.labels:
            columns.insert(0, [self.corner, *(self.labels[k] for k in rows[0])])
        return [list(line) for line in zip(*columns, strict=True)]


def _cells(variable: Numbers, row: Array) -> list[Any]:
    if isinstance(variable, Floats) and variable.spellings is None:
        return variable.nearest[row].tolist()
    if isinstance(variable, Floats):
        return [Fraction(text) if "/" in text else Decimal(text) for text in variable.texts(row)]
    return variable.take(row).tolist()
