"""How much work the rewriting of an expression may take."""

from shufflesearch.errors import LimitError
from shufflesearch.exact.ticks import Tick

MAX_STEPS = 2_000_000
"""Some seconds' worth. A step handles one part, or one coefficient."""
MAX_DEPTH = 400
"""Of operations within operations. Deeper ones would pass Python's limit on recursion."""
_STEPS_A_TICK = 16  # they take as long as one operation on arrays


class TooInvolved(LimitError):
    def __init__(self) -> None:
        super().__init__(
            f"to rewrite the expression would pass the limit of {MAX_STEPS:,} steps, or of "
            f"{MAX_DEPTH} nested operations"
        )


class Budget:
    """Counts the steps of one rewriting. `tick` may raise to abandon it."""

    def __init__(self, tick: Tick) -> None:
        self._tick, self._left = tick, MAX_STEPS

    def spend(self, steps: int) -> None:
        if self._left % _STEPS_A_TICK < steps:
            self._tick()
        self._left -= steps
        if self._left < 0:
            raise TooInvolved
