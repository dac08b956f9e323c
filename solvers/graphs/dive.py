"""From the LP of a graph to a shuffle: place the column that it uses most, and solve it again."""

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.colouring import offer_partition
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.graphs.generation import Generated, Generation
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.shortlists import PricedGraph

_LARGE_GRAPH = 300_000  # arcs; with fewer, a round's time goes to the LP
_ROUNDS_A_STEP = 25  # the LP seldom gets back below the cutoff after more


def dive(priced: PricedGraph, cutoff: int) -> None:
    """Offer a shuffle; if can be, one that costs `cutoff` or less."""
    search, graph, n = priced.search, priced.graph, priced.graph.n
    if graph.arcs > _LARGE_GRAPH:
        graph = priced.paths.pruned(max(cutoff - priced.bound, (priced.cutoff - priced.bound) // n))
    generation = Generation(graph, priced.items, search.meter)
    generation.add(*priced.graph.costs_of(priced.lp.columns))
    placed, allowed = priced.lp.columns[:, :0], max(cutoff, round(priced.lp.cost)) + n
    while placed.shape[1] < n and (more := _most_used(priced, placed, generation.best)).size:
        placed = np.hstack([placed, more])
        items, spent = priced.items.after(placed), int(priced.graph.costs_of(placed)[1].sum())
        generation.restrict(_remaining(graph, items), items)
        if generation.best.cost > allowed - spent:
            _seek(generation, priced.lp.duals, allowed - spent)
        if generation.best.cost < np.inf:
            allowed = max(allowed, round(spent + generation.best.cost))
    if not graph.tagged:
        rows = priced.items.rows_of(priced.items.after(placed).filled(placed))
        search.offer_if_allowed(rows)
        search.rounded_lp = lambda: rows
    elif placed.shape[1] == n:
        offer_partition(search, priced.items, placed)


def _seek(generation: Generation, duals: Array, cost: int) -> None:
    """Add columns, until the LP is back at this cost."""
    rounds = reversed(range(_ROUNDS_A_STEP))
    generation.run(duals, lambda lp: lp.cost <= cost or not next(rounds))


def _most_used(priced: PricedGraph, placed: Array, lp: Generated) -> Array:
    """All that the LP takes whole, or else one column. Noise makes each dive another."""
    whole = np.repeat(lp.columns, (lp.amounts + TOLERANCE).astype(np.int64), axis=1)
    if whole.size:
        return whole
    order = np.argsort(-lp.amounts * (1 + priced.search.random.random(len(lp.amounts)) / 4))
    fits = priced.items.after(placed).fit(priced.items.of(lp.columns))
    return lp.columns[:, order[fits[order]][:1]]


def _remaining(graph: Graph, items: Items) -> Graph:
    """The arcs that read an item which is still needed."""
    layers = zip(graph.layers, items.starts, strict=True)
    return graph.only([items.need[start:][layer.entry] > 0 for layer, start in layers])
