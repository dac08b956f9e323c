"""A graph of multisets with pins: a node also knows its tag, and which pinned values it lacks."""

from dataclasses import replace

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.solvers.graphs.graph import Graph, Layer


def pinned(graph: Graph, pins: list[list[int]], most: int, tick: Tick) -> Graph | None:
    """None if it would have more than so many arcs. A path that lacks nothing forgets its tag."""
    wants = [tuple(values) for values in pins] + ([()] if len(pins) < graph.n else [])
    nodes = {want: np.zeros(1, np.int64) for want in wants}  # the old nodes, by what is lacking
    tags, heads = np.arange(len(wants)), np.array([list(nodes).index(want) for want in wants])
    layers = [Layer(1, 0 * tags, tags.astype(np.int16), heads, 0 * tags)]
    for i, layer in enumerate(graph.layers):
        tick(len(nodes) * len(layer.tail))
        arcs, nodes = _product(layer, nodes, len(graph.layers) - i - 1, graph.in_order)
        layers.append(arcs)
        if (most := most - len(arcs.tail)) < 0:
            return None
    return replace(graph, layers=layers, tagged=True)


Nodes = dict[tuple[int, ...], Array]


def _product(layer: Layer, nodes: Nodes, entries_left: int, in_order: bool) -> tuple[Layer, Nodes]:
    """The arcs from these nodes, which are numbered in turn, and the nodes that they lead to."""
    parts: dict[tuple[int, ...], list[tuple[Array, Array]]] = {}
    first = 0
    for lacking, old in nodes.items():
        arcs = np.flatnonzero(np.isin(layer.tail, old))
        tails, entries = first + old.searchsorted(layer.tail[arcs]), layer.entry[arcs]
        first += len(old)
        outcomes = [(lacking, ~np.isin(entries, lacking))]
        for k in {lacking.index(value) for value in lacking}:
            outcomes.append(((*lacking[:k], *lacking[k + 1 :]), entries == lacking[k]))
        for rest, chosen in outcomes:
            if in_order and rest:
                chosen = chosen & (entries <= rest[0])
            if len(rest) <= entries_left and chosen.any():
                parts.setdefault(rest, []).append((tails[chosen], arcs[chosen]))
    after: Nodes = {}
    found, numbered = [np.empty((3, 0), np.int64)], 0
    for rest, pieces in parts.items():
        tails, arcs = np.hstack(pieces)
        after[rest], heads = np.unique(layer.head[arcs], return_inverse=True)
        found.append(np.array([tails, arcs, numbered + heads]))
        numbered += len(after[rest])
    tails, arcs, heads = np.hstack(found)
    order = np.lexsort((layer.entry[arcs], tails))
    tails, arcs, heads = tails[order].astype(np.int32), arcs[order], heads[order].astype(np.int32)
    return Layer(first, tails, layer.entry[arcs], heads, layer.cost[arcs]), after
