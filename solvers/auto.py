"""The quickest way to a certified optimum."""

from shufflesearch.model.sizes import MAX_MATRIX_N, count_columns, max_columns
from shufflesearch.solvers import constructions
from shufflesearch.solvers.core.search import Search


def solve(search: Search) -> None:
    problem = search.problem
    built_in = problem.objective in constructions.CONSTRUCTIONS
    if built_in:
        # The bound holds under constraints too, and the shuffle may happen to obey them.
        rows, proof = constructions.construct(problem)
        if problem.admits(rows).all():
            search.offer(rows)
        search.prove(None, proof)
    if search.closed:
        return
    if problem.d == 2 and problem.n <= MAX_MATRIX_N:
        from shufflesearch.solvers.columns import matrix

        matrix.solve(search)
    elif built_in and count_columns(problem.d, problem.n, problem.symmetric) > max_columns():
        from shufflesearch.solvers.heuristics import local

        local.mend(search, rows)
        local.solve(search)
        if not search.closed:
            search.notes.append(
                f"Past the limit of {max_columns():,} columns, the bound ignores the constraints."
            )
    else:
        from shufflesearch.solvers.trees import proof_tree

        proof_tree.solve(search)
