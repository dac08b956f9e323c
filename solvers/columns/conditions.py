"""Side conditions Σ g(column) ≥ least, which the checker can justify and the LP takes as rows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shufflesearch.certificates.proofs import Box, Congruence
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.costs import Costs
from shufflesearch.solvers.columns.items import Incidence


def inside(lows: Array, highs: Array, columns: Array) -> Array:
    """For each box, given by a row of each of its corners, which columns lie in it."""
    is_inside = np.ones((len(lows), columns.shape[1]), bool)
    for low, high, entries in zip(lows.T, highs.T, columns, strict=True):
        is_inside &= (low[:, None] <= entries) & (entries <= high[:, None])
    return is_inside


@dataclass(frozen=True)
class Tally:
    """g is `sign` in the columns of one class or one box, and 0 in the others."""

    kind: int | Box
    sign: int
    size = 1

    def of(self, incidence: Incidence, costs: Costs, places: Array) -> Array:
        if isinstance(self.kind, Box):
            lows, highs = np.array([self.kind.lows]), np.array([self.kind.highs])
            return np.where(inside(lows, highs, incidence.columns[:, places])[0], self.sign, 0)
        return np.where(costs.classes[places] == self.kind, self.sign, 0)


@dataclass(frozen=True)
class Remainder:
    """g is π of the sum of a column's numbers, as in Lemma 11. Its `size` is π of the residue."""

    congruence: Congruence

    @property
    def size(self) -> int:
        return int(self.pi(np.array([self.congruence.residue]))[0])

    def pi(self, sums: Array) -> Array:
        m, r, table = self.congruence.modulus, self.congruence.residue, self.congruence.pi
        return np.minimum(sums * (m - r), (m - sums) * r) if table is None else table[sums]

    def of(self, incidence: Incidence, costs: Costs, places: Array) -> Array:
        numbers = self.congruence.numbers
        sums = sum(numbers[items[places]] for items in incidence.holds)
        return self.pi(np.asarray(sums) % self.congruence.modulus)


Measure = Tally | Remainder
"""A function g. Equal ones share a row of the LP, which is divided by their `size`."""


class Condition(NamedTuple):
    g: Measure
    least: int
