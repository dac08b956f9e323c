"""How much work the rewriting of an expression may take."""

from collections.abc import Callable

from shufflesearch.errors import LimitError

MAX_STEPS = 2_000_000
"""Some seconds' worth. A step handles one part, or one coefficient."""
MAX_DEPTH = 400
"""Of operations within operations. Deeper ones would pass Python's limit on recursion."""


class TooInvolved(LimitError):
    def __init__(self) -> None:
        super().__init__(
            f"to rewrite the expression would pass the limit of {MAX_STEPS:,} steps, or of "
            f"{MAX_DEPTH} nested operations"
        )


class Budget:
    """Counts the steps of one rewriting. `tick` may raise to abandon it."""

    def __init__(self, tick: Callable[[], None]) -> None:
        self._tick, self._left = tick, MAX_STEPS

    def spend(self, steps: int) -> None:
        self._tick()
        self._left -= steps
        if self._left < 0:
            raise TooInvolved
