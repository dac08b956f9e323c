"""The greatest g_max: one long step in each column."""

import numpy as np

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.constructions.patterns import outside


def shuffle(d: int, n: int) -> Array:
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


def potentials(d: int, n: int) -> Potentials:
    depths = [n // 2 // ((d + 1 - i % 2) // 2) for i in range(d)]
    return Potentials(1, np.array([outside(n, depth) for depth in depths]))
