"""Brackets of the limits B and C: witnesses on finer and finer grids, judged by the checker."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from shufflesearch.api.result import Interrupted
from shufflesearch.api.verify import Certificate
from shufflesearch.certificates.checker import limits as checker
from shufflesearch.certificates.limit_format import LimitClaim
from shufflesearch.certificates.proofs import Cycles
from shufflesearch.model.catalogue import as_distance
from shufflesearch.model.clock import Clock, Progress
from shufflesearch.model.objectives.base import BUILT_IN, Distance
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N, check_board
from shufflesearch.solvers.constructions import CONSTRUCTIONS

MAX_LP_SIZE = 100_000
"""The greatest d²·N for which the LP of g_max is solved."""


@dataclass(frozen=True)
class Bracket:
    lower: Fraction
    upper: Fraction

    @property
    def closed(self) -> bool:
        return self.lower == self.upper


@dataclass(frozen=True)
class Limits:
    """Certified brackets of B, the best average over one sequence, and C, the best integral.

    `resolution` is the finest grid that the certificate uses.
    """

    objective: str
    d: int
    B: Bracket
    C: Bracket
    resolution: int
    seconds: float
    certificate: Certificate = field(repr=False)
    _claim: LimitClaim = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        data = self._claim.statement()
        data["B"]["closed"], data["C"]["closed"] = self.B.closed, self.C.closed
        return data | {"resolution": self.resolution, "seconds": round(self.seconds, 3)}


def limit(
    objective: str,
    d: int,
    *,
    resolution: int | None = None,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Limits:
    """Bracket B and C on one grid, or on ever finer ones until both close or time runs out.

    >>> limit("f_sum", 4).B
    Bracket(lower=Fraction(5, 1), upper=Fraction(5, 1))
    """
    clock, distance = Clock(time_limit), as_distance(objective)
    d, first = check_board(d, 1 if resolution is None else resolution)
    best = _Witnesses(distance, d, clock)
    best.construct(first)
    try:
        for n in [first] if resolution else _grids(distance, d):
            if progress:
                progress(f"grid N = {n}")
            if n != first:
                best.construct(n)
            if not best.closed("B"):
                best.circulate(n)
            if not clock.left or (best.closed("B") and best.closed("C")):
                break
    except KeyboardInterrupt:
        raise Interrupted(best.conclude()) from None
    return best.conclude()


def _grids(objective: Distance, d: int) -> Iterator[int]:
    """Grids that double, and those on which docs/mathematics.md expects a bracket to close."""
    expected = {d}
    if objective == BUILT_IN["g_max"]:
        expected |= {2 * (d // 2) * ((d + 1) // 2), 2 * (d - 1) ** 2}
    finest = min(MAX_N, MAX_BLOCKS // d)
    doubling = {2**k for k in range(1, finest.bit_length())}
    return (n for n in sorted(expected | doubling) if n <= finest)


class _Witnesses:
    """For each part of the proof, the best witness so far and the bound that it gives."""

    def __init__(self, objective: Distance, d: int, clock: Clock) -> None:
        self.objective, self.d, self.clock = objective, d, clock
        self.parts: dict[str, tuple[Fraction, int, Any]] = {}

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
        return self.parts[lower][0] in (
            self.parts[p][0] for p in (upper, "grid") if p in self.parts
        )

    def conclude(self) -> Limits:
        witnesses: dict[str, Any] = {"stationary": None} | {
            part: kept[2] for part, kept in self.parts.items()
        }
        proof = checker.LimitProof(self.objective, self.d, **witnesses)
        claim = LimitClaim(checker.brackets(proof), proof)
        return Limits(
            self.objective.name,
            self.d,
            Bracket(*claim.brackets["B"]),
            Bracket(*claim.brackets["C"]),
            max(n for _, n, _ in self.parts.values()),
            self.clock.elapsed,
            Certificate(claim),
            claim,
        )


_JUDGES: dict[str, tuple[Any, int]] = {
    "cycles": (checker.cycles_average, 1),
    "shuffle": (checker.shuffle_integral, 1),
    "grid": (checker.grid_bound, -1),
    "stationary": (checker.stationary_bound, -1),
}
