"""What each layout's reader returns."""

from __future__ import annotations

from dataclasses import replace
from math import prod
from typing import NamedTuple

from shufflesearch.exact.arrays import Array
from shufflesearch.files.grids.grid import Grid, plural, read_grid
from shufflesearch.files.grids.outline import Outline
from shufflesearch.model.objectives.cost_table import Side, Tensor, cost_table
from shufflesearch.model.objectives.entries import Entries
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_D, max_entries

Shape = tuple[int, ...]


class Table(NamedTuple):
    """A cost table as it was read, before the sense says what its infinities mean.

    With `cells`, it has only the entries at those indices.
    """

    entries: Entries
    shape: Shape
    sides: list[Side]
    read: Read
    cells: Array | None = None

    @property
    def is_full(self) -> bool:
        return self.cells is None and not self.entries.holes.any()

    def warning(self, text: str) -> Table:
        return self._replace(read=self.read + Read(None, (text,)))

    def posed(self, sign: int) -> tuple[Tensor, Read]:
        """`sign` is that of `cost_table`."""
        tensor = cost_table(self.entries, self.shape, sign, self.sides, self.cells)
        if tensor.count == prod(self.shape) or self.read.line is None:
            return tensor, self.read
        count = plural(prod(self.shape) - tensor.count, "entry", "entries")
        return tensor, replace(self.read, line=f"{self.read.line}, {count} forbidden")


def grid_of(found: Outline) -> Grid:
    """With room for a size line beside the most entries that a table may have."""
    return read_grid(found, max_entries() + MAX_D + 1)
