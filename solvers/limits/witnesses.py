"""The search for brackets of B and C: witnesses on finer and finer grids, judged by the checker."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import Clock, Progress
from shufflesearch.model.objectives.base import Tick
from shufflesearch.model.shuffles.shuffle import Shuffle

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

    def __init__(self, judge: Judge, clock: Clock, tolerance: Exact) -> None:
        self.judge, self.clock, self.tolerance = judge, clock, tolerance
        self.parts: dict[str, Witness] = {}

    @abstractmethod
    def closed(self, name: str) -> bool:
        """Whether the bracket of "B" or "C" is within the tolerance."""

    @abstractmethod
    def shuffle(self) -> Shuffle:
        """One that stands for the best measure."""

    @abstractmethod
    def search(self, only: int | None, progress: Progress | None) -> None:
        """Until both brackets are closed; or on one grid `only`. Raises OutOfTime."""

    def offer(self, part: str, n: int, proof: Any, tick: Tick | None = None) -> Fraction | None:
        """Keep the proof if it is the best of its part. Returns its bound."""
        bound = self.judge(part, proof, tick or self.clock.tick) if proof else None
        if bound is None:
            return None
        gain = -1 if part in _UPPER_PARTS else 1
        if part not in self.parts or gain * (bound - self.parts[part].bound) > 0:
            self.parts[part] = Witness(bound, n, proof)
        return bound

    @property
    def bounds(self) -> dict[str, Fraction]:
        return {part: witness.bound for part, witness in self.parts.items()}

    @property
    def proofs(self) -> dict[str, Any]:
        return {part: witness.proof for part, witness in self.parts.items()}

    @property
    def resolution(self) -> int:
        return max(witness.resolution for witness in self.parts.values())
