"""The search over a graph of columns.

1. Solve the LP. Its duals give a bound, and each path a reduced cost.
2. Dive for a shuffle that meets the bound.
3. Take the widest gap whose paths are few enough to list, and solve that list to the end.
4. Allow longer lists, and go back to 2.
"""

from collections.abc import Callable
from functools import partial

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.graphs.dive import dive
from shufflesearch.solvers.graphs.graph import Graph
from shufflesearch.solvers.graphs.shortlists import PricedGraph
from shufflesearch.solvers.trees.proof_tree import GROWTH

_FIRST_LIST = 20_000  # columns, which are searched in well under a second


def solve_graph(
    search: Search,
    graph: Graph,
    solve_list: Callable[[ColumnList], None],
    after_dive: Callable[[Search], None] | None = None,
) -> None:
    with search.meter.named("graph LP"):
        priced = PricedGraph(search, graph)
    most, searched = min(_FIRST_LIST, priced.most_columns), priced.bound - 1
    while not search.is_over:
        next_gain = priced.ladder.gain_past(searched) - graph.step
        narrowest = max(priced.ladder.cost_to_beat(next_gain), searched + 1)
        search.dive = partial(dive, priced, narrowest)
        with search.meter.named("dive"):
            search.dive()
        if after_dive and not search.closed:
            after_dive(search)
        if search.closed or searched >= priced.cutoff:
            return
        if found := _widest_list(priced, narrowest, most):
            searched, columns = found
            if columns.size:
                solve_list(priced.listed(columns, searched, priced.lp.columns))
            else:
                priced.prove_empty(searched)
            if searched >= priced.cutoff:
                return
        elif most == priced.most_columns:
            search.notes.append(f"More columns than the limit of {most:,} lie within the gap.")
            return
        most = min(GROWTH * most, priced.most_columns)


def _widest_list(priced: PricedGraph, narrowest: int, most: int) -> tuple[int, Array] | None:
    """The greatest cutoff, from the narrowest on, whose columns are at most so many; and those."""
    widest = priced.cutoff
    cutoff, found = min(narrowest, widest), None
    while (columns := priced.columns_within(cutoff, most)) is not None:
        found = cutoff, columns
        if cutoff == widest:
            break
        gap = max(2 * (cutoff - priced.bound) + 1, (widest - priced.bound) // most)
        cutoff = min(priced.bound + gap, widest)
    return found
