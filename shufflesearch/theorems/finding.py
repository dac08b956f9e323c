"""A tree for a claim whose own proof Rocq cannot follow."""

from contextlib import suppress
from dataclasses import replace

from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.proofs import Hall, Parts, Proof
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import Clock, OutOfTime
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.solvers import auto
from shufflesearch.solvers.core.matching import first_shuffle
from shufflesearch.solvers.core.search import CERTIFYING_SECONDS, Ended, Search
from shufflesearch.theorems.scope import NO_TREE, TooLarge
from shufflesearch.theorems.translation import question


def with_tree(claim: Claim) -> Claim:
    """The same claim with another proof. One without a bound gets what is found in a short time."""
    if claim.shuffle is not None and claim.bound is None:
        return _with_any_bound(claim, claim.shuffle)
    asked, bound = question(claim)
    start = claim.shuffle or first_shuffle(asked)
    if isinstance(start, Hall):
        from shufflesearch.solvers.tables.crowding import smallest_crowd

        return replace(claim, proof=smallest_crowd(asked, lambda: None))
    proved = _search(asked, start, bound, Clock(), is_whole=isinstance(claim.proof, Parts))
    if proved is None or asked.sign * (proved[0] - bound) > 0:
        raise TooLarge(NO_TREE)
    return replace(claim, proof=proved[1])


def _with_any_bound(claim: Claim, shuffle: Shuffle) -> Claim:
    optimal = replace(claim, bound=claim.value)
    asked, bound = question(optimal)
    proved = _search(asked, shuffle, bound, Clock(CERTIFYING_SECONDS), is_whole=False)
    if proved and not claim.problem.bottleneck:
        return replace(claim, bound=proved[0], proof=proved[1])
    return replace(optimal, proof=proved[1]) if proved and proved[0] < 0 else claim


def _search(
    problem: Problem, start: Shuffle, bound: Exact, clock: Clock, is_whole: bool
) -> tuple[Exact, Proof] | None:
    search = Search(problem, start, clock, Checker(problem, clock.tick).check_bound)
    search.aim_past(bound)
    with suppress(Ended, OutOfTime):
        if is_whole:
            auto.solve_by_list(search)
        else:
            auto.solve_by_tree(search)
    return search.proved
