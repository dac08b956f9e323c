"""From the LP of a graph to a shuffle: place the column that it uses most, and solve it again."""

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.graphs.generation import LARGE_GRAPH, Generated, Generation
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.shortlists import PricedGraph

_SECOND_THOUGHTS = 3  # other columns tried where the first would lift the LP above the cap
_ROUNDS_A_STEP = 25  # the LP seldom gets back below the cap after more
_WHIM = 0.1  # added at random to the amounts, so that no two dives are the same


def dive(priced: PricedGraph, cap: int, spare: int) -> Array:
    """All but at most `spare` columns of a shuffle, if can be of one that costs `cap` or less."""
    search, n = priced.search, priced.graph.n
    to_best = priced.cap - priced.bound
    small = priced.graph.arcs <= LARGE_GRAPH
    graph = priced.graph if small else priced.paths.pruned(max(cap - priced.bound, to_best // n))
    generation = Generation(graph, priced.items, search.clock, lambda: search.tick("diving"))
    generation.add(*priced.graph.costs_of(priced.lp.columns))
    placed, lp = priced.lp.columns[:, :0], generation.best
    allowed = max(cap, round(priced.lp.cost))

    def completed(columns: Array) -> tuple[float, Array, Generated]:
        """The least cost that the LP finds for a shuffle with these columns."""
        items, spent = priced.items.after(columns), int(priced.graph.costs_of(columns)[1].sum())
        rounds, left = iter(range(_ROUNDS_A_STEP, -1, -1)), allowed + n - spent
        generation.restrict(remaining(graph, items), items)
        if generation.best.cost > left:
            generation.run(priced.lp.prices, lambda lp: lp.cost <= left or not next(rounds))
        return spent + generation.best.cost, columns, generation.best

    while n - placed.shape[1] > spare:
        tried = []
        for more in _candidates(priced, placed, lp)[:_SECOND_THOUGHTS]:
            tried.append(completed(np.hstack([placed, more])))
            if tried[-1][0] <= allowed + n:
                break
        if not tried:
            break
        cost, placed, lp = min(tried, key=lambda outcome: outcome[0])
        allowed = max(allowed, round(cost) - n) if cost < np.inf else allowed
    return placed


def _candidates(priced: PricedGraph, placed: Array, lp: Generated) -> list[Array]:
    """What to place next, best first: all that the LP takes whole, or else one column."""
    whole = np.repeat(lp.columns, (lp.amounts + TOLERANCE).astype(np.int64), axis=1)
    if whole.size:
        return [whole]
    order = np.argsort(-lp.amounts - _WHIM * priced.search.random.random(len(lp.amounts)))
    fits = priced.items.after(placed).fit(priced.items.of(lp.columns))
    return [lp.columns[:, [k]] for k in order[fits[order]]]


def remaining(graph: Graph, items: Items) -> Graph:
    """The arcs that read an item which is still needed."""
    layers = zip(graph.layers, items.starts, strict=True)
    return graph.only([items.need[start:][layer.entry] > 0 for layer, start in layers])
