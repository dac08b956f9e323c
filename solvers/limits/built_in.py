"""The limits of a built-in objective: exact witnesses on finer and finer grids."""

from collections.abc import Iterator

from shufflesearch.certificates.proofs import Cycles
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import Clock, Progress
from shufflesearch.model.objectives.base import BUILT_IN, Distance
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N
from shufflesearch.solvers.constructions import CONSTRUCTIONS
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
        objective: Distance,
        convex: Distance,
        d: int,
        first: int,
        judge: Judge,
        clock: Clock,
        tolerance: Exact,
    ) -> None:
        super().__init__(judge, clock, tolerance)
        self.objective, self.convex, self.d = objective, convex, d
        self.construct(first)

    def search(self, only: int | None, progress: Progress | None) -> None:
        for n in [only] if only else _grids(self.objective, self.d):
            if progress:
                progress(f"grid N = {n}")
            self.construct(n)
            self.circulate(n)
            if not self.clock.left or (self.closed("B") and self.closed("C")):
                return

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
                if self.clock.left and not self.closed("B"):
                    self.offer(part, n, solve(self.d, n, self.clock))

    def closed(self, name: str) -> bool:
        lower, upper = ("cycles", "stationary") if name == "B" else ("shuffle", "grid")
        bounds = self.bounds
        least = min(bounds[part] for part in (upper, "grid") if part in bounds)
        return least - bounds[lower] <= self.tolerance
