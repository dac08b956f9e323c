"""Local search for any objective. It uses no exact solver, no construction and no closed form.

A *reassignment* cuts some columns in two and puts the parts together again in the best way, which
is a linear assignment problem. Exchanging two blocks is its smallest case. Noise on the
assignment's gains crosses plateaus and valleys; it is lowered step by step, and the search
restarts from a new board.
"""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.model.sizes import check_board
from shufflesearch.solvers.core.matching import decompose
from shufflesearch.solvers.core.meter import ENTRY, SLOW
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics import rearrangement
from shufflesearch.solvers.heuristics.exchanges import exchange

WIDTH = 40
"""The most columns in one reassignment."""

# Noise, as a share of the board's roughness. More is a random walk; less no longer crosses a tie.
_HOT, _COLD = 1.2, 0.016
_AGREEMENT = 6  # with fewer runs agreeing, small boards were left short of the optimum
_MOST_WORK = 2.5  # of one run; and of the method `local`, on a board of full width


def solve(search: Search) -> None:
    """The method `local`: until several runs agree on the best value, or its work is spent."""
    meter, problem = search.meter, search.problem
    if prepare(search):
        return
    end, agreeing, best = meter.own + _MOST_WORK * min(problem.n / WIDTH, 1) ** 2, 0, search.value
    with meter.named("local search"):
        for value in _runs(search):
            if search.value != best:
                agreeing, best = 1, search.value
            elif value == best:
                agreeing += 1
            if agreeing == _AGREEMENT or meter.own > end or search.closed:
                return


def prepare(search: Search) -> bool:
    """Rearrange where that applies. True if reassignment could add nothing to it."""
    meter, problem = search.meter, search.problem
    if table := rearrangement.table_of(search):
        with meter.named("rearrangement"):
            table.descend()
            end = meter.own + _MOST_WORK * min(problem.n / WIDTH, 1) ** 2
            meter.unless(lambda: meter.own > end, table.improve)
        if problem.n > WIDTH:
            return True
    check_board(problem.d, problem.n)
    return False


def restart(search: Search) -> None:
    """The very runs of the method `local`, without its end."""
    for _ in _runs(search):
        pass


def _runs(search: Search) -> Iterator[Exact]:
    """The values of ever longer runs from random boards."""
    problem, random = search.problem, np.random.default_rng(search.seed)
    longest = max(1, int(_MOST_WORK / ENTRY / _effort(problem)))
    steps = 4 * problem.d * problem.n * -(-problem.n // WIDTH)  # four for each block
    while True:
        yield anneal(search, search.random_board(random), min(steps, longest), random)
        steps += steps // 3


def polish(search: Search) -> None:
    while True:
        polish_once(search)


def polish_once(search: Search) -> None:
    """A cool run from the solution of an LP where there is a new one, and else the incumbent."""
    problem = search.problem
    rounding, search.rounded_lp = search.rounded_lp, None
    rows = rounding() if rounding else None
    if rows is None or not problem.admits(rows).all() or not problem.allows(rows):
        rows = rows_of(search.shuffle)
    if problem.n > WIDTH:
        rows = exchange(search, rows, WIDTH)
    anneal(search, rows, problem.d * WIDTH, search.random, cold=True)


def mend(problem: Problem, rows: Array) -> Array:
    """The board that obeys the constraints and differs least from this one."""
    rows = rows[:, rows[0].argsort()]
    for i in problem.constrained_rows:
        changed = rows[i][:, None] != np.arange(problem.n)
        rows[i] = linear_sum_assignment(np.where(problem.allowed(i), changed, np.inf))[1]
    return rows


def _effort(problem: Problem) -> float:
    """Of one reassignment."""
    cells = min(problem.n, WIDTH) ** 2
    return problem.effort(cells) + SLOW * WIDTH + 10 * cells


def anneal(
    search: Search, rows: Array, steps: int, random: np.random.Generator, cold: bool = False
) -> Exact:
    """One run from this board. Its best shuffle is offered, even if the run is cut short."""
    board, effort = Board(search.problem, rows, random), _effort(search.problem)
    best, best_gain = rows.copy(), board.gains.sum()
    decomposing = 15 * len(rows) * rows.size if board.multisets else 0
    search.meter.reserve(decomposing)
    noises = np.geomspace((_HOT * _COLD) ** 0.5 if cold else _HOT, _COLD, steps)
    try:
        for noise in noises * board.roughness():
            search.tick(effort)
            board.reassign(noise * random.random())
            if (gain := board.gains.sum()) > best_gain:
                best, best_gain = board.rows.copy(), gain
    finally:
        search.meter.count(decomposing)
        search.offer(decompose(best) if board.multisets else best)
    return search.problem.objective.evaluate(best, search.problem.n).total()


class Board:
    """A d × N array of blocks, and each column's value as a float that is to be maximised.

    Under a symmetric objective the rows need not be permutations: any block may change places
    with any other, and König's theorem makes a shuffle of the result.
    """

    def __init__(self, problem: Problem, rows: Array, random: np.random.Generator) -> None:
        self.problem, self.random = problem, random
        self.multisets = self.problem.symmetric
        self.rows = rows.copy()
        self.gains = self._gains(self.rows)

    def roughness(self) -> float:
        """The scale for noise: how much the choice of partner matters to a part of a column."""
        spreads = []
        for _ in range(4):  # one cut may not matter at all
            gains, _ = self._joined(*self._cut()[1:])
            gains = gains - gains.mean(axis=0) - gains.mean(axis=1)[:, None] + gains.mean()
            spreads.append(np.abs(gains).mean())
        return float(max(spreads)) or 1.0

    def reassign(self, noise: float) -> float:
        """Make one reassignment and return its gain, which is never negative without noise."""
        chosen, part, moving = self._cut()
        gains, admitted = self._joined(part, moving)
        noisy = np.where(admitted, gains + noise * self.random.random(gains.shape), -np.inf)
        staying, partner = linear_sum_assignment(noisy, maximize=True)
        part[moving] = part[moving][:, partner]
        before = self.gains[chosen].sum()
        self.rows[:, chosen], self.gains[chosen] = part, gains[staying, partner]
        return self.gains[chosen].sum() - before

    def _gains(self, columns: Array) -> Array:
        return self.problem.sign * self.problem.objective.estimates(
            columns, self.problem.n, self.problem.sign
        )

    def _cut(self) -> tuple[Array, Array, Array]:
        """Some columns' numbers, those columns, and which of their rows are to move."""
        d, n = self.rows.shape
        random = self.random
        chosen = np.arange(n) if n <= WIDTH else random.choice(n, WIDTH, replace=False)
        part = self.rows[:, chosen]
        if self.multisets:  # these mostly gain by moving their highest or lowest blocks
            part = np.sort(part, axis=0)
        kind, first = random.integers(3), random.integers(d)
        order = np.arange(d)
        if kind == 0:
            moving = order == first
        elif kind == 1:
            moving = order > first % (d - 1)
        else:
            moving = (random.random(d) < 0.5) | (order == first)
            moving[first - 1] = False
            if self.multisets:
                part = random.permuted(part, axis=0)
        return chosen, part, moving ^ moving[0]

    def _joined(self, part: Array, moving: Array) -> tuple[Array, Array]:
        """gains[a, b] of the column with a's staying and b's moving blocks, and if it may be."""
        d, m = part.shape
        joined = np.where(moving[:, None, None], part[:, None, :], part[:, :, None])
        gains = self._gains(joined.reshape(d, m * m)).reshape(m, m)
        admitted = ~np.isnan(gains)
        if self.problem.constrained:
            admitted &= self.problem.admits(joined.reshape(d, m * m)).reshape(m, m)
        return np.where(admitted, gains, gains.diagonal()[:, None]), admitted
