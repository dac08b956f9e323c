"""The limits B and C of the built-in objectives. docs/mathematics.md proves the lemmas."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from shufflesearch.certificates.checker.potentials import greatest_excess
from shufflesearch.certificates.proofs import Cycles, Potentials, Rejected, Stationary
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.model.objectives.base import BUILT_IN, Distance
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle

CONVEX_MAJORANTS = {
    **{name: name for name in ("f_max", "f_sum", "g_max", "g_sum")},
    # These two are not convex, but at most a convex one divided by d − 1.
    "f_min": "f_max",
    "g_min": "g_sum",
}


@dataclass(frozen=True)
class LimitProof:
    """A witness for each end of each bracket. As B ≤ C, two of them serve both limits."""

    objective: Distance
    d: int
    cycles: Cycles
    shuffle: Shuffle
    grid: Potentials
    stationary: Stationary | None


def brackets(proof: LimitProof) -> dict[str, tuple[Fraction, Fraction]]:
    """The lower and upper bounds on B and on C that the proof establishes."""
    objective, d = proof.objective, proof.d
    lower = cycles_average(objective, d, proof.cycles)
    upper = grid_bound(objective, d, proof.grid)
    stationary = stationary_bound(objective, d, proof.stationary) if proof.stationary else upper
    return {
        "B": (lower, min(upper, stationary)),
        "C": (max(lower, shuffle_integral(objective, d, proof.shuffle)), upper),
    }


def judge(objective: Distance, d: int, part: str, witness: Any, tick: Tick) -> Fraction:
    """The bound that one part of a proof gives."""
    judges: dict[str, Callable[..., Fraction]] = {
        "cycles": cycles_average,
        "shuffle": shuffle_integral,
        "grid": grid_bound,
        "stationary": stationary_bound,
    }
    return judges[part](objective, d, witness)


def convex_majorant(objective: Distance) -> Distance:
    """The objective whose potentials bound this one."""
    if objective.name not in CONVEX_MAJORANTS:
        raise Rejected(f"{objective.name} has no known convex majorant")
    return BUILT_IN[CONVEX_MAJORANTS[objective.name]]


def shuffle_integral(objective: Distance, d: int, shuffle: Shuffle) -> Fraction:
    """A shuffle of M is a d-stochastic measure, so its integral is at most C."""
    return Fraction(Problem(objective, d, shuffle.n).value(shuffle), shuffle.n**2)


def cycles_average(objective: Distance, d: int, proof: Cycles) -> Fraction:
    """Cycles that together visit all points equally often make a u.d. sequence of this average."""
    check_visits(proof)
    cells, weights = proof.windows(d)
    values = objective.evaluate(cells, proof.resolution).tolist()
    total = sum(weight * value for weight, value in zip(weights, values, strict=True))
    return Fraction(total, sum(weights) * proof.resolution)


def check_visits(proof: Cycles) -> None:
    """Raise Rejected unless the cycles visit all points alike."""
    visits: Counter[int] = Counter()
    for weight, points in proof.cycles:
        if weight <= 0 or not points:
            raise Rejected("a cycle needs points and a positive weight")
        for point in points:
            visits[point] += weight
    if visits.keys() != set(range(proof.resolution)) or len(set(visits.values())) != 1:
        raise Rejected("the cycles do not visit every point of their grid equally often")


def trapezoid(row: list[int]) -> Fraction:
    """The mean of u(⌊N·x + U⌋) for uniform x and U: the ends of 0..N have half weight."""
    return Fraction(2 * sum(row) - row[0] - row[-1], 2 * (len(row) - 1))


def grid_bound(objective: Distance, d: int, proof: Potentials) -> Fraction:
    """Rounding to the points 0..N with one shared U keeps means, so cannot lower a convex f."""
    convex = convex_majorant(objective)
    n = proof.rows.shape[1] - 1
    rows = proof.rows.tolist() * (d // len(proof.rows))
    total = sum(map(trapezoid, rows)) + greatest_excess(convex, d, proof, no_deadline)
    return Fraction(total, proof.scale * n * (1 if convex == objective else d - 1))


def stationary_bound(objective: Distance, d: int, proof: Stationary) -> Fraction:
    """Bound B for g_max by following a rounded sequence through the states (k, v).

    Each window is paid by its first longest step. In the state (k, v) the last term is v and k
    windows wait. A step to v' opens one more window, pays the j oldest |v − v'| each, and leaves
    k' = k + 1 − j ≤ d − 2 waiting. Along any sequence the state potentials telescope.
    """
    if objective != BUILT_IN["g_max"]:
        raise Rejected("state potentials bound g_max only")
    u, states = proof.potentials.astype(object), proof.states.astype(object)
    heights = np.arange(len(u)).astype(object) * proof.scale
    excess = max(
        (states[after] - u + slope * heights).max() + (-states[before] - slope * heights).max()
        for before in range(d - 1)
        for after in range(min(before + 2, d - 1))
        for slope in (before + 1 - after, after - before - 1)
    )
    return Fraction(excess + trapezoid(u.tolist()), proof.scale * (len(u) - 1))
