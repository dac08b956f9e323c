"""The greatest f_max: the paper's groups (Theorem 4.1)."""

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.constructions.patterns import groups, outside


def shuffle(d: int, n: int) -> Array:
    return groups(d, n)


def potentials(d: int, n: int) -> Potentials:
    return Potentials(1, outside(n, n // d)[None])
