"""Two libraries' sparse assignments, each quick where the other is slow. Neither can be stopped.

Each gives every row its column. This module imports little, since helper processes load it.
"""

import numpy as np
from numpy.typing import NDArray

from shufflesearch.errors import SolverError
from shufflesearch.solvers.core.clash import importing_ortools

Array = NDArray[np.integer]


def by_paths(a: Array, b: Array, costs: Array, height: int, width: int) -> Array:
    """Shortest augmenting paths. SciPy's start can all but loop on near ties."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    positive = (costs - costs.min() + 1).astype(float)  # it takes a zero for no entry
    matrix = csr_array((positive, (a.astype(np.int32), b.astype(np.int32))), shape=(height, width))
    return np.asarray(min_weight_full_bipartite_matching(matrix)[1])


def by_flow(a: Array, b: Array, costs: Array, height: int, width: int) -> Array:
    """Cost scaling always ends, but is slow on long chains of rows."""
    with importing_ortools():
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    flow, sink, columns = SimpleMinCostFlow(), height + width, height + np.arange(width)
    tails, heads = np.concatenate([a, columns]), np.concatenate([height + b, np.full(width, sink)])
    flow.add_arcs_with_capacity_and_unit_cost(
        tails.astype(np.int32),
        heads.astype(np.int32),
        np.ones(len(tails), np.int64),
        np.concatenate([costs, np.zeros(width, np.int64)]),
    )
    flow.set_nodes_supplies(np.arange(height, dtype=np.int32), np.ones(height, np.int64))
    flow.set_node_supply(sink, -height)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise SolverError(f"the flow of an assignment ended as {status.name}")
    return b[flow.flows(np.arange(len(a), dtype=np.int32)) > 0]
