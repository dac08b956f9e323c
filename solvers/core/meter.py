"""The work of a search: how it is counted, how it is cut into steps, and when it must end.

A unit of work is about a second of one core. Work is counted and never timed, so a search takes
the same course on any day. The clock can only end it.
"""

import math
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from contextvars import copy_context
from numbers import Real
from typing import TypeVar

from greenlet import getcurrent, greenlet

from shufflesearch.errors import InputError, quoted
from shufflesearch.model.clock import Clock, OutOfTime, Progress
from shufflesearch.solvers.core.processes import interruptibly
from shufflesearch.solvers.core.trace import Trace

T = TypeVar("T")

# The weights were fitted to the times of the benchmarks.
ENTRY = 8e-9
"""The work of handling one number of an array."""
CALL = 6e-5
"""The fixed work between two ticks: a few dozen calls of NumPy."""
SLOW = 150
"""Entries that take as long as one number does that Python itself handles."""

STEP = 0.02
"""The work after which a strategy hands over. Shorter steps would spoil the processor's cache."""
_SHELTER = 0.5  # the work of a check that is finished even past a limit


class OutOfWork(OutOfTime):
    """Unwinds a search at its work limit."""


class Meter:
    """One for a whole call. `strategy` names the one that is running, and `own` is its work."""

    def __init__(
        self,
        time_limit: float | None = None,
        work_limit: float | None = None,
        progress: Progress | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        if work_limit is not None and not (isinstance(work_limit, Real) and work_limit >= 0):
            raise InputError(f"the work limit must be 0 or more units, not {quoted(work_limit)}")
        self.clock, self.trace = Clock(time_limit, stop), Trace(progress)
        self.is_limited = time_limit is not None or work_limit is not None
        self.work = self.own = 0.0
        self.strategy = "start"
        self._limit = math.inf if work_limit is None else float(work_limit)
        self._pause_at, self._sheltered_until, self._reserve = math.inf, 0.0, 0.0

    @property
    def work_left(self) -> float:
        return max(0.0, self._limit - self.work)

    def tick(self, entries: float = 0, /) -> None:
        """Count work. Other strategies may run before this returns. Raises OutOfTime."""
        self.count(entries)
        if self.work < self._sheltered_until:
            return
        self.look()
        if self.work >= self._pause_at and (resumer := getcurrent().parent):
            resumer.switch()

    def count(self, entries: float) -> None:
        """Only count, where the search must not be stopped."""
        self.work += CALL + ENTRY * entries
        self.own += CALL + ENTRY * entries

    def look(self, entries: float = 0, /) -> None:
        """A tick that counts nothing: for waiting, and for what is worked out once and kept."""
        self.clock.tick(early=self._reserve)
        if self.work > self._limit:
            raise OutOfWork
        self.trace.show(self.clock.elapsed, self.strategy)

    def reserve(self, entries: float) -> None:
        """To hand in a shuffle takes so long, so the search ends that much before its deadline."""
        self._reserve = max(self._reserve, ENTRY * entries)

    def waiting_for(self, call: Callable[[], T]) -> T:
        """Run compiled code that cannot tick. The caller counts its work."""
        return interruptibly(call, self.look)

    @contextmanager
    def named(self, strategy: str) -> Iterator[None]:
        """What is found within the block is put down to this name."""
        before, self.strategy = self.strategy, strategy
        try:
            yield
        finally:
            self.strategy = before

    @contextmanager
    def sheltered(self) -> Iterator[None]:
        """For the check of a proof: if it is short, no limit takes the proof away."""
        self._sheltered_until = self.work + _SHELTER
        try:
            yield
        finally:
            self._sheltered_until = 0

    def steps(self, strategy: str, run: Callable[[], object]) -> Generator[float, None, None]:
        """Run a function that ticks, in short steps, and yield the work of each.

        The function is paused within a tick. So a step can end anywhere, even inside the checker.
        """
        coroutine, own = greenlet(run), 0.0
        coroutine.gr_context = copy_context()

        def resumed(resume: Callable[[], object]) -> float:
            nonlocal strategy, own
            outer, start = (self.strategy, self.own, self._pause_at), self.work
            self.strategy, self.own, self._pause_at = strategy, own, start + STEP
            try:
                resume()
            finally:
                strategy, own = self.strategy, self.own
                self.strategy, self.own, self._pause_at = outer
                self.own += self.work - start
            return self.work - start

        try:
            work = resumed(coroutine.switch)
            while not coroutine.dead:
                yield work
                work = resumed(coroutine.switch)
        finally:
            resumed(coroutine.throw)  # its `finally` blocks hand in what they have

    def unless(self, is_moot: Callable[[], bool], run: Callable[[], object]) -> bool:
        """Run a function, but give it up once it is moot. True if it came to its end."""
        with closing(self.steps(self.strategy, run)) as steps:
            for _ in steps:
                if is_moot():
                    return False
                self.tick()
        return True
