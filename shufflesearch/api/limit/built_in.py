"""The limits of a built-in objective: exact witnesses on finer and finer grids."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from shufflesearch.certificates.checker import limits as checker
from shufflesearch.certificates.limit_format import LimitClaim
from shufflesearch.certificates.proofs import Cycles
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import Clock
from shufflesearch.model.objectives.base import BUILT_IN, Distance
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N
from shufflesearch.solvers.constructions import CONSTRUCTIONS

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


class BuiltInWitnesses:
    """For each part of the proof, the best witness so far and the bound that it gives."""

    def __init__(
        self, objective: Distance, d: int, clock: Clock, tolerance: Exact, first: int
    ) -> None:
        self.objective, self.d, self.clock, self.tolerance = objective, d, clock, tolerance
        self.parts: dict[str, tuple[Fraction, int, Any]] = {}
        self.construct(first)

    def grids(self) -> Iterator[int]:
        return _grids(self.objective, self.d)

    def refine(self, n: int) -> None:
        self.construct(n)
        self.circulate(n)

    @property
    def resolution(self) -> int:
        return max(n for _, n, _ in self.parts.values())

    def shuffle(self) -> Shuffle:
        return self.parts["shuffle"][2]

    def offer(self, part: str, n: int, witness: Any) -> None:
        judge, sign = _JUDGES[part]
        bound = judge(self.objective, self.d, witness)
        if part not in self.parts or sign * (bound - self.parts[part][0]) > 0:
            self.parts[part] = bound, n, witness

    def construct(self, n: int) -> None:
        """Witnesses from the finite problem: its shuffle, and its potentials on N + 1 points."""
        construction = CONSTRUCTIONS[self.objective]
        rows = construction.shuffle(self.d, n)
        self.offer("shuffle", n, Shuffle(rows + 1))
        # Any rows of a shuffle visit all points equally often. Run round and round, a column is
        # every window of a symmetric objective; its first step is every step of g_min and g_sum.
        for part in (rows, rows[:2]):
            self.offer("cycles", n, Cycles(n, tuple((1, tuple(c)) for c in part.T.tolist())))
        convex = CONSTRUCTIONS[checker.convex_majorant(self.objective)]
        self.offer("grid", n, convex.potentials(self.d, n + 1))

    def circulate(self, n: int) -> None:
        """Witnesses from the LP of stationary sequences, which only g_max needs."""
        if self.objective == BUILT_IN["g_max"] and self.d**2 * n <= MAX_LP_SIZE:
            from shufflesearch.solvers.limits.circulation import best_cycles, best_potentials

            for part, solve in (("cycles", best_cycles), ("stationary", best_potentials)):
                if (
                    self.clock.left
                    and not self.closed("B")
                    and (witness := solve(self.d, n, self.clock))
                ):
                    self.offer(part, n, witness)

    def closed(self, name: str) -> bool:
        lower, upper = ("cycles", "stationary") if name == "B" else ("shuffle", "grid")
        least = min(self.parts[part][0] for part in (upper, "grid") if part in self.parts)
        return least - self.parts[lower][0] <= self.tolerance

    def claim(self) -> LimitClaim:
        witnesses: dict[str, Any] = {"stationary": None} | {
            part: kept[2] for part, kept in self.parts.items()
        }
        proof = checker.LimitProof(self.objective, self.d, **witnesses)
        return LimitClaim(checker.brackets(proof), proof)


_JUDGES: dict[str, tuple[Any, int]] = {
    "cycles": (checker.cycles_average, 1),
    "shuffle": (checker.shuffle_integral, 1),
    "grid": (checker.grid_bound, -1),
    "stationary": (checker.stationary_bound, -1),
}
