"""A user's table of values, which a shuffle rearranges column by column."""

from dataclasses import dataclass

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.floats import Numbers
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

    def sheet(self, rows: Array) -> list[list[Exact | str]]:
        """The header and the rows of the rearranged table."""
        columns: list[list[Exact | str]] = [
            [name, *column] for name, column in zip(self.names, self.rearranged(rows), strict=True)
        ]
        if self.labels:
            columns.insert(0, [self.corner, *(self.labels[k] for k in rows[0])])
        return [list(line) for line in zip(*columns, strict=True)]
