"""Local search for any objective. It uses no exact solver, no construction and no closed form.

A *reassignment* cuts some columns in two and puts the parts together again in the best way, which
is a linear assignment problem. Exchanging two blocks is its smallest case. Noise on the
assignment's gains crosses plateaus and valleys; it is lowered step by step, and the search
restarts from a new board. Its length is counted in steps, not seconds, so a seed repeats it.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.model.sizes import check_board
from shufflesearch.solvers.core.matching import decompose
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.rearrangement import rearrange

WIDTH = 40
"""The most columns in one reassignment."""

# Noise, as a share of the board's roughness. More is a random walk; less no longer crosses a tie.
_HOT, _COLD = 0.3, 0.004
_WARM = 0.02  # keeps what a good board has gained
_NOISE_SPREAD = 4  # each step's noise is a random multiple up to this, so some steps are calm
_AGREEMENT = 6  # with fewer runs agreeing, small boards were left short of the optimum
_TRIAL_CUTS = 4  # the roughness is the greatest of these, since one cut may not matter at all
_SORTED_SHARE = 0.8  # symmetric objectives mostly gain by moving the highest or lowest blocks

# Effort counts evaluated entries: about a second on small boards, and five on large ones.
_SMALL_N, _SMALL_EFFORT, _EFFORT = 20, 30_000_000, 130_000_000
_STEP_OVERHEAD = 2500
_FIRST_RUN_STEPS_A_BLOCK = 4
_LARGEST_POLISHED = 1000  # N; past it, a step sees too small a part of the board
_RUN_GROWTH = 4 / 3
_DECOMPOSING_SECONDS = 1e-7  # for each of d²·N; the largest boards take seconds


def solve(search: Search) -> None:
    """Runs of growing length, until several agree on the best value or the effort is spent."""
    d, n = search.problem.d, search.problem.n
    if prepare(search):
        return
    step_effort = _STEP_OVERHEAD + d * min(n, WIDTH) ** 2
    effort = (_SMALL_EFFORT if n <= _SMALL_N else _EFFORT) // step_effort
    steps = min(effort, _FIRST_RUN_STEPS_A_BLOCK * d * n * -(-n // WIDTH))
    agreeing = 0
    while effort > 0 and agreeing < _AGREEMENT and not search.closed:
        before = search.value
        steps = steps if 2 * steps < effort else effort
        value = anneal(search, search.random_board(), steps)
        if search.value != before:
            agreeing = 1
        elif value == before:
            agreeing += 1
        effort -= steps
        steps = int(steps * _RUN_GROWTH)


def polish(search: Search) -> None:
    """A cool run from the best shuffle."""
    d, n = search.problem.d, search.problem.n
    if n <= _LARGEST_POLISHED:
        steps = _SMALL_EFFORT // (_STEP_OVERHEAD + d * min(n, WIDTH) ** 2)
        anneal(search, rows_of(search.shuffle).copy(), steps, cold=True)


def prepare(search: Search) -> bool:
    """Rearrange where that applies. True if reassignment could add nothing to it."""
    problem = search.problem
    if rearrange(search) and problem.n > WIDTH:
        return True
    check_board(problem.d, problem.n)
    return False


def mend(search: Search, rows: Array) -> None:
    """Offer the shuffle that obeys the constraints and differs least from this one."""
    rows = rows[:, rows[0].argsort()]
    for i in search.problem.constrained_rows:
        changed = rows[i][:, None] != np.arange(search.problem.n)
        rows[i] = linear_sum_assignment(np.where(search.problem.allowed(i), changed, np.inf))[1]
    search.offer_if_allowed(rows)


def anneal(search: Search, rows: Array, steps: int, cold: bool = False) -> Exact:
    """One run from this board. Its best shuffle is offered, even if the run is cut short."""
    board = Board(search, rows)
    best, best_gain = rows.copy(), board.gains.sum()
    reserve = _DECOMPOSING_SECONDS * len(rows) * rows.size if board.multisets else 0
    try:
        for noise in np.geomspace(_WARM if cold else _HOT, _COLD, steps) * board.roughness():
            search.clock.tick(grace=-reserve)
            search.report("local search")
            board.reassign(noise)
            if (gain := board.gains.sum()) > best_gain:
                best, best_gain = board.rows.copy(), gain
    finally:
        search.offer(decompose(best) if board.multisets else best)
    return search.problem.objective.evaluate(best, search.problem.n).total()


class Board:
    """A d × N array of blocks, and each column's value as a float that is to be maximised.

    Under a symmetric objective the rows need not be permutations: any block may change places
    with any other, and König's theorem makes a shuffle of the result.
    """

    def __init__(self, search: Search, rows: Array) -> None:
        self.problem, self.random = search.problem, search.random
        self.tick = search.clock.tick
        self.multisets = self.problem.symmetric
        self.rows = rows.copy()
        self.gains = self._gains(self.rows)

    def roughness(self) -> float:
        """The scale for noise: how much the choice of partner matters to a part of a column."""
        spreads = []
        for _ in range(_TRIAL_CUTS):
            self.tick()
            gains, _ = self._joined(*self._cut()[1:])
            gains = gains - gains.mean(axis=0) - gains.mean(axis=1)[:, None] + gains.mean()
            spreads.append(np.abs(gains).mean())
        return float(max(spreads)) or 1.0

    def reassign(self, noise: float) -> float:
        """Make one reassignment and return its gain, which is never negative without noise."""
        chosen, part, moving = self._cut()
        gains, admitted = self._joined(part, moving)
        noise *= _NOISE_SPREAD * self.random.random()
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
        if self.multisets:
            in_order = random.random() < _SORTED_SHARE
            part = np.sort(part, axis=0) if in_order else random.permuted(part, axis=0)
        kind, first = random.integers(3), random.integers(d)
        order = np.arange(d)
        if kind == 0:
            moving = order == first
        elif kind == 1:
            moving = order > first % (d - 1)
        else:
            moving = (random.random(d) < 0.5) | (order == first)
            moving[first - 1] = False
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
