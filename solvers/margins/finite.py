"""A bound by boxes for a board of any size, and a shuffle from the LP behind it."""

import math

import numpy as np

from shufflesearch.certificates.proofs import Boxes, Rounded
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.floats import Floats
from shufflesearch.expressions.budget import TooInvolved
from shufflesearch.expressions.syntax import mentions
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.forms.integrand import LARGEST, Integrand
from shufflesearch.model.problems.gap import relative_gap
from shufflesearch.model.sizes import is_large
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics import local
from shufflesearch.solvers.heuristics.exchanges import exchange
from shufflesearch.solvers.margins.hats import Margin
from shufflesearch.solvers.margins.levels import Levels

_SLIGHT_GAP = 1e-4  # where the search ends, unless a tolerance asks for more
_MOST_D = 8  # past this, hardly a box is dropped in good time
_MOST_VALUES = 3_000_000  # each check goes through them all
_FIRST_PIECES = 16
_SECONDS = 15  # unless a time limit or a tolerance asks for more
_FAIR_GAP, _FAIR_SECONDS = 8e-4, 2  # a gap that will do, once it has taken so long
_FAIR_SHARE = 0.2  # of the gap, which a step must close by then
_TIME_SHARE = 0.8  # of what is left; local search has the rest
_FUTILE = 0.03  # an allowance, as a share of the gap; the shuffle is then what is lacking
_EXCHANGING_SHARE = 0.02  # of the allowance, which a round of exchanges must gain


def gap_of(search: Search) -> float:
    return float(relative_gap(search.value, search.proved[0])) if search.proved else math.inf


def is_near_enough(search: Search) -> bool:
    return search.closed or (search.tolerance is None and gap_of(search) <= _SLIGHT_GAP)


def bound_and_round(search: Search, seconds: float = math.inf) -> None:
    """Narrow the gap from both sides, if boxes serve this problem."""
    problem, clock = search.problem, search.clock
    expression = as_expression(problem)
    if not expression or problem.d > _MOST_D or mentions(expression.term, "gcd", "lcm"):
        return
    if problem.d * problem.n > _MOST_VALUES:
        return
    if is_near_enough(search):
        return
    try:
        board = _Board(search, Integrand(expression, problem.n, problem.sign, clock.tick))
    except TooInvolved:
        return
    if not board.is_defined():
        return
    is_patient = search.tolerance is not None or clock.left < math.inf
    with clock.within(min(seconds, _TIME_SHARE * clock.left if is_patient else _SECONDS)):
        _narrow(search, board, math.inf if is_patient else clock.elapsed + _FAIR_SECONDS)


def _narrow(search: Search, board: "_Board", fair_time: float) -> None:
    problem, clock = search.problem, search.clock
    levels = Levels(board.g, board.margins, _FIRST_PIECES, clock, search.seed)
    wanted = _SLIGHT_GAP if search.tolerance is None else float(search.tolerance)
    columns = 1 if problem.bottleneck else problem.n

    def bracket() -> tuple[float, float]:
        upper = float(problem.sign * search.proved[0] / columns) if search.proved else math.inf
        return float(problem.sign * search.value / columns), upper

    def submit(proof: Boxes) -> None:
        search.prove(None, proof)
        search.prove(None, Rounded(proof))

    while not (levels.is_spent or is_near_enough(search)):
        search.tick("boxes")
        (lower, upper), before = bracket(), gap_of(search)
        has_boxes = levels.checks > 0  # the first bound is coarse, and tells nothing of the rate
        levels.tighten(lower, upper, wanted * abs(lower), submit)
        if not (problem.bottleneck or is_large(problem.d, problem.n)):  # rearrangement serves those
            board.offer_rounded(levels)
        lower, upper = bracket()
        if levels.allowance < _FUTILE * (upper - lower) < math.inf:
            return
        is_slow = gap_of(search) > (1 - _FAIR_SHARE) * before
        is_stalled = has_boxes and levels.has_checked and is_slow
        if clock.elapsed > fair_time and (is_stalled or gap_of(search) <= _FAIR_GAP):
            return


class _Board:
    """Each variable's values in floats, and shuffles as the ranks of those."""

    def __init__(self, search: Search, g: Integrand) -> None:
        self.search, self.g, n = search, g, search.problem.n
        values = np.tile(np.arange(1.0, n + 1), (g.d, 1))
        if table := g.expression.values:
            values = np.array(
                [x.nearest if isinstance(x, Floats) else x.floats() for x in table.numbers]
            )
        self.orders = values.argsort(axis=1, kind="stable")
        self.values = np.take_along_axis(values, self.orders, axis=1)
        self.margins = list(map(Margin, self.values))
        self._best = -math.inf

    def gains(self, ranks: Array) -> Array:
        gains = self.g.sign * self.g.values(list(np.take_along_axis(self.values, ranks, axis=1)))
        return np.where(np.abs(gains) < LARGEST, gains, -LARGEST)

    def is_defined(self) -> bool:
        """As far as the sorted columns and some random ones show."""
        rising = np.tile(np.arange(self.values.shape[1]), (self.g.d, 1))
        ranks = np.hstack([rising, self.search.random.permuted(rising, axis=1)])
        return np.abs(self.values).max() < LARGEST and self.gains(ranks).min() > -LARGEST

    def offer_rounded(self, levels: Levels) -> None:
        search, ranks = self.search, self._rounded(levels.pool.columns, levels.pool.amounts)
        try:
            slight = _EXCHANGING_SHARE * levels.allowance
            exchange(ranks, self.gains, slight, search.random, search.clock.tick)
        finally:
            if (gain := self.gains(ranks).sum()) > self._best:
                self._best = gain
                local.mend(search, np.take_along_axis(self.orders, ranks, axis=1))

    def _rounded(self, columns: Array, amounts: Array) -> Array:
        """The ranks of N columns that are spread evenly over this measure."""
        d, n = self.values.shape
        order = np.lexsort(columns)
        ends = amounts[order].cumsum()
        points = columns[:, order[ends.searchsorted((np.arange(n) + 0.5) / n * ends[-1])]]
        if self.g.symmetric:  # sorted points are turned, so that each variable has every part
            points = np.take_along_axis(points, (np.arange(d)[:, None] + np.arange(n)) % d, axis=0)
        return points.argsort(axis=1, kind="stable").argsort(axis=1)
