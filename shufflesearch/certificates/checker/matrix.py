"""At d = 2 or in a list of entries, the few columns that a rival can use, found in floats.

With integers W(x) ≥ c·f(x) and any integers u, c times a shuffle's value is at most Σu plus the
excesses W(x) − Σ_i u_i(x_i) of its N columns. So each column of a rival has an excess above
c·bound − Σu − (N − 1)·(greatest excess).
"""

from fractions import Fraction
from math import floor

import numpy as np

from shufflesearch.certificates.checker.items import Items
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, integers, magnitude
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.forms.listing import listing
from shufflesearch.model.forms.matrix import FAR, Block, Matrix
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import max_tight_entries

_BITS = 48  # of the potentials; the estimates of the entries have no more
_AT_ONCE = 2**14  # entries that stay in the cache


def usable_entries(
    problem: Problem, potentials: Array, scale: Exact, goal: Exact, tick: Tick
) -> Array:
    """Columns that include all those of any shuffle with sign · value > goal."""
    matrix = Matrix(problem)
    factor, (first, second) = rescaled(potentials, scale)

    def excesses(block: Block) -> Array:
        tick(2 * block.gains.size)
        return block.ceilings(factor) - first[block.rows, None] - second

    tops = [int(excesses(matrix.block(rows)).max()) for rows in matrix.slices]
    paid = sum(first.tolist()) + sum(second.tolist())
    least = floor(factor * goal) + 1 - paid - (problem.n - 1) * max(tops)
    if max(tops) >= FAR // 2:  # an entry may have been cut off
        least = -2 * FAR
    found, count = [np.empty((2, 0), np.int16)], 0
    for block in (
        matrix.block(rows) for rows, top in zip(matrix.slices, tops, strict=True) if top >= least
    ):
        a, b = np.nonzero((excesses(block) >= least) & block.allowed)
        found.append(np.array([a + block.rows.start, b], np.int16))
        if (count := count + len(a)) > max_tight_entries():
            raise LimitError(f"more entries than the limit of {max_tight_entries():,} nearly tie")
    return np.hstack(found)


def usable_cells(problem: Problem, items: Items, u: Array, scale: Exact, goal: Exact) -> Array:
    """The same among a table's entries. Spare items must have u ≥ 0, as the tree's check asks."""
    cells, gains = listing(problem)
    factor, u = rescaled(u, scale)
    excess = np.empty(len(gains), np.int64)
    for start in range(0, len(gains), _AT_ONCE):
        piece = slice(start, start + _AT_ONCE)
        excess[piece] = Block(piece, gains[piece], None).ceilings(factor)
        items.subtract(excess[piece], u, cells[:, piece])
    top = int(excess.max(initial=-2 * FAR))
    if top >= FAR // 2:  # an entry may have been cut off
        return cells
    least = floor(factor * goal) + 1 - sum(u.tolist()) - (items.count - 1) * top
    return cells[:, np.flatnonzero(excess >= least)]


def rescaled(potentials: Array, scale: Exact) -> tuple[Fraction, Array]:
    """A factor c, and potentials for it that have few bits."""
    ratio = Fraction(2) ** (_BITS - magnitude(potentials).bit_length())
    return ratio * scale, integers(potentials.astype(object) * ratio.numerator // ratio.denominator)
