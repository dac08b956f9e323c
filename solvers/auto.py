"""The quickest way to a certified optimum, or else to a good shuffle."""

from contextlib import suppress

from shufflesearch.certificates.proofs import Convex, Range, Rejected, Rounded, Tails
from shufflesearch.errors import LimitError
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.model.sizes import (
    MAX_BLOCKS,
    MAX_D,
    MAX_MATRIX_N,
    MAX_N,
    count_columns,
    is_large,
    max_arcs,
    max_columns,
)
from shufflesearch.solvers import constructions
from shufflesearch.solvers.core.search import Search

_QUICK_COLUMNS = 100_000  # with more the LP takes a while, so a fair shuffle should come first
_QUICK_STEPS = 100
_CLOSING_SECONDS = 0.3  # past the deadline, up to which a bound is still begun


def solve(search: Search) -> None:
    problem = search.problem
    if prepare(search):
        return
    if problem.d == 2 and problem.n <= MAX_MATRIX_N:
        from shufflesearch.solvers.columns import matrix

        matrix.solve(search)
    else:
        _by_columns(search)


def prepare(search: Search) -> bool:
    """What needs no columns: constructions, rearrangement, their bounds. True if that is all."""
    problem = search.problem
    if problem.objective in constructions.CONSTRUCTIONS:
        _construct(search)
    d, n = problem.d, problem.n
    is_matrix = d == 2 and n <= MAX_MATRIX_N
    columns = count_columns(d, n, False)
    if (
        columns <= _QUICK_COLUMNS
        or (is_matrix and not problem.bottleneck)
        or not aggregate(problem.objective, n)
    ):
        return search.closed
    if not is_large(d, n) and (columns := count_columns(d, n, problem.symmetric)) <= _QUICK_COLUMNS:
        return search.closed
    # Past the list, the worst column of a sum has no exact search that is worth its time.
    is_all = is_large(d, n) or (problem.bottleneck and columns > max_columns() and not is_matrix)
    search.may_stall = problem.bottleneck and not is_matrix
    served = _rearrange(search, quickly=not (is_all or problem.bottleneck))
    return (served and is_all) or search.closed


def _rearrange(search: Search, quickly: bool) -> bool:
    from shufflesearch.solvers.heuristics.rearrangement import rearrange

    # Before the try, or the closing bound would start this afresh once the clock had stopped it.
    if form := aggregate(search.problem.objective, search.problem.n):
        form.tabulate(search.clock.tick)
    try:
        served = rearrange(search, quickly, _bound_sum)
    finally:
        _bound_sum(search)
    if not served and is_large(search.problem.d, search.problem.n):
        raise LimitError(
            f"past d = {MAX_D}, N = {MAX_N:,} or d·N = {MAX_BLOCKS:,} the objective must be a "
            "convex or concave function of a sum or of a positive product; for the worst column, "
            "a monotone one"
        )
    return served


def _bound_sum(search: Search) -> None:
    from shufflesearch.solvers.heuristics.tails import best_tails, least_corner

    problem = search.problem
    form = aggregate(problem.objective, problem.n)
    if not (form and form.summands) or search.clock.is_past(_CLOSING_SECONDS):
        return
    if not problem.bottleneck:
        _prove_rounded(search, Convex())
        return
    summands, rows = problem.sign * form.shape[0] * form.summands.low, rows_of(search.shuffle)
    _prove_rounded(search, best_tails(summands, rows))
    if not search.closed and (corner := least_corner(summands, rows)):
        with suppress(Rejected):
            search.prove(None, corner)


def _prove_rounded(search: Search, proof: Range | Tails | Convex) -> None:
    """The plain proof comes first, as it keeps to an older format where rounding gains nothing."""
    with suppress(Rejected):
        search.prove(None, proof)
        search.prove(None, Rounded(proof))


def _construct(search: Search) -> None:
    """The bound holds under constraints too, and a few changes make the shuffle obey them."""
    rows, proof = constructions.construct(search.problem)
    if search.problem.admits(rows).all():
        search.offer(rows)
    else:
        from shufflesearch.solvers.heuristics import local

        local.mend(search, rows)
    search.prove(None, proof)


def _by_columns(search: Search) -> None:
    from shufflesearch.solvers.columns.listed import list_all
    from shufflesearch.solvers.columns.sources import can_list, cheaper_graph
    from shufflesearch.solvers.trees.graph_search import solve_graph
    from shufflesearch.solvers.trees.proof_tree import solve_list

    problem = search.problem
    rearranged = search.proved and isinstance(search.proved[1], Convex | Rounded)
    if count_columns(problem.d, problem.n, problem.symmetric) > _QUICK_COLUMNS and not rearranged:
        from shufflesearch.solvers.heuristics import local

        local.anneal(search, search.random_board(), _QUICK_STEPS)
    if not (search.proved or can_list(search, problem.symmetric)):
        _prove_rounded(search, Range())
    if search.closed:
        return
    if graph := cheaper_graph(search, problem.symmetric):
        solve_graph(search, graph, solve_list)
    if search.closed or search.finished:
        return
    if can_list(search, problem.symmetric):
        solve_list(list_all(search, problem.symmetric))
    else:
        _by_local_search(search, graph is None)


def _by_local_search(search: Search, without_graph: bool) -> None:
    from shufflesearch.solvers.heuristics import local

    cause = (
        f"The columns are past the limit of {max_columns():,} for a list, and their graph past "
        f"that of {max_arcs():,} arcs. So this is the shuffle of local search"
    )
    if without_graph:
        ignoring = search.proved and search.problem.constrained
        search.notes.append(
            cause + ", and the bound ignores the constraints" * bool(ignoring) + "."
        )
    local.solve(search)
    if search.closed and without_graph:
        search.notes.pop()
