"""A graph under duals: its cheapest columns, and those within a gap of the cheapest."""

from __future__ import annotations

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.solvers.graphs.graph import Graph

NEVER = 2**61
"""The cost of reaching the end from a node that leads nowhere."""


class Paths:
    """Shortest paths, where an arc costs its own cost less the dual of the item that it reads."""

    def __init__(self, graph: Graph, duals: Array) -> None:
        self.graph, self.duals, rows = graph, duals, graph.by_layer(duals)
        self.reduced = [
            layer.cost - row[layer.entry] for layer, row in zip(graph.layers, rows, strict=True)
        ]
        self.onward: list[Array] = []
        """For each arc, the cheapest way from its tail through it to the end."""
        rest = np.zeros(1, np.int64)
        self.rests = [rest]
        for layer, reduced in zip(graph.layers[::-1], self.reduced[::-1], strict=True):
            self.onward.insert(0, reduced + rest[layer.head])
            rest = np.full(layer.tails, NEVER)
            np.minimum.at(rest, layer.tail, self.onward[0])
            self.rests.insert(0, rest)
        self.least = int(rest[0])

    def _starts(self) -> list[Array]:
        """For each layer, the cheapest way from the start to each of its tails."""
        starts = [np.zeros(1, np.int64)]
        for i, layer in enumerate(self.graph.layers[:-1]):
            starts.append(np.full(self.graph.heads(i), NEVER))
            np.minimum.at(starts[-1], layer.head, starts[-2][layer.tail] + self.reduced[i])
        return starts

    def pruned(self, gap: int) -> Graph:
        """The graph of the arcs that lie on a path within the gap of the cheapest."""
        layers = zip(self.graph.layers, self._starts(), self.onward, strict=True)
        return self.graph.only(
            [start[layer.tail] + onward <= self.least + gap for layer, start, onward in layers]
        )

    def cheapest(self) -> tuple[Array, Array]:
        """For each entry of each layer, the cheapest column through it; and their costs."""
        graph, starts = self.graph, self._starts()
        d = len(graph.layers)
        chosen, into, out_of = [], [], []
        for i, layer in enumerate(graph.layers):
            before = starts[i][layer.tail]
            through = before + self.onward[i]
            least = np.full(graph.width, NEVER // 2)
            np.minimum.at(least, layer.entry, through)
            arcs = _one_for_each(layer.entry, through == least[layer.entry], graph.width)
            chosen.append(arcs[arcs >= 0])
            out_of.append(
                _one_for_each(layer.tail, self.onward[i] == self.rests[i][layer.tail], layer.tails)
            )
            if i < d - 1:
                tight = before + self.reduced[i] == starts[i + 1][layer.head]
                into.append(_one_for_each(layer.head, tight, graph.heads(i)))
        origin = np.repeat(np.arange(d), list(map(len, chosen)))
        path = np.zeros((d, len(origin)), np.int64)
        path[origin, np.arange(len(origin))] = np.concatenate(chosen)
        for i in range(1, d):
            path[i, origin < i] = out_of[i][graph.layers[i - 1].head[path[i - 1, origin < i]]]
        for i in reversed(range(d - 1)):
            path[i, origin > i] = into[i][graph.layers[i + 1].tail[path[i + 1, origin > i]]]
        columns = np.array(
            [layer.entry[arcs] for layer, arcs in zip(graph.layers, path, strict=True)]
        )
        costs = sum(layer.cost[arcs] for layer, arcs in zip(graph.layers, path, strict=True))
        return graph.in_form(columns), np.asarray(costs)

    def within(self, most: int, count: int, tick: Tick) -> Array | None:
        """The columns of reduced cost ≤ most in lexicographic order; None if more than `count`."""
        graph = self.graph
        first_entry = 1 if graph.tagged else 0
        columns, node, spent = (
            np.empty((0, 1), np.int16),
            np.zeros(1, np.int32),
            np.zeros(1, np.int64),
        )
        for layer, reduced, onward in zip(graph.layers, self.reduced, self.onward, strict=True):
            bounds = layer.tail.searchsorted(np.arange(layer.tails + 1))
            ways = np.diff(bounds)[node]
            start = np.repeat(np.arange(len(node)), ways)
            arc = np.arange(len(start)) + np.repeat(bounds[node] + ways - ways.cumsum(), ways)
            tick(2 * len(arc) + len(layer.tail))
            good = spent[start] + onward[arc] <= most
            if graph.multisets and len(columns) > first_entry:
                good &= layer.entry[arc] >= columns[-1][start]
            kept = np.flatnonzero(good)
            if len(kept) > count:
                return None
            start, arc = start[kept], arc[kept]
            columns = np.vstack([columns[:, start], layer.entry[arc]])
            node, spent = layer.head[arc], spent[start] + reduced[arc]
        return graph.in_form(columns)


def _one_for_each(owners: Array, eligible: Array, count: int) -> Array:
    """For each owner one of its eligible arcs, or −1."""
    arcs, chosen = np.flatnonzero(eligible), np.full(count, -1)
    chosen[owners[arcs]] = arcs
    return chosen
