"""The greatest g_min: no column beats its first step."""

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.constructions.patterns import from_middle, zigzag


def shuffle(d: int, n: int) -> Array:
    return zigzag(d, n)


def potentials(d: int, n: int) -> Potentials:
    return from_middle(n, [1, 1] + [0] * (d - 2))
