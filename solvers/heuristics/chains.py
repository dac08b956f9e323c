"""The last units of a spread: passing one from a greatest column to a lesser one.

Two columns that swap neighbouring values of one variable pass on one unit. Along a chain of such
swaps only the two ends change their sums.
"""

import numpy as np

from shufflesearch.exact.arrays import Array

Swap = tuple[int, list[int]]
"""A variable, and the two columns that swap its entries."""


def levelling_chain(entries: Array) -> list[Swap]:
    """A shortest chain from a greatest sum to one at least 2 below; empty if none is found."""
    d, n = entries.shape
    sums, order = entries.sum(axis=0), entries.argsort(axis=1)
    neighbours = np.diff(np.take_along_axis(entries, order, axis=1)) == 1
    taker = np.full((d, n), -1)  # the column that holds the variable's next lower value
    np.put_along_axis(taker, order[:, 1:], np.where(neighbours, order[:, :-1], -1), axis=1)
    giver, variable = np.full((2, n), -1)
    greatest = sums.max()
    reached = sums == greatest
    front = np.flatnonzero(reached)
    while len(front) and sums[front].min() > greatest - 2:
        takers = taker[:, front]
        # The entry by which a column was reached has changed, so it cannot be swapped again.
        i, k = np.nonzero((takers >= 0) & ~reached[takers] & (np.c_[:d] != variable[front]))
        new, first = np.unique(takers[i, k], return_index=True)
        giver[new], variable[new], reached[new] = front[k[first]], i[first], True
        front = new
    swaps: list[Swap] = []
    column = int(front[sums[front].argmin()]) if len(front) else int(sums.argmax())
    while giver[column] >= 0:
        swaps.append((int(variable[column]), [column, int(giver[column])]))
        column = int(giver[column])
    return swaps
