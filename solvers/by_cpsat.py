"""The method `cpsat`: columns from a list or a graph, and CP-SAT to choose among them."""

from shufflesearch.solvers.columns.listed import list_all
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.cpsat.rounds import solve_list
from shufflesearch.solvers.graphs.sources import can_list, cheaper_graph
from shufflesearch.solvers.heuristics.local import polish_once
from shufflesearch.solvers.tables.hall import has_hall_violator
from shufflesearch.solvers.trees.graph_search import solve_graph


def solve(search: Search) -> None:
    if search.problem.objective.is_listed:
        if not has_hall_violator(search):
            solve_list(list_all(search, multisets=False))
        return
    if graph := cheaper_graph(search, listing_multisets=False):
        solve_graph(search, graph, solve_list, _polish)
    if not search.is_over and (not graph or can_list(search, False)):
        solve_list(list_all(search, multisets=False))


def _polish(search: Search) -> None:
    """Where columns tie in their millions, no list is short enough, and dives end just short."""
    with search.meter.named("polishing"):
        polish_once(search)
