"""The complete search: whichever of an assignment, a graph and a list serves the problem.

Each imports its solver when it is taken, since that can take longer than solving.
"""

from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import MAX_MATRIX_N, count_columns, is_large, max_arcs, max_columns
from shufflesearch.solvers.core.search import Search

_FEW_TUPLES = 2000  # these are searched at once, with no multisets that cannot be ordered


def is_assignment(problem: Problem) -> bool:
    return problem.d == 2 and (problem.n <= MAX_MATRIX_N or problem.objective.is_listed)


def has_more_columns(problem: Problem, most: int) -> bool:
    if is_large(problem.d, problem.n):
        return True
    return count_columns(problem.d, problem.n, problem.symmetric) > most


def can_list(problem: Problem) -> bool:
    if problem.objective.is_listed or is_assignment(problem):
        return True
    return not has_more_columns(problem, max_columns())


def solve(search: Search) -> None:
    problem = search.problem
    if problem.objective.is_listed:
        from shufflesearch.solvers.tables import lists

        lists.solve(search)
    elif is_assignment(problem):
        from shufflesearch.solvers.tables import matrix

        matrix.solve(search)
    else:
        has_many_tuples = count_columns(problem.d, problem.n, multisets=False) > _FEW_TUPLES
        if problem.constrained and problem.objective.symmetric and has_many_tuples:
            # The bound of pinned multisets always holds, but their best may make no shuffle.
            _by_columns(search, multisets=True)
        if not (search.is_over or _by_columns(search, problem.symmetric)):
            search.notes.append(
                f"The columns are past the limit of {max_columns():,} for a list, and their graph "
                f"past that of {max_arcs():,} arcs. So this is the shuffle of local search"
                + (", and the bound may ignore constraints." if problem.constrained else ".")
            )


def _by_columns(search: Search, multisets: bool) -> bool:
    """False if they fit neither a graph nor a list."""
    from shufflesearch.solvers.graphs import sources
    from shufflesearch.solvers.trees.graph_search import solve_graph
    from shufflesearch.solvers.trees.proof_tree import solve_list

    if graph := sources.cheaper_graph(search, multisets):
        solve_graph(search, graph, solve_list)
    is_listable = sources.can_list(search, multisets)
    if is_listable and not search.is_over and not (graph and graph.tagged):
        by_list(search, multisets)
    return is_listable or graph is not None


def by_list(search: Search, multisets: bool) -> None:
    from shufflesearch.solvers.columns.listed import list_all
    from shufflesearch.solvers.trees.proof_tree import solve_list

    solve_list(list_all(search, multisets))
