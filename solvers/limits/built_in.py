"""The limits of a built-in objective: exact witnesses on finer and finer grids."""

from collections.abc import Iterator
from fractions import Fraction

from shufflesearch.certificates.proofs import Cycles
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.objectives.base import BUILT_IN, Distance
from shufflesearch.model.objectives.likeness import Likeness
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N
from shufflesearch.solvers.constructions import CONSTRUCTIONS
from shufflesearch.solvers.core.controller import Strategy, control
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.limits.witnesses import Judge, Witnesses

MAX_LP_SIZE = 100_000
"""The greatest d²·N for which the LP of g_max is solved."""


def _grids(objective: Distance, d: int) -> Iterator[int]:
    """Grids that double, and those on which docs/mathematics.md expects a bracket to close."""
    expected = {d}
    if objective == BUILT_IN["g_max"]:
        expected |= {2 * (d // 2) * ((d + 1) // 2), 2 * (d - 1) ** 2}
    finest = min(MAX_N, MAX_BLOCKS // d)
    doubling = {2**k for k in range(1, finest.bit_length())}
    return (n for n in sorted(expected | doubling) if n <= finest)


class BuiltInWitnesses(Witnesses):
    """The potentials of the `convex` objective bound this one."""

    def __init__(
        self,
        like: Likeness,
        convex: Distance,
        d: int,
        only: int | None,
        judge: Judge,
        meter: Meter,
        tolerance: Exact,
    ) -> None:
        super().__init__(only, judge, meter, tolerance)
        self.like, self.objective, self.convex, self.d = like, like.distance, convex, d
        self.construct(only or 1)

    def search(self) -> None:
        control(self, [Strategy("construction", self._refine)])

    def _refine(self) -> None:
        for n in [self.only] if self.only else _grids(self.objective, self.d):
            self.construct(n)
            with self.meter.named("circulation"):
                self.circulate(n)
            if self.is_over:
                return
            self.meter.tick()

    def proved(self) -> dict[str, tuple[Fraction, Fraction]]:
        bounds, (_, factor, offset) = self.bounds, self.like
        if "grid" not in bounds:
            return {}
        below_c, above_c = max(bounds["shuffle"], bounds["cycles"]), bounds["grid"]
        ends = {
            "B": (bounds["cycles"], min(bounds.get("stationary", above_c), above_c)),
            "C": (below_c, above_c),
        }
        return {name: (factor * a + offset, factor * b + offset) for name, (a, b) in ends.items()}

    def shuffle(self) -> Shuffle:
        return self.parts["shuffle"].proof

    def construct(self, n: int) -> None:
        """Witnesses from the finite problem: its shuffle, and its potentials on N + 1 points."""
        construction = CONSTRUCTIONS[self.objective]
        rows = construction.shuffle(self.d, n)
        self.offer("shuffle", n, Shuffle(rows + 1))
        # Any rows of a shuffle visit all points equally often. Run round and round, a column is
        # every window of a symmetric objective; its first step is every step of g_min and g_sum.
        for part in (rows, rows[:2]):
            self.offer("cycles", n, Cycles(n, tuple((1, tuple(c)) for c in part.T.tolist())))
        self.offer("grid", n, CONSTRUCTIONS[self.convex].potentials(self.d, n + 1))

    def circulate(self, n: int) -> None:
        """Witnesses from the LP of stationary sequences, which only g_max needs."""
        if self.objective == BUILT_IN["g_max"] and self.d**2 * n <= MAX_LP_SIZE:
            from shufflesearch.solvers.limits.circulation import best_cycles, best_potentials

            for part, solve in (("cycles", best_cycles), ("stationary", best_potentials)):
                if not self.closed("B"):
                    self.offer(part, n, solve(self.d, n, self.meter))
