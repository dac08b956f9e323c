"""The greatest f_sum: the paper's groups (Theorem 4.2)."""

import numpy as np

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.constructions.patterns import groups


def shuffle(d: int, n: int) -> Array:
    return groups(d, n)


def potentials(d: int, n: int) -> Potentials:
    cuts = np.arange(1, d) * n // d
    return Potentials(1, 2 * np.abs(np.arange(n) - cuts[:, None]).sum(axis=0)[None])
