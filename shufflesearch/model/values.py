"""A user's table of values, which a shuffle rearranges column by column."""

from dataclasses import dataclass

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact


@dataclass(frozen=True)
class Values:
    """d named variables with N values each. Row labels, headed by `corner`, follow the first."""

    variables: list[list[Exact]]
    names: list[str]
    labels: list[str] | None = None
    corner: str = ""

    def rearranged(self, rows: Array) -> list[list[Exact]]:
        pairs = zip(self.variables, rows.tolist(), strict=True)
        return [[variable[k] for k in row] for variable, row in pairs]

    def sheet(self, rows: Array) -> list[list[Exact | str]]:
        """The header and the rows of the rearranged table."""
        columns: list[list[Exact | str]] = [
            [name, *column] for name, column in zip(self.names, self.rearranged(rows), strict=True)
        ]
        if self.labels:
            columns.insert(0, [self.corner, *(self.labels[k] for k in rows[0])])
        return [list(line) for line in zip(*columns, strict=True)]
