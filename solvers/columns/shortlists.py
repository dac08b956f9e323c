"""From a graph to lists of columns: the LP's bound, and all columns within a gap of it."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor

import numpy as np

from shufflesearch.certificates.proofs import Node, Shortlist, Tree
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.model.sizes import max_arcs, max_columns
from shufflesearch.solvers.columns import flows
from shufflesearch.solvers.columns.generation import Generated, Generation
from shufflesearch.solvers.columns.graph import Graph
from shufflesearch.solvers.columns.listed import ColumnList, items_of
from shufflesearch.solvers.columns.paths import NEVER, Paths
from shufflesearch.solvers.core.search import Search

_NEARLY_SOLVED = 0.1  # of a step; a closer bound would hardly shorten the lists


def solve_lp(
    graph: Graph,
    need: Array,
    search: Search,
    is_enough: Callable[[Generated], bool],
    prices: Array | None = None,
) -> Generated:
    """The LP of a graph, begun from these prices if any are known."""
    if flows.suits_a_flow(graph, need) and (flow := flows.solve_flow(graph, need, search.clock)):
        return flow
    generation = Generation(graph, need, search.clock, lambda: search.tick("solving the LP"))
    generation.add(*graph.costs_of(rows_of(search.shuffle)))
    return generation.run(0 * need if prices is None else prices, is_enough)


class PricedGraph:
    """A graph with the best prices of its LP. Their bound is submitted at once."""

    def __init__(self, search: Search, graph: Graph, to_the_end: bool = False) -> None:
        self.search, self.graph, self.sign = search, graph, search.problem.sign
        d, n = search.problem.d, graph.n
        self.need = np.full(n, d) if graph.multisets else np.ones(d * n, np.int64)
        self.lp = solve_lp(
            graph, self.need, search, lambda lp: not to_the_end and self._is_enough(lp)
        )
        self.bound = int(self.lp.bound)
        self.paths = Paths(graph, self.lp.prices)
        self.shortlist = Shortlist(graph.scale, -self.lp.prices.reshape(-1, n), graph.in_order)
        self.most_columns = min(max_columns(), max(1, 2 * max_arcs() // n))
        """So many can be listed, by the checker too."""
        self.prove_empty(self.bound - 1)

    def _is_enough(self, lp: Generated) -> bool:
        if lp.bound > self.cost_to_beat(self.search.to_beat):
            return True
        if not lp.cost - lp.bound < _NEARLY_SOLVED * self.graph.step * self.graph.scale:
            return False
        return self.value_past(int(lp.bound) - 1) == self.value_past(
            round(lp.cost) - 1 - self.graph.n
        )

    def _last_not_past(self, gain: Exact) -> Exact:
        graph = self.graph
        return gain - (gain - graph.n * graph.example) % graph.step if graph.step else gain

    def cost_to_beat(self, value: Exact) -> int:
        graph, gain = self.graph, self._last_not_past(self.sign * value)
        least = (
            ceil(graph.scale * (gain + graph.step)) if graph.step else floor(graph.scale * gain) + 1
        )
        return graph.n * graph.top - least

    def value_past(self, cap: int) -> Exact:
        """The best value of a shuffle that costs more than the cap."""
        graph = self.graph
        return self.sign * self._last_not_past(
            Fraction(graph.n * graph.top - cap - 1) / graph.scale
        )

    def prove_empty(self, cap: int) -> None:
        """Submit the bound that holds if the prices leave no column to a shuffle within the cap."""
        goal = self.sign * max(self.sign * self.value_past(cap), self.sign * self.search.value)
        self.search.prove(goal, Tree(1, self.graph.multisets, (Node(),), self.shortlist))

    def need_after(self, columns: Array) -> Array:
        items = items_of(columns, self.graph.n, self.graph.multisets)
        return self.need - np.bincount(items.ravel(), minlength=len(self.need))

    def columns_within(self, cap: int, most: int) -> Array | None:
        """All that a shuffle of cost ≤ cap can use; None if they are more than so many."""
        reduced = self.paths.least + min(cap - self.bound, NEVER // 4)
        columns, complete = self.paths.within(reduced, most, self.search.clock.tick)
        return columns if complete else None

    def listed(self, columns: Array, cap: int) -> ColumnList:
        """These columns as a list for the shuffles of cost ≤ cap."""
        listed = ColumnList(
            self.search, self.graph.multisets, columns, self.shortlist, self.value_past(cap)
        )
        listed.promising = self.lp.columns
        return listed
