"""The LP over the paths of a graph, by column generation.

The LP's own prices swing wildly from round to round, so columns are sought at a point between
them and the best prices so far (Wentges's smoothing). In a large graph most rounds look only at
the arcs that are nearly tight.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.clock import Clock
from shufflesearch.model.objectives.base import Tick
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.master import TOLERANCE, Master
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.paths import NEVER, Paths

_SMOOTHING = 0.85  # between 0.8 and 0.9 the fewest rounds were needed
LARGE_GRAPH = 300_000  # arcs; with fewer, a round's time goes to the LP
_TIGHT_SLACKS = 1  # arcs within so many mean slacks of the LP's columns count as nearly tight
_NARROWING = 4  # when the gap has shrunk by this factor, the whole graph is looked at again
_SHORTAGE = 2  # an item left uncovered costs as much as so many of the dearest columns
_NEW_COLUMNS_A_VALUE = 3  # more slow the LP by more than they save in rounds


@dataclass(frozen=True)
class Generated:
    """Prices by which no cover costs less than `bound`; and one that costs `cost`, in fractions."""

    prices: Array
    bound: float
    columns: Array
    amounts: Array
    cost: float = math.inf


class Generation:
    def __init__(self, graph: Graph, items: Items, clock: Clock, tick: Tick) -> None:
        self.clock, self.tick, self.d = clock, tick, len(graph.layers)
        dearest = max(1.0, sum(float(layer.cost.max()) for layer in graph.layers))
        self.master = Master(len(items), dearest)
        self.master.add_variables(
            np.arange(len(items))[None], np.full(len(items), _SHORTAGE * dearest)
        )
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

    def run(self, prices: Array, is_enough: Callable[[Generated], bool]) -> Generated:
        """From these prices on, until the result is enough or the LP is solved."""
        graph, smoothing, wanted = self.graph, _SMOOTHING, 0.0
        centre, height = prices, -math.inf  # the best prices on the graph in use, and their bound
        while True:
            self.tick()
            paths = Paths(graph, prices)
            bound = self.items.paid(prices) + self.items.count * paths.least
            if bound > height:
                centre, height = prices, bound
            if graph is self.graph and bound > self.best.bound:
                self.best = replace(self.best, prices=prices, bound=bound)
            if is_enough(self.best) or paths.least >= NEVER // 2:
                return self.best
            grew = self.add(*paths.cheapest())
            gap = self.best.cost - height
            if graph is not self.graph and (gap <= wanted or not (grew or smoothing)):
                graph, prices, smoothing = self.graph, centre, _SMOOTHING
                centre, height = self.best.prices, self.best.bound
                continue
            if not (grew or smoothing):
                return self.best
            if grew and graph is self.graph and graph.arcs > LARGE_GRAPH and gap < math.inf:
                tight = paths.pruned(int(_TIGHT_SLACKS * gap / self.items.count) + self.d)
                if 3 * tight.arcs < graph.arcs:
                    graph, wanted = tight, gap / _NARROWING
            smoothing = _SMOOTHING if grew else max(0.0, 2 * smoothing - 1)
            prices = centre + np.rint((1 - smoothing) * (self.duals - centre)).astype(np.int64)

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
        if (solution := self.master.optimise(self.clock)) is None:
            return False
        amounts = solution.amounts[len(self.items) :]
        used = amounts > TOLERANCE
        self.duals = solution.prices
        self.best = replace(
            self.best, columns=self.pool[:, used], amounts=amounts[used], cost=solution.cost
        )
        return True
