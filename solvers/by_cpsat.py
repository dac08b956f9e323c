"""The method `cpsat`: columns from a list or a graph, and CP-SAT to choose among them."""

from shufflesearch.solvers.columns.listed import ColumnList, list_all
from shufflesearch.solvers.columns.relaxation import Pricing
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.cpsat.permutations import search_among, solve_list
from shufflesearch.solvers.graphs.sources import can_list, cheaper_graph
from shufflesearch.solvers.tables.crowding import is_crowded
from shufflesearch.solvers.trees.graph_search import solve_graph

_END_GAME_SECONDS = 0.5  # deterministic; a harder end game is better sampled anew


def solve(search: Search) -> None:
    if search.problem.objective.is_listed:
        if not is_crowded(search):
            solve_list(list_all(search, multisets=False))
        return
    if graph := cheaper_graph(search, listing_multisets=False):
        solve_graph(search, graph, solve_list, _end_game)
    if not search.is_over and (not graph or can_list(search, False)):
        solve_list(list_all(search, multisets=False))


def _end_game(listed: ColumnList, root: Pricing) -> None:
    search_among(
        listed, root, root.within(listed.cap), False, max_deterministic_time=_END_GAME_SECONDS
    )
