"""What a solver is given, and where it leaves what it finds."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from fractions import Fraction

import numpy as np

from shufflesearch.certificates.proofs import Proof
from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact, approximate, brief, exact
from shufflesearch.model.clock import Clock, Progress
from shufflesearch.model.problems.gap import relative_gap, tolerance_for
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_of

Judge = Callable[[Exact | None, Proof], Exact]
"""Returns the bound that the proof establishes, and raises if that is not the one claimed."""

_REPORT_SECONDS = 0.1  # the eye follows no faster
_ROUNDING_GAP = Fraction(1, 10**12)
_STALL_SECONDS = 10  # with no gain for this long, and as long again as the last took, it is over
CERTIFYING_SECONDS = 10
"""With no time limit, how long a tree goes on for a proof after a complete search."""


class Ending(Enum):
    """Why a search ended that is not certified, with its note for the user."""

    EXHAUSTED = None  # a complete search has shown that no shuffle is better
    NEAR_ENOUGH = "Stopped, as no shuffle is better by more than the tolerance."
    UNFINISHED = "Stopped, as the method has no complete search for this problem."
    TIME_LIMIT = "Stopped at the time limit."
    INTERRUPTED = "Interrupted."
    ROUNDING = "Stopped, as the relative gap is below 1e-12 and no longer shrinks."
    STALLED = "Stopped, as the gap no longer shrinks; with a time limit the search goes on to it."


class Ended(Exception):
    """Unwinds a search that has set its own ending."""


def _refuse(bound: Exact | None, proof: Proof) -> Exact:
    raise SolverError("a helper process submitted a proof")


class Search:
    """The best shuffle and the best accepted bound so far.

    A solver may be stopped at any moment, by the clock or by Ctrl-C, so it reports as it goes.
    Each finding is stored by one assignment, so that none is ever left half written.
    """

    def __init__(
        self,
        problem: Problem,
        start: Shuffle,
        clock: Clock,
        judge: Judge,
        workers: int = 1,
        seed: int = 0,
        progress: Progress | None = None,
        tolerance: Exact | None = None,
        asker: "Search | None" = None,
        scheduler: str | None = None,
    ) -> None:
        """`asker` is the search whose question this one answers, and whose gains count."""
        self.problem, self.clock, self.workers, self.seed = problem, clock, workers, seed
        self.random = np.random.default_rng(seed)
        self.tolerance = tolerance
        self._deciding = isinstance(problem.objective, Shortfall)
        self.best = self._appraised(start)
        self.proved: tuple[Exact, Proof] | None = None
        self.ending: Ending | None = None
        self._rounded = self._is_impatient = False
        self._asker = asker or self
        self._vouched: float | None = None
        self.scheduler = scheduler
        self.notes: list[str] = []
        self._judge, self._progress = judge, progress
        self._reported = self._gained = 0.0

    @property
    def shuffle(self) -> Shuffle:
        return self.best[0]

    @property
    def value(self) -> Exact:
        return self.best[1]

    @property
    def to_beat(self) -> Exact:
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
    def closed(self) -> bool:
        """Whether the accepted bound leaves no shuffle of interest."""
        if self._deciding and self.value == 0:
            return True
        return self.proved is not None and self.problem.sign * (self.proved[0] - self.to_beat) <= 0

    @property
    def is_over(self) -> bool:
        return self.closed or self.ending is not None

    def end(self, ending: Ending) -> None:
        """The first ending stands. After a complete search, that is the one which counts."""
        if self._vouched is not None:
            ending = Ending.EXHAUSTED if self._wants_any_gain else Ending.NEAR_ENOUGH
        self.ending = self.ending or ending

    @property
    def _wants_any_gain(self) -> bool:
        return self._deciding or self.to_beat == self.value

    def vouch(self) -> None:
        """A complete search has found no shuffle of interest. A proof may yet follow."""
        if self._vouched is None:
            self._vouched = self.clock.elapsed

    @property
    def is_vouched(self) -> bool:
        return self._vouched is not None

    def complete(self) -> None:
        """The same, and no proof is to follow."""
        self.vouch()
        self.end(Ending.EXHAUSTED)

    @contextmanager
    def relaxed(self) -> Iterator[None]:
        """For a search among covers that need not be shuffles. Its bounds stand afterwards."""
        before = self.to_beat
        try:
            yield
        finally:
            _, _, own = self._appraised(self.shuffle)
            sign = self.problem.sign
            to_beat = sign * max(sign * own, sign * before)
            if to_beat != self.to_beat:  # what was complete has ruled out only better covers
                self.ending = self._vouched = None
            self.best = self.shuffle, self.value, to_beat

    def aim_past(self, value: Exact) -> None:
        """A cover has this value, so no proof can show less, though it makes no shuffle."""
        sign = self.problem.sign
        self.best = self.shuffle, self.value, sign * max(sign * value, sign * self.to_beat)

    @property
    def rounded(self) -> bool:
        """Whether the solver had to round the objective's values."""
        return self._rounded

    def note_rounding(self) -> None:
        self._rounded = True

    def end_when_stalled(self) -> None:
        """With no time limit, the search is to end once it stops gaining, at any gap."""
        self._is_impatient = True

    def offer_if_allowed(self, rows: Array) -> bool:
        shuffle = Shuffle(rows.astype(np.int64) + 1)
        allowed = not self.problem.broken_constraint(shuffle) and self.problem.enclosure(shuffle)
        if allowed:
            self._consider(shuffle)
        return bool(allowed)

    def offer(self, rows: Array) -> None:
        """Keep this d × N array of permutations of 0..N−1 if it beats the best."""
        self._consider(Shuffle(rows.astype(np.int64) + 1))

    def _consider(self, shuffle: Shuffle) -> None:
        if broken := self.problem.broken_constraint(shuffle):
            raise SolverError(f"a solver's shuffle breaks the constraint {broken}")
        _, value, to_beat = self._appraised(shuffle)
        sign = self.problem.sign
        # The value to beat never falls, since parts of a proof may already rest on it.
        to_beat = sign * max(sign * to_beat, sign * self.to_beat)
        if sign * (value - self.value) > 0:
            self.best, self._gained = (shuffle, value, to_beat), self.clock.elapsed
        else:
            self.best = self.shuffle, self.value, to_beat

    def prove(self, bound: Exact | None, proof: Proof) -> None:
        """Submit a proof. Potentials need not claim a bound, since the checker computes it."""
        if bound is None or self._is_tighter(bound):
            self.report("checking the proof")
            if self._is_tighter(bound := exact(self._judge(bound, proof))):
                self.proved, self._gained = (bound, proof), self.clock.elapsed

    def _is_tighter(self, bound: Exact) -> bool:
        return self.proved is None or self.problem.sign * (bound - self.proved[0]) < 0

    def detached(self) -> "Search":
        """A search for another process: with the best shuffle, but no deadline and no checker."""
        other = Search(
            self.problem, self.shuffle, Clock(), _refuse, seed=self.seed, tolerance=self.tolerance
        )
        other.best = self.best
        return other

    def random_board(self) -> Array:
        """Random permutations, as far as constraints and forbidden columns let them be."""
        rows = rows_of(self.shuffle).copy()
        for i in set(range(1, len(rows))) - self.problem.constrained_rows:
            rows[i] = self.random.permutation(self.problem.n)
        return rows if self.problem.allows(rows) else rows_of(self.shuffle).copy()

    def tick(self, doing: str) -> None:
        """Report progress, and raise OutOfTime at the deadline, or Ended."""
        self.clock.tick()
        if self._vouched is not None and self.clock.left == math.inf:
            if self.clock.elapsed > self._vouched + CERTIFYING_SECONDS:
                self.end(Ending.EXHAUSTED)
                raise Ended
        self._asker._check_gains()
        self.report(doing)

    def _check_gains(self) -> None:
        if not self.proved or self.clock.elapsed <= 2 * self._gained + _STALL_SECONDS:
            return
        if 0 < relative_gap(self.value, self.proved[0]) < _ROUNDING_GAP:
            self.end(Ending.ROUNDING)
            raise Ended
        if self._is_impatient and self.clock.left == math.inf:
            self.end(Ending.STALLED)
            raise Ended

    def report(self, doing: str) -> None:
        if self._progress and self.clock.elapsed > self._reported + _REPORT_SECONDS:
            self._reported = self.clock.elapsed
            bound = ""
            if self.proved is not None:
                gap = approximate(relative_gap(self.value, self.proved[0]), 2)
                bound = f", bound {brief(self.proved[0])}, gap {gap}"
            state = (
                f"{-self.value} columns to mend"
                if self._deciding
                else f"best {brief(self.value)}{bound}"
            )
            self._progress(f"{doing}: {state}")
