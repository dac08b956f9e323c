"""The quickest way to a certified optimum."""

from shufflesearch.model.objective import Distance
from shufflesearch.model.sizes import count_columns, max_columns
from shufflesearch.solvers.constructions import construct
from shufflesearch.solvers.search import Search


def solve(search: Search) -> None:
    problem = search.problem
    built_in = isinstance(problem.objective, Distance)
    if built_in:
        # The bound holds under constraints too, and the shuffle may happen to obey them.
        rows, proof = construct(problem)
        if problem.admits(rows).all():
            search.offer(rows)
        search.prove(None, proof)
    if search.closed:
        return
    if built_in and count_columns(problem.d, problem.n, problem.symmetric) > max_columns():
        from shufflesearch.solvers import local

        local.mend(search, rows)
        local.solve(search)
        if not search.closed:
            search.notes.append(
                f"Past the limit of {max_columns():,} columns, the bound ignores the constraints."
            )
    else:
        from shufflesearch.solvers import deepening

        deepening.solve(search)
