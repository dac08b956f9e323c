"""A tree for a claim whose own proof Rocq cannot follow."""

from contextlib import suppress
from dataclasses import replace

from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.proofs import Hall, Parts, Proof
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.model.clock import OutOfTime
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.solvers import exact
from shufflesearch.solvers.core.matching import first_shuffle
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.search import Search
from shufflesearch.theorems.scope import NO_TREE, TooLarge
from shufflesearch.theorems.translation import question

_BRIEF_WORK = 10


def with_tree(claim: Claim) -> Claim:
    """The same claim with another proof. One without a bound gets what is found in a short time."""
    if claim.shuffle is not None and claim.bound is None:
        return _with_any_bound(claim, claim.shuffle)
    asked, bound = question(claim)
    start = claim.shuffle or first_shuffle(asked)
    if isinstance(start, Hall):
        from shufflesearch.solvers.tables.hall import smallest_violator

        return replace(claim, proof=smallest_violator(asked, no_deadline))
    proved = _search(asked, start, bound, Meter(), is_whole=isinstance(claim.proof, Parts))
    if proved is None or asked.sign * (proved[0] - bound) > 0:
        raise TooLarge(NO_TREE)
    return replace(claim, proof=proved[1])


def _with_any_bound(claim: Claim, shuffle: Shuffle) -> Claim:
    optimal = replace(claim, bound=claim.value)
    asked, bound = question(optimal)
    proved = _search(asked, shuffle, bound, Meter(work_limit=_BRIEF_WORK), is_whole=False)
    if proved and not claim.problem.bottleneck:
        return replace(claim, bound=proved[0], proof=proved[1])
    return replace(optimal, proof=proved[1]) if proved and proved[0] < 0 else claim


def _search(
    problem: Problem, start: Shuffle, bound: Exact, meter: Meter, is_whole: bool
) -> tuple[Exact, Proof] | None:
    search = Search(problem, start, meter, Checker(problem, meter.tick).check_bound)
    search.raise_cutoff(bound)
    with suppress(OutOfTime):
        if is_whole:
            exact.by_list(search, problem.symmetric)
        else:
            exact.solve(search)
    return search.proved
