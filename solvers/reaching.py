"""How many columns can reach a threshold, as in sum(x) >= 10, by bisection over bottlenecks.

If the function is monotone, m columns can reach it exactly where the m best values of each variable
can be arranged so that their worst column does. That is a *question*. It may stay undecided within
its budget of work, so the bisection is repeated with twice the budget.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from shufflesearch.certificates.proofs import Proof, Range, Rejected, Threshold
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.forms.best_values import best_part
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.shuffles.shuffle import Shuffle, completed, rows_of
from shufflesearch.solvers.core.meter import STEP
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics import rearrangement, sums

Method = Callable[[Search, rearrangement.Table | None], object]


def applies(search: Search) -> bool:
    problem = search.problem
    form = aggregate(problem.objective, problem.n, search.meter.look)
    if problem.bottleneck or problem.constrained or not (form and form.comparison):
        return False
    form.tabulate(search.meter.look)
    return bool(form.shape[0])


def solve(search: Search, method: Method) -> None:
    """Until the count is known, or the method has done all that it can on each open question."""
    questions, budget = _Questions(search, method), 0.0
    while not search.closed and questions.may_gain:
        questions.may_gain = False
        ask = cache(partial(questions.ask, budget))
        for raises_the_count in (True, False):
            low, high = questions.reached, questions.refuted
            while high - low > 1:
                ask(m := (low + high) // 2)
                goes_up = questions.reached >= m if raises_the_count else questions.refuted > m
                low, high = (m, high) if goes_up else (low, m)
                low, high = max(low, questions.reached), min(high, questions.refuted)
        budget = max(2 * budget, STEP)


class _Questions:
    """A column is worth `hit` if it reaches the threshold, and else `miss`."""

    def __init__(self, search: Search, method: Method) -> None:
        self.search, self.method, problem = search, method, search.problem
        form = aggregate(problem.objective, problem.n)
        assert form
        assert form.comparison
        values = form.whole.number, form.whole.number + form.comparison[0]
        self.miss, self.hit = sorted(values, reverse=problem.sign < 0)
        self.may_gain = True
        """Whether some question has used up its budget."""

    @property
    def reached(self) -> int:
        return self._count(self.search.value)

    @property
    def refuted(self) -> int:
        """The least count that is proved to be out of reach."""
        bound = self.search.bound
        return 1 + (self.search.problem.n if bound is None else self._count(bound))

    def _count(self, total: Exact) -> int:
        return int((total - self.search.problem.n * self.miss) // (self.hit - self.miss))

    def ask(self, budget: float, m: int) -> None:
        search, meter = self.search, self.search.meter
        search.tick(search.problem.effort(search.problem.n))
        if (found := best_part(search.problem, m)) is None:
            return
        part, indices = found
        identity = Shuffle(np.tile(np.arange(1, m + 1), (part.d, 1)))
        question = search.of(part, identity, partial(self._judge, m))
        question.prove(self.hit, Range())
        table = rearrangement.table_of(question)
        if table and not question.closed:
            sums.begin(table)
        if not question.closed:
            end = meter.own + budget
            run = partial(self.method, question, table)
            if not (budget and meter.unless(lambda: meter.own > end, run)):
                self.may_gain = True
        if question.value == self.hit:
            columns = np.take_along_axis(indices, rows_of(question.shuffle), axis=1)
            with meter.named(question.shuffle_by):
                search.offer(completed(columns, search.problem.n))

    def _judge(self, m: int, bound: Exact | None, proof: Proof) -> Exact:
        """A proof without a bound is tried for `miss`. The bound `hit` holds in any case."""
        if bound == self.hit:
            return self.hit
        claimed = self.miss if bound is None else bound
        try:
            self.search.prove(None, Threshold(m, claimed, proof))
        except Rejected:
            if bound is None:
                return self.hit
            raise
        return claimed
