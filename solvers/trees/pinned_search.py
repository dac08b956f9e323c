"""A symmetric objective under constraints, by the covers of pinned multisets.

Their bound always holds. The best cover may fail to be dealt into a shuffle that obeys the
constraints; then others as good are sought a few times, before the search goes on with tuples.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from shufflesearch.solvers.columns.listed import list_all
from shufflesearch.solvers.core.search import Ended, Search
from shufflesearch.solvers.graphs.sources import can_list, cheaper_graph
from shufflesearch.solvers.trees.graph_search import solve_graph
from shufflesearch.solvers.trees.proof_tree import solve_list

_COVERS = 4  # most are dealt at once, so after so many failures there is an obstacle


def solve(search: Search) -> None:
    if graph := cheaper_graph(search, listing_multisets=True):
        _repeat(search, partial(solve_graph, search, graph, solve_list))
    elif can_list(search, multisets=True):
        _repeat(search, partial(solve_list, list_all(search, multisets=True)))


def _repeat(search: Search, attempt: Callable[[], None]) -> None:
    for _ in range(_COVERS):
        with search.relaxed():
            with suppress(Ended):
                attempt()
            is_bound_met = search.closed
        if search.is_over or not is_bound_met:
            return
