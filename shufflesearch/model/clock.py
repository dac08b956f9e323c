"""One deadline for a whole call."""

import math
import time
from collections.abc import Callable
from numbers import Real

from shufflesearch.errors import InputError, quoted

Progress = Callable[[str], None]

COMPILED_THREAD = "shufflesearch: compiled code"
"""The name of a thread that no clock can stop, and that is abandoned at the deadline."""

_ASKING_SECONDS = 0.25  # on a cluster the question crosses the network


class OutOfTime(Exception):
    """Unwinds a search at its deadline. Whoever set the deadline keeps the best so far."""


class Clock:
    """Counts from its creation. Long loops call `tick`.

    In a process that Ctrl-C does not reach, `stop` says whether it was pressed.
    """

    def __init__(self, limit: float | None = None, stop: Callable[[], bool] | None = None) -> None:
        if limit is not None and not (isinstance(limit, Real) and limit >= 0):
            raise InputError(f"the time limit must be 0 or more seconds, not {quoted(limit)}")
        self._stop, self._asked = stop, 0.0
        self._start = time.monotonic()
        self._limit = math.inf if limit is None else float(limit)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def left(self) -> float:
        return max(0.0, self._limit - self.elapsed)

    def is_past(self, grace: float) -> bool:
        return self.elapsed > self._limit + grace

    def tick(self, early: float = 0.0) -> None:
        """Raise OutOfTime at the deadline, or so many seconds `early`."""
        if self.is_past(-early):
            raise OutOfTime
        if self._stop and self.elapsed > self._asked + _ASKING_SECONDS:
            self._asked = self.elapsed
            if self._stop():
                self._stop = None
                raise KeyboardInterrupt
