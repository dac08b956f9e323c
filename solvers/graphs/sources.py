"""Which source of columns serves a problem: the list of all, a graph, or neither."""

from shufflesearch.errors import LimitError
from shufflesearch.model.sizes import count_columns, is_large, max_arcs, max_columns
from shufflesearch.solvers.core.meter import ENTRY
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.graphs.graph import Graph, smallest_graph
from shufflesearch.solvers.graphs.pinning import pinned

_SHORT_LIST = 200_000  # is solved before a graph's LP is, and its proof keeps to format 1
_COLUMNS_AN_ARC = 8  # a graph must be this much smaller than the list to make up for its dive
MAX_ITEMS = 4000
"""The rows of a graph's LP; more would take hours."""


def can_list(search: Search, multisets: bool) -> bool:
    return count_columns(search.problem.d, search.problem.n, multisets) <= max_columns()


def cheaper_graph(search: Search, listing_multisets: bool) -> Graph | None:
    """The graph, if it is within the limit and cheaper than the list.

    Where multisets are listed in spite of constraints, it is a pinned one.
    """
    problem = search.problem.unconstrained if listing_multisets else search.problem
    columns, most = count_columns(problem.d, problem.n, listing_multisets), max_arcs()
    if columns <= max_columns() and ENTRY * problem.effort(columns) < 1:  # the list is quick
        most = 0 if columns <= _SHORT_LIST else columns // _COLUMNS_AN_ARC
    if (
        not most
        or is_large(problem.d, problem.n)
        or problem.n * (1 if problem.symmetric else problem.d) > MAX_ITEMS
    ):
        return None

    try:
        graph = smallest_graph(problem, problem.symmetric, most, search.tick)
    except LimitError:  # a part of the rewritten expression has too many digits
        return None
    if graph is None or problem is search.problem:
        return graph
    pins = list(search.problem.pins.values())
    nodes = problem.n + sum(layer.tails for layer in graph.layers)
    if nodes * sum(2 ** len(values) for values in [*pins, []]) > max_arcs():
        return None  # the checker follows each set of values that may be lacking
    return pinned(graph, pins, most, search.tick)
