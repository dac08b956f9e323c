"""The worst column, by asking any method whether the columns beyond a threshold admit a shuffle.

The threshold is in turn the cutoff, which may end the search, and the midpoint between that and
the least value that was out of reach, which halves what is left.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import count

from shufflesearch.certificates.proofs import Proof, Rejected
from shufflesearch.errors import SolverError
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.problems.shortfall import shortfall
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.core.search import Search


def solve(search: Search, method: Callable[[Search], object]) -> None:
    sign, ceiling = search.problem.sign, search.bound
    for turn in count():
        if search.closed:
            return
        search.tick()
        if ceiling is None or sign * (ceiling - search.cutoff) <= 0:
            ceiling = _best_column(search)
        threshold = search.cutoff if turn % 2 else _between(search.cutoff, ceiling, sign)
        question = _question(search, threshold)
        is_passed = partial(_is_passed, search, threshold)
        if not search.meter.unless(is_passed, partial(method, question)):
            continue
        if question.value == 0:
            with search.meter.named(question.shuffle_by):
                search.offer(rows_of(question.shuffle))
            if not is_passed():
                raise SolverError("a shuffle of columns beyond the threshold does not beat it")
        elif threshold == search.cutoff:
            search.notes += question.notes
            search.is_exhausted |= question.is_exhausted
            return
        else:
            ceiling = threshold


def _is_passed(search: Search, threshold: Exact) -> bool:
    return search.problem.sign * (search.cutoff - threshold) > 0


def _best_column(search: Search) -> Exact:
    """A guess at what is out of reach."""
    problem, sign = search.problem, search.problem.sign
    values = problem.objective.evaluate(rows_of(search.shuffle), problem.n, sign).tolist()
    return sign * max(sign * value for value in [*values, search.cutoff])


def _between(value: Exact, ceiling: Exact, sign: int) -> Exact:
    if value.denominator == ceiling.denominator == 1:
        return sign * (sign * (value + ceiling) // 2)
    return Fraction(value + ceiling, 2)


def _question(search: Search, threshold: Exact) -> Search:
    def judge(bound: Exact | None, proof: Proof) -> Exact:
        if bound is None:
            raise Rejected("only a tree can show that the columns admit no shuffle")
        if bound < 0:
            search.prove(threshold, proof)
        return bound

    return search.of(shortfall(search.problem, threshold), search.shuffle, judge)
