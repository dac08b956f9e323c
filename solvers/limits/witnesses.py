"""The search for brackets of B and C: witnesses on finer and finer grids, judged by the checker."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from operator import sub
from typing import Any, NamedTuple, Protocol

from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.trace import Gain

_UPPER_PARTS = ("grid", "boxes", "stationary")


class Judge(Protocol):
    def __call__(self, part: str, witness: Any, tick: Tick) -> Fraction | None:
        """The bound that the checker finds this part of a proof to give."""


class Witness(NamedTuple):
    bound: Fraction
    resolution: int
    proof: Any


class Witnesses(ABC):
    """For each part of the proof, the best witness so far."""

    def __init__(self, only: int | None, judge: Judge, meter: Meter, tolerance: Exact) -> None:
        """With `only`, no other grid is used."""
        self.only, self.judge, self.meter, self.tolerance = only, judge, meter, tolerance
        self.parts: dict[str, Witness] = {}
        self.brackets: dict[str, tuple[Fraction, Fraction]] = {}
        """For "B" and "C", the end that is attained and the bound; once both are known."""
        self._latest: dict[tuple[str, int], tuple[str, Fraction | float]] = {}

    @abstractmethod
    def shuffle(self) -> Shuffle:
        """One that stands for the best measure."""

    @abstractmethod
    def search(self) -> None:
        """Until both brackets are closed, or the grids are exhausted. Raises OutOfTime."""

    @abstractmethod
    def proved(self) -> dict[str, tuple[Fraction, Fraction]]:
        """The brackets that the parts prove together."""

    def width(self, name: str) -> Fraction | float:
        return abs(sub(*self.brackets[name])) if self.brackets else math.inf

    def is_moved_by(self, name: str, strategy: str) -> bool:
        """Whether it moved an end of this bracket last, by a fair part of what is still open."""
        latest = (self._latest.get((name, side), ("", 0)) for side in (1, -1))
        return any(by == strategy and 3 * stride >= self.width(name) for by, stride in latest)

    def closed(self, name: str) -> bool:
        return self.width(name) <= self.tolerance

    @property
    def is_over(self) -> bool:
        return self.closed("B") and self.closed("C")

    @property
    def gap(self) -> Fraction | float:
        return sum(max(self.width(name), self.tolerance) for name in "BC")

    def offer(self, part: str, n: int, proof: Any) -> None:
        """Keep the proof if it is the best of its part."""
        with self.meter.sheltered():
            bound = self.judge(part, proof, self.meter.tick) if proof else None
        gain = -1 if part in _UPPER_PARTS else 1
        if bound is None or (part in self.parts and gain * (bound - self.parts[part].bound) <= 0):
            return
        self.parts[part] = Witness(bound, n, proof)
        meter, before, self.brackets = self.meter, self.brackets, self.proved()
        for name, ends in self.brackets.items():
            if ends != before.get(name):
                stride = abs(sub(*before[name])) - self.width(name) if before else 0
                self._latest[name, gain] = meter.strategy, stride
                width = float(self.width(name))
                meter.trace.add(
                    Gain(meter.clock.elapsed, meter.work, meter.strategy, *ends, width, name)
                )

    @property
    def bounds(self) -> dict[str, Fraction]:
        return {part: witness.bound for part, witness in self.parts.items()}

    @property
    def proofs(self) -> dict[str, Any]:
        return {part: witness.proof for part, witness in self.parts.items()}

    @property
    def resolution(self) -> int:
        return max(witness.resolution for witness in self.parts.values())
