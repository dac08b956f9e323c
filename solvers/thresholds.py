"""The worst column, by asking any method whether the columns beyond a threshold admit a shuffle.

The threshold is in turn the best value so far, which may end the search, and the midpoint between
that and the least value that was out of reach, which halves what is left.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import count

from shufflesearch.certificates.proofs import Proof, Rejected
from shufflesearch.errors import SolverError
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import OutOfTime
from shufflesearch.model.problems.shortfall import shortfall
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.core.search import Ended, Ending, Search

Solve = Callable[[Search], None]


def solve(search: Search, method: Solve) -> None:
    sign = search.problem.sign
    ceiling = search.proved[0] if search.proved else None
    for turn in count():
        if search.closed:
            return
        search.tick("choosing a threshold")
        if ceiling is None or sign * (ceiling - search.to_beat) <= 0:
            ceiling = _best_column(search)
        threshold = search.to_beat if turn % 2 else _between(search.to_beat, ceiling, sign)
        last = threshold == search.to_beat
        question = _ask(search, method, threshold)
        if question.value == 0:
            search.offer(rows_of(question.shuffle))
            if sign * (search.to_beat - threshold) <= 0:
                raise SolverError("a shuffle of columns beyond the threshold does not beat it")
        elif last:
            search.notes += question.notes
            if (question.is_vouched or question.ending is Ending.EXHAUSTED) and not search.closed:
                search.complete()
            return
        else:
            ceiling = threshold


def _best_column(search: Search) -> Exact:
    """A guess at what is out of reach."""
    problem, sign = search.problem, search.problem.sign
    values = problem.objective.evaluate(rows_of(search.shuffle), problem.n, sign).tolist()
    return sign * max(sign * value for value in [*values, search.to_beat])


def _between(value: Exact, ceiling: Exact, sign: int) -> Exact:
    if value.denominator == ceiling.denominator == 1:
        return sign * (sign * (value + ceiling) // 2)
    return Fraction(value + ceiling, 2)


def _ask(search: Search, method: Solve, threshold: Exact) -> Search:
    def judge(bound: Exact | None, proof: Proof) -> Exact:
        if bound is None:
            raise Rejected("only a tree can show that the columns admit no shuffle")
        if bound < 0:
            search.prove(threshold, proof)
        return bound

    def progress(text: str) -> None:
        search.report(text.partition(":")[0])

    problem = shortfall(search.problem, threshold)
    seed = int(search.random.integers(2**31))
    question = Search(
        problem,
        search.shuffle,
        search.clock,
        judge,
        search.workers,
        seed,
        progress,
        asker=search,
        scheduler=search.scheduler,
    )
    try:
        method(question)
    except Ended:
        if search.ending:
            raise
    except OutOfTime:
        if question.is_vouched and threshold == search.to_beat:
            search.vouch()
        raise
    return question
