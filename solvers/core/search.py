"""What a strategy is given, and where it leaves what it finds."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from shufflesearch.certificates.proofs import Proof
from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact, exact
from shufflesearch.model.problems.gap import relative_gap, tolerance_for
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_of
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.trace import Gain

Judge = Callable[[Exact | None, Proof], Exact]
"""Returns the bound that the proof establishes, and raises if that is not the one claimed."""

_SLIGHT = Fraction(1, 1000)  # of the value; it is below the sampling error of most tables


class Relaxed(NamedTuple):
    """The LP of a table's list, in floats: a dual for each item, and an amount for each entry."""

    duals: Array  # on the costs −sign · f, up to a constant
    amounts: Array
    unit: Fraction  # of the duals


def _refuse(bound: Exact | None, proof: Proof) -> Exact:
    raise SolverError("a helper process submitted a proof")


class Search:
    """The incumbent, which is the best shuffle so far, and the best bound that was accepted.

    A strategy may be stopped at any moment, by a limit or by Ctrl-C, so it reports as it goes.
    Each finding is stored by one assignment, so that none is ever left half written.
    """

    def __init__(
        self,
        problem: Problem,
        start: Shuffle,
        meter: Meter,
        judge: Judge,
        workers: int = 1,
        seed: int = 0,
        tolerance: Exact | None = None,
        is_traced: bool = False,
    ) -> None:
        self.problem, self.meter = problem, meter
        self.workers, self.seed, self.tolerance = workers, seed, tolerance
        self.random = np.random.default_rng([seed, 1])
        self._judge, self._is_traced = judge, is_traced
        self._deciding = isinstance(problem.objective, Shortfall)
        self.best = self._appraised(start)
        self.proved: tuple[Exact, Proof] | None = None
        self.shuffle_by = meter.strategy
        self.bound_by: str | None = None
        self.is_provisional = False
        """Whether the bound is only to show if no other proof comes in time."""
        self.is_completing = False
        """Whether a complete search is under way."""
        self.is_exhausted = False
        """Whether a complete search has found no shuffle past the cutoff, and left no proof."""
        self.rounded = False
        """Whether a strategy had to round the objective's values."""
        self.relaxed: Relaxed | None = None
        """Kept, since it takes most of the time on a long list."""
        self.rounded_lp: Callable[[], Array | None] | None = None
        """Makes a board from the solution of the latest LP, for local search to start from."""
        self.dive: Callable[[], object] | None = None
        """Seeks a shuffle from the latest LP, in another way each time."""
        self.beam: Callable[[], object] | None = None
        """Seeks one by the reduced costs of that LP, more widely each time."""
        self.uncoloured: Exact | None = None
        """The greatest gain of pinned multisets that could not be ordered into a shuffle."""
        self.notes: list[str] = []
        """Why the gap may stay open."""
        self.warnings: list[str] = []
        self._record()

    def tick(self, entries: float = 0, /) -> None:
        self.meter.tick(entries)

    @property
    def shuffle(self) -> Shuffle:
        return self.best[0]

    @property
    def value(self) -> Exact:
        return self.best[1]

    @property
    def cutoff(self) -> Exact:
        """The value past which a shuffle is of interest."""
        return self.best[2]

    def _appraised(self, shuffle: Shuffle) -> tuple[Shuffle, Exact, Exact]:
        problem, sign = self.problem, self.problem.sign
        if (ends := problem.enclosure(shuffle)) is None:
            raise SolverError("a solver's shuffle has a forbidden column")
        value, at_best = ends
        if self._deciding:
            return shuffle, value, max(value, -1)  # of a shortfall, only 0 is of interest
        near = sign * value + tolerance_for(problem, self.tolerance) * max(value, -value)
        return shuffle, value, sign * max(near, sign * at_best)

    @property
    def bound(self) -> Exact | None:
        """The accepted one, unless it is provisional."""
        return None if self.proved is None or self.is_provisional else self.proved[0]

    @property
    def closed(self) -> bool:
        """Whether the bound leaves no shuffle of interest."""
        if self._deciding and self.value == 0:
            return True
        return self.bound is not None and self.problem.sign * (self.bound - self.cutoff) <= 0

    @property
    def is_over(self) -> bool:
        return self.closed or self.is_exhausted

    @property
    def gap(self) -> Exact | float:
        """For the controller, to which a slight gap does not count as shrinking any further."""
        if self._deciding:
            return -self.value
        if not self.proved:
            return math.inf
        return max(self.problem.sign * (self.proved[0] - self.value), abs(_SLIGHT * self.value))

    def raise_cutoff(self, value: Exact) -> None:
        """No proof is to show less than this value, though there is no such shuffle in hand."""
        sign = self.problem.sign
        self.best = self.shuffle, self.value, sign * max(sign * value, sign * self.cutoff)

    def offer_if_allowed(self, rows: Array) -> bool:
        shuffle = Shuffle(rows.astype(np.int64) + 1)
        allowed = not self.problem.broken_constraint(shuffle) and self.problem.enclosure(shuffle)
        if allowed:
            self._consider(shuffle)
        return bool(allowed)

    def offer(self, rows: Array) -> None:
        """Keep this d × N array of permutations of 0..N−1 if it beats the incumbent."""
        self._consider(Shuffle(rows.astype(np.int64) + 1))

    def _consider(self, shuffle: Shuffle) -> None:
        if broken := self.problem.broken_constraint(shuffle):
            raise SolverError(f"a solver's shuffle breaks the constraint {broken}")
        self.meter.count(self.problem.effort(self.problem.n))
        _, value, cutoff = self._appraised(shuffle)
        # The cutoff never falls, since parts of a proof may already rest on it.
        self.raise_cutoff(cutoff)
        if self.problem.sign * (value - self.value) > 0:
            self.best, self.shuffle_by = (shuffle, value, self.cutoff), self.meter.strategy
            self._record()

    def prove(self, bound: Exact | None, proof: Proof) -> None:
        """Submit a proof. It need not claim a bound where the checker computes that."""
        if bound is None or self._is_tighter(bound):
            with self.meter.sheltered():
                bound = exact(self._judge(bound, proof))
            if self._is_tighter(bound):
                self.proved, self.bound_by = (bound, proof), self.meter.strategy
                self._record()
        self.is_provisional = False

    def _is_tighter(self, bound: Exact) -> bool:
        if self.proved is None:
            return True
        loss = self.problem.sign * (bound - self.proved[0])
        return loss <= 0 if self.is_provisional else loss < 0

    def _record(self) -> None:
        if self._is_traced:
            meter, bound = self.meter, self.proved and self.proved[0]
            gap = None if bound is None else float(relative_gap(self.value, bound))
            row = Gain(meter.clock.elapsed, meter.work, meter.strategy, self.value, bound, gap)
            meter.trace.add(row)

    def of(self, problem: Problem, start: Shuffle, judge: Judge) -> "Search":
        """The search of another problem, on behalf of this one."""
        seed = int(self.random.integers(2**31))
        return Search(problem, start, self.meter, judge, self.workers, seed)

    def detached(self) -> "Search":
        """A search for another process: with the incumbent, but no limit and no checker."""
        other = Search(self.problem, self.shuffle, Meter(), _refuse, 1, self.seed, self.tolerance)
        other.best, other.uncoloured = self.best, self.uncoloured
        return other

    def random_board(self, random: np.random.Generator) -> Array:
        """Random permutations, as far as constraints and forbidden columns let them be."""
        rows = rows_of(self.shuffle).copy()
        for i in sorted(set(range(1, len(rows))) - self.problem.constrained_rows):
            rows[i] = random.permutation(self.problem.n)
        return rows if self.problem.allows(rows) else rows_of(self.shuffle).copy()
