"""Numbers mod m that vanish on given columns.

Columns, as counts of their items, span a lattice. The columns of the inverse of its Hermite form,
each times its denominator m, sum to 0 mod m on all of the lattice.
"""

from collections.abc import Iterator
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from shufflesearch.exact.arrays import Array

Rows = list[list[int]]


class Character(NamedTuple):
    """A number mod the `modulus`, which may be huge, for each item."""

    modulus: int
    numbers: tuple[int, ...]

    def residue(self, need: Array) -> int:
        return sum(map(int.__mul__, self.numbers, need.tolist())) % self.modulus

    def joined(self, other: "Character") -> "Character":
        """Their sum. For coprime moduli, its sum on a column tells the sums of both."""
        m = lcm(self.modulus, other.modulus)
        own, others = m // self.modulus, m // other.modulus
        pairs = zip(self.numbers, other.numbers, strict=True)
        return Character(m, tuple((own * a + others * b) % m for a, b in pairs))


def counts(held: Array, items: int) -> Rows:
    """For each column, how often it holds each item."""
    table = np.zeros((held.shape[1], items), np.int64)
    np.add.at(table, (np.arange(held.shape[1]), held), 1)
    return table.tolist()


def hermite_form(rows: Rows) -> Rows:
    from flint import fmpz_mat

    return [row for row in fmpz_mat(rows).hnf().tolist() if any(row)]


def characters(form: Rows, items: int) -> Iterator[Character]:
    """They generate all that vanish on the lattice. Places past the items are left out."""
    from flint import fmpz_mat

    pivots = [next(k for k, entry in enumerate(row) if entry) for row in form]
    broken = [k for k, pivot in enumerate(pivots) if form[k][pivot] > 1]
    if not broken:
        return
    square = fmpz_mat([[row[k] for k in pivots] for row in form])
    units = fmpz_mat([[int(i == k) for k in broken] for i in range(len(form))])
    top, bottom = square.solve(units).numer_denom()
    for column in top.transpose().tolist():
        at_pivots = dict(zip(pivots, map(int, column), strict=True))
        numbers = [at_pivots.get(k, 0) for k in range(items)]
        shared = gcd(int(bottom), *numbers)
        if (modulus := int(bottom) // shared) > 1:
            yield Character(modulus, tuple(number // shared % modulus for number in numbers))
