"""Linear assignment on a list of entries with whole costs, and its duals by shortest paths."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.sizes import max_entries
from shufflesearch.solvers.core import assignment
from shufflesearch.solvers.core.matching import largest_matching
from shufflesearch.solvers.core.meter import SLOW, Meter
from shufflesearch.solvers.core.processes import first_of
from shufflesearch.solvers.tables.libraries import by_flow, by_paths

_SMALL_MATRIX = 250_000  # cells; filling them all takes a millisecond
_DENSE = 0.05  # with this share of all cells, a matrix is solved sooner than a flow
_NEARLY_SQUARE = 1.5  # up to this ratio of the sides, the methods for squares are the quickest
_FEW_ROWS = 1000  # their flow ends before a process would have started

Prices = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class Bipartite:
    """Entries (a, b) in the order of their rows a. There are no more rows than columns.

    Duals have u[a] + v[b] ≤ cost, with equality in the assignment, and v ≤ 0, with equality in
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
    def dual_bits(self) -> int:
        """Of the costs that `duals` can take."""
        return 48 - max(0, self.height.bit_length() - 12)

    @property
    def _is_square(self) -> bool:
        return self.width <= _NEARLY_SQUARE * self.height

    def assign(self, costs: Array, meter: Meter) -> tuple[Array, Prices]:
        """Each row's column in a cheapest assignment, which must exist, and its duals."""
        if self._is_matrix and self._is_square:
            return self._in_a_square(costs, meter)
        task = self.a, self.b, costs, self.height, self.width
        is_raced = not self._is_matrix and self.height > _FEW_ROWS
        if is_raced:  # the flow comes last, as the one that always ends
            partner = first_of([partial(by_paths, *task), partial(by_flow, *task)], meter.look)
        elif self._is_matrix:
            matrix = np.full((self.height, self.width), np.inf)
            matrix[self.a, self.b] = costs
            _, partner = meter.waiting_for(partial(linear_sum_assignment, matrix))
        else:
            partner = by_flow(*task)
        meter.tick(len(costs) if self._is_matrix else SLOW * len(costs))
        # The rounds that the duals take depend on who has won, so they are not counted.
        tick = meter.look if is_raced else meter.tick
        if (duals := self.duals(costs, partner, tick, self.height + 1)) is None:
            raise SolverError("the assignment is not the cheapest")
        return self._among_ties(costs, duals) if is_raced else partner, duals

    def _among_ties(self, costs: Array, duals: Prices) -> Array:
        """One cheapest assignment, whoever won the race. The duals are the same for all."""
        u, v = duals
        tight = self.only(costs == u[self.a] + v[self.b])
        if self.height == self.width:
            return largest_matching(tight.a, tight.b, self.height, self.width)
        return by_flow(tight.a, tight.b, np.sign(v)[tight.b], self.height, self.width)

    def _in_a_square(self, costs: Array, meter: Meter) -> tuple[Array, Prices]:
        """Rows of zeros take the columns that stay out, whose duals are then the greatest."""
        matrix = np.zeros((self.width, self.width))
        matrix[: self.height] = np.inf
        matrix[self.a, self.b] = costs
        u, v = assignment.fair_duals(matrix, meter)
        partner, more_u, more_v = assignment.assign(matrix, meter)
        u, v = (u + more_u).astype(np.int64), (v + more_v).astype(np.int64)
        return partner[: self.height], (u[: self.height] + v.max(), v - v.max())

    @cached_property
    def _starts(self) -> Array:
        return self.a.searchsorted(np.arange(self.height + 1, dtype=self.a.dtype))

    def duals(self, costs: Array, partner: Array, tick: Tick, rounds: int) -> Prices | None:
        """By Bellman and Ford. None if they show a cheaper assignment, or the rounds run out."""
        own, v = costs[self.places(partner)], np.zeros(self.width, np.int64)
        owner = np.full(self.width, -1)
        owner[partner] = rows = np.arange(self.height)
        places: Array | slice = slice(None)
        for _ in range(rounds):
            lengths = self._starts[rows + 1] - self._starts[rows]
            tick(2 * int(lengths.sum()))
            if len(rows) < self.height or not isinstance(places, slice):
                places = np.repeat(self._starts[rows + 1] - lengths.cumsum(), lengths)
                places += np.arange(len(places))
            # A column's dual must fall until it tempts none of these rows.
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
