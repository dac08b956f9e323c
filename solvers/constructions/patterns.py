"""The shuffles and potentials that several constructions share."""

from math import lcm

import numpy as np

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array


def groups(d: int, n: int) -> Array:
    """Rank the dN blocks by row and cut them into d groups; column c takes the c-th of each.

    Block t goes to permutation t + ⌊t / lcm(d, N)⌋ mod d, which differs within every row and
    within every column, so no matching is needed.
    """
    t = np.arange(d * n)
    rows = np.empty((d, n), np.int64)
    rows[(t + t // lcm(d, n)) % d, t % n] = t // d
    return rows


def outside(n: int, depth: int) -> Array:
    """How far each value lies outside depth..N−1−depth."""
    v = np.arange(n)
    return np.maximum(depth - v, 0) + np.maximum(v - (n - 1 - depth), 0)


def zigzag(d: int, n: int) -> Array:
    """The identity and its reverse in turn."""
    return np.array([np.arange(n)[:: (-1) ** i] for i in range(d)])


def from_middle(n: int, weights: list[int]) -> Potentials:
    return Potentials(1, np.outer(weights, np.abs(np.arange(n) - n // 2)))
