"""Functions of a sum: rearrangement, and the bounds that need no columns."""

from contextlib import suppress

from shufflesearch.certificates.proofs import Convex, Range, Rejected, Rounded, Tails
from shufflesearch.errors import LimitError
from shufflesearch.expressions.budget import TooInvolved
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_D, MAX_N, is_large
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.rearrangement import rearrange
from shufflesearch.solvers.heuristics.tails import best_tails, least_corner

_CLOSING_SECONDS = 0.3  # past the deadline, up to which a bound is still begun


def rearrange_and_bound(search: Search, is_all: bool) -> bool:
    """False if the objective is not of a kind that rearrangement serves.

    Unless it `is_all` the search, an exact one follows, for which a total needs only a quick start.
    """
    quickly = not (is_all or search.problem.bottleneck)
    # Before the try, or the closing bound would start this afresh once the clock had stopped it.
    if form := aggregate(search.problem.objective, search.problem.n):
        form.tabulate(search.clock.tick)
    try:
        served = rearrange(search, quickly, _bound_sum, is_all)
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
    problem = search.problem
    form = aggregate(problem.objective, problem.n)
    if not (form and form.summands) or search.clock.is_past(_CLOSING_SECONDS):
        return
    if not problem.bottleneck:
        prove_rounded(search, Convex())
        return
    summands, rows = problem.sign * form.shape[0] * form.summands.low, rows_of(search.shuffle)
    prove_rounded(search, best_tails(summands, rows))
    if not search.closed and (corner := least_corner(summands, rows)):
        with suppress(Rejected):
            search.prove(None, corner)


def prove_rounded(search: Search, proof: Range | Tails | Convex) -> None:
    """The plain proof comes first, as it keeps to an older format where rounding gains nothing."""
    with suppress(Rejected, TooInvolved):
        search.prove(None, proof)
        search.prove(None, Rounded(proof))
