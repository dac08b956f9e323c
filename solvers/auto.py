"""The method `auto`: a cheap bound and a quick shuffle, and then the strategies of the policy."""

from shufflesearch.errors import LimitError
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.built_in import disguise
from shufflesearch.model.problems.shortfall import Shortfall
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_D, MAX_N, is_large
from shufflesearch.solvers import constructions, exact, policy, reaching
from shufflesearch.solvers.core.controller import control
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics import rearrangement, sums
from shufflesearch.solvers.heuristics.exchanges import exchange

_FEW_COLUMNS = 100_000  # their LP is solved at once, and its proof keeps to the oldest format


def solve(search: Search) -> None:
    try:
        _construct(search)
    finally:
        _bound_cheaply(search)
    if search.is_over:
        return
    problem = search.problem
    if exact.has_more_columns(problem, _FEW_COLUMNS) and reaching.applies(search):
        strategies = policy.of_thresholds(search)
    else:
        table = _rearrange(search)
        if not (table or problem.bottleneck or problem.objective.is_listed or problem.d == 2):
            _search_briefly(search)
        strategies = policy.of_shuffles(search, table)
    control(search, strategies, may_stall=not search.meter.is_limited)


def _construct(search: Search) -> None:
    """For a built-in objective, however it is spelled. The bound holds under constraints too."""
    seen = disguise(search.problem, search.meter.look)
    if seen is None or seen.plain.objective not in constructions.CONSTRUCTIONS:
        return
    rows, proof = constructions.construct(seen.plain)
    if not search.problem.admits(rows).all():
        from shufflesearch.solvers.heuristics import local

        rows = local.mend(search.problem, rows)
    with search.meter.named("construction"):
        search.offer_if_allowed(rows)
        search.prove(None, proof)


def _bound_cheaply(search: Search) -> None:
    problem = search.problem
    if search.proved or isinstance(problem.objective, Shortfall):
        return
    with search.meter.named("range"):
        sums.bound_by_range(search)
    is_table = isinstance(problem.objective, Tensor)
    search.is_provisional = is_table or not exact.has_more_columns(problem, _FEW_COLUMNS)


def _search_briefly(search: Search) -> None:
    """Exchanges need no SciPy, whose import would take longer than a short list does."""
    board = search.random_board(search.random)
    with search.meter.named("exchanges"):
        exchange(search, board, search.problem.n.bit_length())
    if exact.has_more_columns(search.problem, _FEW_COLUMNS) and not search.is_over:
        from shufflesearch.solvers.heuristics import local

        with search.meter.named("local search"):
            local.anneal(search, board, 3 * local.WIDTH, search.random)


def _rearrange(search: Search) -> rearrangement.Table | None:
    """For a function of a sum with many columns: its bound, and a first descent."""
    problem = search.problem
    if problem.objective.is_listed or (exact.is_assignment(problem) and not problem.bottleneck):
        return None
    if not exact.has_more_columns(problem, _FEW_COLUMNS):
        return None
    table = rearrangement.table_of(search)
    if table is None and is_large(problem.d, problem.n):
        raise LimitError(
            f"past d = {MAX_D}, N = {MAX_N:,} or d·N = {MAX_BLOCKS:,} the objective must be a "
            "convex or concave function of a sum or of a positive product; for the worst column, "
            "a monotone one; or a monotone one compared with a number"
        )
    if table:
        sums.begin(table)
    return table
