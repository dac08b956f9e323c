"""Optimal shuffles of the built-in objectives, each with potentials that prove it.

docs/mathematics.md proves the constructions for all d and N. Nothing relies on that at run time:
the checker recomputes value and bound in every case. Values count from 0, and N = dK + R.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import lcm

import numpy as np

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.model.objective import BUILT_IN, Objective
from shufflesearch.model.problem import Problem
from shufflesearch.model.rationals import Array
from shufflesearch.solvers.matching import decompose


@dataclass(frozen=True)
class Construction:
    shuffle: Callable[[int, int], Array]
    potentials: Callable[[int, int], Potentials]


def construct(problem: Problem) -> tuple[Array, Potentials]:
    """For a built-in objective without its constraints: the permutations and their proof."""
    d, n = problem.d, problem.n
    if problem.sense == "min":
        return np.tile(np.arange(n), (d, 1)), Potentials(1, np.zeros((1, n), np.int64))
    known = CONSTRUCTIONS[problem.objective]
    return known.shuffle(d, n), known.potentials(d, n)


def _groups(d: int, n: int) -> Array:
    """Rank the dN blocks by row and cut them into d groups; column c takes the c-th of each.

    Block t goes to permutation t + ⌊t / lcm(d, N)⌋ mod d, which differs within every row and
    within every column, so no matching is needed.
    """
    t = np.arange(d * n)
    rows = np.empty((d, n), np.int64)
    rows[(t + t // lcm(d, n)) % d, t % n] = t // d
    return rows


def _outside(n: int, depth: int) -> Array:
    """How far each value lies outside depth..N−1−depth."""
    v = np.arange(n)
    return np.maximum(depth - v, 0) + np.maximum(v - (n - 1 - depth), 0)


def _f_max_potentials(d: int, n: int) -> Potentials:
    return Potentials(1, _outside(n, n // d)[None])


def _f_sum_potentials(d: int, n: int) -> Potentials:
    cuts = np.arange(1, d) * n // d
    return Potentials(1, 2 * np.abs(np.arange(n) - cuts[:, None]).sum(axis=0)[None])


def _wide_starts(d: int, n: int) -> int:
    """How many progressions of d values with difference K + 1 fit on the board."""
    return max(0, n - (d - 1) * (n // d + 1))


def _f_min_shuffle(d: int, n: int) -> Array:
    """R copies of each progression with difference K + 1; the other blocks in groups."""
    k, r = divmod(n, d)
    starts = np.repeat(np.arange(_wide_starts(d, n)), r)
    if not len(starts):
        return _groups(d, n)
    wide = starts + (k + 1) * np.arange(d)[:, None]
    others = np.repeat(np.arange(n), d - np.bincount(wide.ravel(), minlength=n))
    return decompose(np.hstack([wide, others.reshape(d, -1)]))


def _f_min_potentials(d: int, n: int) -> Potentials:
    """Those of f_max, less one on the values that no such progression reaches, over d − 1."""
    width = _wide_starts(d, n)
    if not width:
        return Potentials(1, np.zeros((1, n), np.int64))
    unreached = np.arange(n) % (n // d + 1) >= width
    return Potentials(d - 1, (_outside(n, width - 1) - unreached)[None])


def _zigzag(d: int, n: int) -> Array:
    """The identity and its reverse in turn."""
    return np.array([np.arange(n)[:: (-1) ** i] for i in range(d)])


def _from_middle(n: int, weights: list[int]) -> Potentials:
    return Potentials(1, np.outer(weights, np.abs(np.arange(n) - n // 2)))


def _g_min_potentials(d: int, n: int) -> Potentials:
    return _from_middle(n, [1, 1] + [0] * (d - 2))


def _g_sum_potentials(d: int, n: int) -> Potentials:
    return _from_middle(n, [1] + [2] * (d - 2) + [1])


def _g_max_shuffle(d: int, n: int) -> Array:
    """Give each column one long step, sharing the steps' ends evenly among the permutations.

    In half of the columns the step's high end is in an odd-numbered permutation, in the others in
    an even-numbered one. Each permutation spends its most extreme values on these ends.
    """
    rows = np.full((d, n), -1)
    for high_parity, columns in enumerate(np.array_split(np.arange(n), 2)):
        t = np.arange(len(columns))
        for parity in (0, 1):
            owner = 2 * (t * ((d + 1 - parity) // 2) // max(len(t), 1)) + parity
            depth = t - np.searchsorted(owner, owner)
            rows[owner, columns] = n - 1 - depth if parity == high_parity else depth
    for row in rows:
        row[row < 0] = np.setdiff1d(np.arange(n), row)
    return rows


def _g_max_potentials(d: int, n: int) -> Potentials:
    depths = [n // 2 // ((d + 1 - i % 2) // 2) for i in range(d)]
    return Potentials(1, np.array([_outside(n, depth) for depth in depths]))


CONSTRUCTIONS: dict[Objective, Construction] = {
    BUILT_IN["f_min"]: Construction(_f_min_shuffle, _f_min_potentials),
    BUILT_IN["f_max"]: Construction(_groups, _f_max_potentials),
    BUILT_IN["f_sum"]: Construction(_groups, _f_sum_potentials),
    BUILT_IN["g_min"]: Construction(_zigzag, _g_min_potentials),
    BUILT_IN["g_max"]: Construction(_g_max_shuffle, _g_max_potentials),
    BUILT_IN["g_sum"]: Construction(_zigzag, _g_sum_potentials),
}
