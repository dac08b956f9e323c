"""The greatest g_sum: every step is as long as two permutations allow."""

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.constructions.patterns import from_middle, zigzag


def shuffle(d: int, n: int) -> Array:
    return zigzag(d, n)


def potentials(d: int, n: int) -> Potentials:
    return from_middle(n, [1] + [2] * (d - 2) + [1])
