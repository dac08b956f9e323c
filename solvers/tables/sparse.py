"""Linear assignment on a list of entries with whole costs, and its prices by shortest paths."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.base import Tick
from shufflesearch.model.sizes import max_entries
from shufflesearch.solvers.core import assignment
from shufflesearch.solvers.core.processes import first_of, interruptibly
from shufflesearch.solvers.tables.libraries import by_flow, by_paths

_SMALL_MATRIX = 250_000  # cells; filling them all takes a millisecond
_DENSE = 0.05  # with this share of all cells, a matrix is solved sooner than a flow
_NEARLY_SQUARE = 1.5  # up to this ratio of the sides, the methods for squares are the quickest
_FEW_ROWS = 1000  # their flow ends before a process would have started

Prices = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class Bipartite:
    """Entries (a, b) in the order of their rows a. There are no more rows than columns.

    Prices have u[a] + v[b] ≤ cost, with equality in the assignment, and v ≤ 0, with equality in
    the columns that stay out.
    """

    a: Array
    b: Array
    height: int
    width: int

    def only(self, kept: Array) -> "Bipartite":
        return Bipartite(self.a[kept], self.b[kept], self.height, self.width)

    def places(self, partner: Array) -> Array:
        return np.flatnonzero(partner[self.a] == self.b)

    @property
    def _is_matrix(self) -> bool:
        cells = self.height * self.width
        return cells <= _SMALL_MATRIX or (len(self.a) >= _DENSE * cells and cells <= max_entries())

    @property
    def bits(self) -> int:
        """Of the costs that `assign` can take. A flow multiplies its paths' costs by its nodes."""
        if self._is_matrix:
            return assignment.exact_bits(self.width if self._is_square else self.height) - 2
        return 60 - (2 * self.height).bit_length() - (self.height + self.width).bit_length()

    @property
    def price_bits(self) -> int:
        """Of the costs that `prices` can take."""
        return 48 - max(0, self.height.bit_length() - 12)

    @property
    def _is_square(self) -> bool:
        return self.width <= _NEARLY_SQUARE * self.height

    def assign(self, costs: Array, tick: Tick) -> tuple[Array, Prices]:
        """Each row's column in a cheapest assignment, which must exist, and its prices."""
        if self._is_matrix and self._is_square:
            return self._in_a_square(costs, tick)
        if self._is_matrix:
            matrix = np.full((self.height, self.width), np.inf)
            matrix[self.a, self.b] = costs
            _, partner = interruptibly(partial(linear_sum_assignment, matrix), tick)
        else:
            task = self.a, self.b, costs, self.height, self.width
            if self.height <= _FEW_ROWS:
                partner = by_flow(*task)
            else:
                # The flow comes last, as the one that always ends.
                partner = first_of([partial(by_paths, *task), partial(by_flow, *task)], tick)
        if (prices := self.prices(costs, partner, tick, self.height + 1)) is None:
            raise SolverError("the assignment is not the cheapest")
        return partner, prices

    def _in_a_square(self, costs: Array, tick: Tick) -> tuple[Array, Prices]:
        """Rows of zeros take the columns that stay out, whose prices are then the greatest."""
        matrix = np.zeros((self.width, self.width))
        matrix[: self.height] = np.inf
        matrix[self.a, self.b] = costs
        u, v = assignment.fair_prices(matrix, tick)
        partner, more_u, more_v = assignment.assign(matrix, tick)
        u, v = (u + more_u).astype(np.int64), (v + more_v).astype(np.int64)
        return partner[: self.height], (u[: self.height] + v.max(), v - v.max())

    @cached_property
    def _starts(self) -> Array:
        return self.a.searchsorted(np.arange(self.height + 1, dtype=self.a.dtype))

    def prices(self, costs: Array, partner: Array, tick: Tick, rounds: int) -> Prices | None:
        """By Bellman and Ford. None if they show a cheaper assignment, or the rounds run out."""
        own, v = costs[self.places(partner)], np.zeros(self.width, np.int64)
        owner = np.full(self.width, -1)
        owner[partner] = rows = np.arange(self.height)
        places: Array | slice = slice(None)
        for _ in range(rounds):
            tick()
            lengths = self._starts[rows + 1] - self._starts[rows]
            if len(rows) < self.height or not isinstance(places, slice):
                places = np.repeat(self._starts[rows + 1] - lengths.cumsum(), lengths)
                places += np.arange(len(places))
            # A column's price must fall until it tempts none of these rows.
            most, b = (
                costs[places] - np.repeat(own[rows] - v[partner[rows]], lengths),
                self.b[places],
            )
            is_tempting = most < v[b]
            if not is_tempting.any():
                return own - v[partner], v
            np.minimum.at(v, b[is_tempting], most[is_tempting])
            if (rows := np.unique(owner[b[is_tempting]]))[0] < 0:
                return None
        return None
