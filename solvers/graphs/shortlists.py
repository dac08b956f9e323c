"""From a graph to lists of columns: the LP's bound, and all columns within a gap of it."""

from dataclasses import replace

import numpy as np

from shufflesearch.certificates.proofs import Node, Shortlist, Tree
from shufflesearch.exact.arrays import Array
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.model.sizes import max_arcs, max_columns
from shufflesearch.solvers.columns.colouring import cutoff_of
from shufflesearch.solvers.columns.costs import Ladder
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.graphs import flows
from shufflesearch.solvers.graphs.generation import Generated, Generation
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.paths import NEVER, Paths


class PricedGraph:
    """A graph with the best duals of its LP. Their bound is submitted at once."""

    def __init__(self, search: Search, graph: Graph, to_the_end: bool = False) -> None:
        self.search, self.graph, n = search, graph, graph.n
        self.items = Items.of_problem(search.problem, graph.multisets)
        self.ladder = Ladder(graph.scale, n * graph.top, 0, n * graph.example, graph.step)
        self.lp = self._solve_lp(to_the_end)
        self.bound = int(self.lp.bound)
        self.paths = Paths(graph, self.lp.duals)
        potentials, of_tags = (
            np.split(-self.lp.duals, [n]) if graph.tagged else (-self.lp.duals, None)
        )
        self.shortlist = Shortlist(graph.scale, potentials.reshape(-1, n), graph.in_order, of_tags)
        self.most_columns = min(max_columns(), max(1, 2 * max_arcs() // n))
        """So many can be listed, by the checker too."""
        self.prove_empty(self.bound - 1)

    @property
    def cutoff(self) -> int:
        """The greatest total cost of a shuffle that is of interest."""
        return self.ladder.cost_to_beat(cutoff_of(self.search, self.items))

    def _solve_lp(self, to_the_end: bool) -> Generated:
        search, graph, items = self.search, self.graph, self.items
        if flows.suits_a_flow(graph, items) and (
            flow := flows.solve_flow(graph, items, search.meter)
        ):
            return flow
        generation = Generation(graph, items, search.meter)
        generation.add(*graph.costs_of(items.columns_of(rows_of(search.shuffle))))
        no_duals = np.zeros(len(items), np.int64)
        return generation.run(no_duals, lambda lp: not to_the_end and lp.bound > self.cutoff)

    def prove_empty(self, cutoff: int) -> None:
        """Submit the bound that holds if the duals leave no column within the cutoff."""
        sign = self.search.problem.sign
        gain = max(self.ladder.gain_past(cutoff), sign * self.search.value)
        self.search.prove(sign * gain, Tree(1, self.items.kind, (Node(),), self.shortlist))

    def columns_within(self, cutoff: int, most: int) -> Array | None:
        """All that a shuffle of cost ≤ cutoff can use; None if they are more than so many."""
        reduced = self.paths.least + min(cutoff - self.bound, NEVER // 4)
        return self.paths.within(reduced, most, self.search.tick)

    def listed(self, columns: Array, cutoff: int, promising: Array) -> ColumnList:
        """These columns as a list for the shuffles of cost ≤ cutoff."""
        goal = self.ladder.gain_past(cutoff)
        listed = ColumnList.of(self.search, self.items, columns, self.shortlist, goal)
        return replace(listed, promising=promising)
