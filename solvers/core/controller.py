"""The one loop of every search: it gives the next step to a strategy, until the search is over."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from shufflesearch.exact.numbers import Exact
from shufflesearch.solvers.core.meter import Meter

_GAIN = 0.1  # of the gap; a step that closes less has gained nothing
_IDLE = 8  # a strategy that has stopped gaining gets its share divided by this


class Goal(Protocol):
    """What strategies work on together."""

    meter: Meter

    @property
    def is_over(self) -> bool: ...

    @property
    def gap(self) -> Exact | float:
        """Between the incumbent and the bound; ∞ while there is none."""


class Strategy(NamedTuple):
    """A function that improves the incumbent or the bound, and ticks as it works.

    Strategies get work in proportion to their `share`. Each begins once one with the share 1 would
    have had its `delay`. It keeps its full share for its `trial`, and then as long as it gains
    or `is_ahead`. `patience` is for the rule that ends a search with no limit.
    """

    name: str
    run: Callable[[], object]
    share: float = 1
    patience: float = 0
    delay: float = 0
    trial: float = math.inf
    is_ready: Callable[[], bool] = lambda: True
    is_ahead: Callable[[], bool] = lambda: False


class Stalled(Exception):
    """Unwinds a search that has no limit, and no longer gains."""


@dataclass(eq=False)
class _Turn:
    strategy: Strategy
    steps: Iterator[float]
    spent: float = 0
    spent_at_gain: float = 0

    def due(self) -> float:
        """The least goes next. A strategy is idle once it has doubled its work with no gain."""
        strategy = self.strategy
        is_idle = self.spent > strategy.trial + 2 * self.spent_at_gain and not strategy.is_ahead()
        share = strategy.share / _IDLE if is_idle else strategy.share
        return strategy.delay + self.spent / share


def control(goal: Goal, strategies: Sequence[Strategy], may_stall: bool = False) -> None:
    """Until the goal is reached, or no strategy has a step left. The meter raises at a limit.

    If it `may_stall`, there is one more end. Say that the gap was last halved at the work t. Then
    the search ends at t + p·(1 + t), where p is the greatest patience of a strategy that is left.
    """
    meter = goal.meter
    halved_at, halved_gap = meter.work, goal.gap
    with ExitStack() as stack:
        turns = [
            _Turn(each, stack.enter_context(closing(meter.steps(each.name, each.run))))
            for each in strategies
        ]
        while not goal.is_over and (ready := [t for t in turns if t.strategy.is_ready()]):
            patience = max(each.strategy.patience for each in ready)
            if may_stall and meter.work > halved_at + patience * (1 + halved_at):
                raise Stalled

            turn, gap = min(ready, key=_Turn.due), goal.gap
            if (work := next(turn.steps, None)) is None:
                turns.remove(turn)
            turn.spent += work or 0
            if goal.gap < gap and (gap == math.inf or (gap - goal.gap) / gap >= _GAIN):
                turn.spent_at_gain = turn.spent
            if goal.gap < halved_gap and 2 * goal.gap <= halved_gap:
                halved_at, halved_gap = meter.work, goal.gap
            if work and not goal.is_over:
                meter.tick()  # where this search is itself a strategy, its step may end here
