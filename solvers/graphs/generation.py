"""The LP over the paths of a graph, by column generation.

The LP's own duals swing wildly from round to round, so columns are sought at a point between
them and the best duals so far (Wentges's smoothing).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.master import TOLERANCE, Master
from shufflesearch.solvers.core.meter import SLOW, Meter
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.paths import NEVER, Paths

SMOOTHING = 0.85  # between 0.8 and 0.9 the fewest rounds were needed
_NEW_COLUMNS_A_VALUE = 3  # more slow the LP by more than they save in rounds


@dataclass(frozen=True)
class Generated:
    """Duals by which no partition costs less than `bound`; and a fractional one of this `cost`."""

    duals: Array
    bound: float
    columns: Array
    amounts: Array
    cost: float = math.inf


class Generation:
    def __init__(self, graph: Graph, items: Items, meter: Meter) -> None:
        self.meter, self.d = meter, len(graph.layers)
        dearest = max(1.0, sum(float(layer.cost.max()) for layer in graph.layers))
        self.master = Master(meter, len(items), dearest)
        # Artificial variables: an item that is left uncovered costs more than any column.
        self.master.add_variables(np.arange(len(items))[None], np.full(len(items), 2 * dearest))
        self.pool, self._seen = np.empty((self.d, 0), np.int16), set[bytes]()
        self._variables: list[Any] = []
        self.duals = np.zeros(len(items), np.int64)
        self.restrict(graph, items)

    def restrict(self, graph: Graph, items: Items) -> None:
        """Go on with these items, and with this part of the graph."""
        self.graph, self.items = graph, items
        self._diving = bool(self.pool.size)
        for row, amount in zip(self.master.rows, items.need.tolist(), strict=True):
            row.SetBounds(amount, amount)
        self.best = Generated(self.duals, -math.inf, self.pool[:, :0], np.empty(0))
        if self.pool.size:
            fitting = self._fit(items.of(self.pool))
            for variable, fits in zip(self._variables, fitting.tolist(), strict=True):
                variable.SetUb(math.inf if fits else 0)
            self._optimise()

    def _fit(self, held: Array) -> Array:
        """Which columns hold no item more often than it is needed, as only a dive may ask."""
        return self.items.fit(held) if self._diving else np.ones(held.shape[1], bool)

    def run(self, duals: Array, is_enough: Callable[[Generated], bool]) -> Generated:
        """From these duals on, until the result is enough or the LP is solved."""
        graph, smoothing = self.graph, SMOOTHING
        while True:
            self.meter.tick(2 * graph.arcs + SLOW * self.d * graph.n)
            paths = Paths(graph, duals)
            bound = self.items.paid(duals) + self.items.count * paths.least
            if bound > self.best.bound:
                self.best = replace(self.best, duals=duals, bound=bound)
            if is_enough(self.best) or paths.least >= NEVER // 2:
                return self.best
            if not ((grew := self.add(*paths.cheapest())) or smoothing):
                return self.best
            smoothing, centre = SMOOTHING if grew else max(0.0, 2 * smoothing - 1), self.best.duals
            duals = centre + np.rint((1 - smoothing) * (self.duals - centre)).astype(np.int64)

    def add(self, columns: Array, costs: Array) -> bool:
        """Give the LP those of these columns that can help it, and say if it was solved anew."""
        items = self.items.of(columns)
        reduced = costs - self.duals[items].sum(axis=0)
        new: list[int] = []
        order = reduced.argsort()
        for k in order[self._fit(items)[order]].tolist():
            helpful = self.best.cost == math.inf or reduced[k] < -self.d
            if not helpful or len(new) == _NEW_COLUMNS_A_VALUE * self.graph.n:
                break
            if (key := columns[:, k].tobytes()) not in self._seen:
                self._seen.add(key)
                new.append(k)
        if not new:
            return False
        self._variables += self.master.add_variables(items[:, new], costs[new])
        self.pool = np.hstack([self.pool, columns[:, new]])
        return self._optimise()

    def _optimise(self) -> bool:
        if (solution := self.master.optimise()) is None:
            return False
        amounts = solution.amounts[len(self.items) :]
        used = amounts > TOLERANCE
        self.duals = solution.duals
        self.best = replace(
            self.best, columns=self.pool[:, used], amounts=amounts[used], cost=solution.cost
        )
        return True
