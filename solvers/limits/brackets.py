"""The best witnesses so far for the limits of an expression. All bounds are on g = sign · f."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction

import numpy as np

from shufflesearch.certificates.proofs import Cycles
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import Clock, OutOfTime
from shufflesearch.model.forms.cube import Cube
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N
from shufflesearch.solvers.limits import measures
from shufflesearch.solvers.limits.witnesses import Judge, Witness, Witnesses

_FIRST_GRACE = 0.3  # seconds; so a plain function gets a bracket even with no time at all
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
        clock: Clock,
        tolerance: Exact,
    ) -> None:
        super().__init__(judge, clock, tolerance)
        self.cube, self.only, self._proved = cube, only, proved
        # The main diagonal gives a first lower bound; if there is no time, the least value does.
        diagonal, (least, _) = measures.uniform_cycles(only or 1, []), cube.extremes
        with suppress(OutOfTime):
            cube.check_bounded(self._tick_with_grace)
            if least is not None:
                self.parts["sequence"] = Witness(least, 1, diagonal)
            self.offer("sequence", 1, diagonal, self._tick_with_grace)

    def _tick_with_grace(self) -> None:
        self.clock.tick(_FIRST_GRACE)

    def bracket(self, name: str) -> tuple[float, float]:
        if not (found := self._proved(self.bounds)):
            return -np.inf, np.inf
        lower, upper = sorted(float(self.cube.sign * end) for end in found[name])
        return lower, upper

    def width(self, name: str) -> float:
        found = self._proved(self.bounds)
        return float(found[name][1] - found[name][0]) if found else np.inf

    def closed(self, name: str) -> bool:
        return self.width(name) <= self.tolerance

    def offer_measure(self, n: int, diagonals: Array, amounts: Array) -> Fraction | None:
        """Amounts that fill each cell about once. Where B = C, they become a sequence."""
        weights = measures.whole_weights(amounts)
        if self.cube.d == 2:
            return self.offer("sequence", n, measures.chained(n, diagonals, weights))
        if self.cube.symmetric:
            # Run round and round, a column is every window of a symmetric function.
            words = zip(weights.tolist(), diagonals.T.tolist(), strict=True)
            return self.offer("sequence", n, measures.uniform_cycles(n, words))
        return self.offer("measure", n, measures.uniform_measure(n, diagonals, weights))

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
