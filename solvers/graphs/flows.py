"""The LP of a graph with few nodes, as one flow along its arcs.

Where a node is little more than the last entry, as for sum(steps^2), paths can be recombined at
every layer. Column generation must find each such path anew; a flow has them all at once.
"""

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.graphs.generation import Generated
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.paths import Paths

_NODES_AN_ITEM, _MOST_ARCS = 3, 600_000  # beyond these, HiGHS is the slower way


def suits_a_flow(graph: Graph, items: Items) -> bool:
    nodes = sum(layer.tails for layer in graph.layers)
    return nodes <= _NODES_AN_ITEM * len(items) and graph.arcs <= _MOST_ARCS


def solve_flow(graph: Graph, items: Items, meter: Meter) -> Generated | None:
    from scipy.sparse import coo_array

    from shufflesearch.solvers.core.highs import minimise

    d, layers = len(graph.layers), graph.layers
    rows, arcs, signs = [], [], []
    first_node, first_arc = len(items), 0
    for i, layer in enumerate(layers):
        numbers = first_arc + np.arange(len(layer.tail))
        ends = [(layer.entry.astype(np.int64) + items.starts[i], 1)]
        if i:
            ends.append((first_node + layer.tail, -1))
            first_node += layer.tails
        if i < d - 1:
            ends.append((first_node + layer.head, 1))
        for row, sign in ends:
            rows.append(row)
            arcs.append(numbers)
            signs.append(np.full(len(row), sign))
        first_arc += len(layer.tail)
    costs = np.concatenate([layer.cost for layer in layers])
    size = max(1.0, costs.max() / 2**20)
    matrix = coo_array(
        (np.concatenate(signs), (np.concatenate(rows), np.concatenate(arcs))),
        (first_node, first_arc),
    )
    solution = minimise(
        costs / size, matrix, np.pad(items.need, (0, first_node - len(items))), meter
    )
    if solution is None:
        return None
    flow, duals = solution
    duals = np.rint(duals[: len(items)] * size).astype(np.int64)
    bound = items.paid(duals) + items.count * Paths(graph, duals).least
    return Generated(duals, bound, *_paths_of(graph, flow), float(flow @ costs))


def _paths_of(graph: Graph, flow: Array) -> tuple[Array, Array]:
    """The flow as amounts of columns: follow the fullest arcs, take that path out, and repeat."""
    flows = np.split(flow.copy(), np.cumsum([len(layer.tail) for layer in graph.layers[:-1]]))
    columns, amounts = [], []
    while flows[0].max() > TOLERANCE:
        node, path = 0, []
        for layer, along in zip(graph.layers, flows, strict=True):
            begin, end = layer.tail.searchsorted([node, node + 1])
            path.append(begin + along[begin:end].argmax())
            node = layer.head[path[-1]]
        amount = min(along[arc] for along, arc in zip(flows, path, strict=True))
        if amount <= 0:
            break
        for along, arc in zip(flows, path, strict=True):
            along[arc] -= amount
        columns.append([layer.entry[arc] for layer, arc in zip(graph.layers, path, strict=True)])
        amounts.append(amount)
    found = np.array(columns).T
    return graph.in_form(found), np.array(amounts)
