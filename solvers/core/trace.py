"""The log of a search: a row for each gain. Progress, `--verbose` and results all read it."""

import logging
from typing import Any, NamedTuple

from shufflesearch.exact.numbers import Exact, brief, to_json
from shufflesearch.model.clock import Progress
from shufflesearch.solvers.core.processes import POLL_SECONDS

LOG = logging.getLogger("shufflesearch")
_LINE = "{:>8} {:>8}  {:<18} {:>16} {:>16} {:>8}"
HEADER = _LINE.format("time", "work", "strategy", "incumbent", "bound", "gap")


class Gain(NamedTuple):
    """After so many `seconds` and so much `work`, a `strategy` improved the value or the bound.

    For `limit`, `bracket` is "B" or "C", `value` is the end of it that is attained, and `gap` is
    its width.
    """

    seconds: float
    work: float
    strategy: str
    value: Exact | None
    bound: Exact | None
    gap: float | None
    bracket: str | None = None

    def __str__(self) -> str:
        strategy = f"{self.bracket}: {self.strategy}" if self.bracket else self.strategy
        return _LINE.format(f"{self.seconds:.2f}s", f"{self.work:.2f}", strategy, *self.numbers())

    def numbers(self) -> tuple[str, str, str]:
        """The value, the bound and the gap, for the eye."""
        value, bound = ("-" if x is None else brief(x) for x in (self.value, self.bound))
        return value, bound, "-" if self.gap is None else f"{self.gap:.2g}"

    def to_json(self) -> dict[str, Any]:
        return {
            "seconds": round(self.seconds, 3),
            "work": round(self.work, 6),
            "strategy": self.strategy,
            "value": to_json(self.value),
            "bound": to_json(self.bound),
            "gap": self.gap,
            **({"bracket": self.bracket} if self.bracket else {}),
        }


class Trace:
    def __init__(self, progress: Progress | None) -> None:
        self.rows: list[Gain] = []
        self.progress, self._shown = progress, 0.0

    def add(self, gain: Gain) -> None:
        if not self.rows:
            LOG.info(HEADER)
        self.rows.append(gain)
        LOG.info("%s", gain)

    def show(self, seconds: float, strategy: str) -> None:
        """Now and then, pass the last row to the function `progress`."""
        if self.progress and seconds > self._shown + POLL_SECONDS:
            self._shown = seconds
            self.progress(f"{strategy}: {_state(self.rows[-1])}" if self.rows else strategy)


def _state(gain: Gain) -> str:
    value, bound, gap = gain.numbers()
    return f"best {value}" if gain.bound is None else f"best {value}, bound {bound}, gap {gap}"
