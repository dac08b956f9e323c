"""At d = 2, the few columns that a rival can use, found without exact values for the rest.

With integers W(x) ≥ c·f(x) and any integers u, c times a shuffle's value is at most Σu plus the
excesses W(x) − u_1(x_1) − u_2(x_2) of its columns. So each column of a rival has an excess above
c·bound − Σu − (N − 1)·(greatest excess).
"""

from fractions import Fraction
from math import floor

import numpy as np

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, integers, magnitude
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.forms.matrix import FAR, Block, Matrix
from shufflesearch.model.objectives.base import Tick
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import max_tight_entries

_BITS = 48  # of the potentials; the estimates of the entries have no more


def usable_entries(
    problem: Problem, potentials: Array, scale: Exact, goal: Exact, tick: Tick
) -> Array:
    """Columns that include all those of any shuffle with sign · value > goal."""
    matrix = Matrix(problem)
    ratio = Fraction(2) ** (_BITS - magnitude(potentials).bit_length())
    factor = ratio * scale
    first, second = integers(potentials.astype(object) * ratio.numerator // ratio.denominator)

    def excesses(block: Block) -> Array:
        tick()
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
