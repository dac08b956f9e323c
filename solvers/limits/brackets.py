"""The best witnesses so far for the limits of an expression. All bounds are on g = sign · f."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from shufflesearch.certificates.proofs import Cycles
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import OutOfTime
from shufflesearch.model.forms.cube import Cube
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N
from shufflesearch.solvers.core.controller import Strategy, control
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.limits import measures
from shufflesearch.solvers.limits.witnesses import Judge, Witness, Witnesses

_LP_SHARE = 0.005  # of a bracket's width, lost by stopping an LP early
_GOLDEN = 0.6180339887  # staggers the points, so that a diagonal met twice has none in common
_POINTS_A_CELL = 4  # in the shuffle that stands for a measure

Proved = Callable[[Mapping[str, Fraction]], dict[str, tuple[Fraction, Fraction]] | None]
"""The brackets of f that the parts' bounds prove together, if they prove both ends."""


class Brackets(Witnesses):
    def __init__(
        self,
        cube: Cube,
        only: int | None,
        proved: Proved,
        judge: Judge,
        meter: Meter,
        tolerance: Exact,
        policy: Callable[["Brackets"], list[Strategy]],
    ) -> None:
        super().__init__(only, judge, meter, tolerance)
        self.cube, self._proved, self.policy = cube, proved, policy
        # The main diagonal gives a first lower bound; if there is no time, the least value does.
        diagonal, (least, _) = measures.uniform_cycles(only or 1, []), cube.extremes
        with suppress(OutOfTime):
            with meter.sheltered():
                cube.check_bounded(meter.tick)
            if least is not None:
                self.parts["sequence"] = Witness(least, 1, diagonal)
                self.brackets = self.proved()
            self.offer("sequence", 1, diagonal)
        self.has_tried = False

    def search(self) -> None:
        control(self, self.policy(self), may_stall=not self.meter.is_limited)
        if self.only and not self.has_tried and not self.closed("C"):
            raise LimitError(
                f"the grid N = {self.only} is past the limits on columns and arcs at "
                f"d = {self.cube.d}"
            )

    def proved(self) -> dict[str, tuple[Fraction, Fraction]]:
        found = self._proved(self.bounds) or {}
        return {name: (a, b) if self.cube.sign > 0 else (b, a) for name, (a, b) in found.items()}

    def offer(self, part: str, n: int, proof: Any) -> None:
        self.has_tried = True
        super().offer(part, n, proof)

    def accuracy(self, name: str) -> float:
        """To which an LP is worth solving, for the bracket of "B" or "C" as it stands."""
        return _LP_SHARE * float(self.width(name))

    def bracket(self, name: str) -> tuple[float, float]:
        """Of g."""
        if not self.brackets:
            return -np.inf, np.inf
        lower, upper = (float(self.cube.sign * end) for end in self.brackets[name])
        return lower, upper

    def offer_measure(self, n: int, diagonals: Array, amounts: Array) -> None:
        """Amounts that fill each cell about once. Where B = C, they become a sequence."""
        weights = measures.whole_weights(amounts)
        if self.cube.d == 2:
            self.offer("sequence", n, measures.chained(n, diagonals, weights))
        elif self.cube.symmetric:
            # Run round and round, a column is every window of a symmetric function.
            words = zip(weights.tolist(), diagonals.T.tolist(), strict=True)
            self.offer("sequence", n, measures.uniform_cycles(n, words))
        else:
            self.offer("measure", n, measures.uniform_measure(n, diagonals, weights))

    def shuffle(self) -> Shuffle:
        """The ranks of points that are spread evenly over the best measure."""
        d = self.cube.d
        lower = {"sequence", "measure"} & self.parts.keys()
        best = self.parts[max(lower, key=lambda part: (self.parts[part].bound, part))].proof
        cells, weights = best.windows(d) if isinstance(best, Cycles) else (best.cells, best.weights)
        count = min(_POINTS_A_CELL * len(weights), MAX_N, MAX_BLOCKS // d)
        if len(set(weights)) == 1 and len(weights) == best.resolution:
            count = best.resolution
        ends = np.cumsum(weights, dtype=float)
        marks = (np.arange(count) + (0.5 + np.arange(count) * _GOLDEN) % 1) / count * ends[-1]
        chosen = ends.searchsorted(marks)
        along = 1 - (ends[chosen] - marks) / np.array(weights, float)[chosen]
        points = np.abs(cells[:, chosen] + along)
        return Shuffle(points.argsort(axis=1, kind="stable").argsort(axis=1) + 1)
