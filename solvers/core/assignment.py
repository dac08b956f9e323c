"""Linear assignment with its dual duals, exact on whole numbers that floats hold.

SciPy finds the assignment and no duals. Those are the lengths of shortest paths, on which a row
gives up its own column for another.
"""

from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.core.meter import Meter

_ROWS_AT_ONCE = 32  # these stay in the cache
_GROUPS, _KEPT = 4, 24  # more tempting columns save passes over the matrix, but slow each step
_SMALL = 200  # SciPy needs milliseconds for so few rows, however hard the costs
_CROWDED = 0.58  # random costs give 63% of the rows a cheapest column of their own
_MANY_TIES = 12  # with so many cheapest columns a row, SciPy finds a free one at once


def exact_bits(n: int) -> int:
    """Costs of so many bits leave every sum along a path exact."""
    return 50 - n.bit_length()


def assign(costs: Array, meter: Meter) -> tuple[Array, Array, Array]:
    """Each row's column in a cheapest assignment, and duals u[a] + v[b] ≤ costs[a, b] to match.

    If no cost is negative, no u[a] + v[b] is greater than the assignment's total.
    """
    n = len(costs)
    call = partial(linear_sum_assignment, costs)
    _, partner = call() if n <= _SMALL else meter.waiting_for(call)
    meter.tick(costs.size * n.bit_length())
    rows = np.arange(n)
    own, v = costs[rows, partner], np.zeros(n)
    tempting = partner[None]
    # Bellman and Ford's algorithm on a few tempting columns of each row, until no other tempts.
    while True:
        more = _most_tempting(costs, v, meter)
        if ((costs[rows, more] - v[more]).min(axis=0) >= own - v[partner]).all():
            return partner, own - v[partner], v
        tempting = np.vstack([tempting, more])
        if len(tempting) > _KEPT:
            order = (costs[rows, tempting] - v[tempting]).argsort(axis=0)[: _KEPT // 2]
            tempting = np.take_along_axis(tempting, order, axis=0)
        _raise_duals(v, partner, tempting, own - costs[rows, tempting], meter)


def _most_tempting(costs: Array, v: Array, meter: Meter) -> Array:
    """For each row, its cheapest column after the duals in each of a few groups of columns."""
    n = len(costs)
    groups = min(_GROUPS, n)
    best = np.empty((groups, n), np.int64)
    for start in range(0, n, _ROWS_AT_ONCE):
        meter.tick(_ROWS_AT_ONCE * n / 2)
        rows = slice(start, start + _ROWS_AT_ONCE)
        net = costs[rows] - v
        for g in range(groups):
            best[g, rows] = g + groups * net[:, g::groups].argmin(axis=1)
    return best


def _raise_duals(v: Array, partner: Array, tempting: Array, savings: Array, meter: Meter) -> None:
    """Raise the dual of each row's own column until none of these others would serve it better."""
    for _ in range(len(v) + 1):
        meter.tick(tempting.size)
        needed = (savings + v[tempting]).max(axis=0)
        if (needed <= v[partner]).all():
            return
        v[partner] = np.maximum(v[partner], needed)
    raise SolverError("the assignment is not the cheapest")


def fair_duals(costs: Array, meter: Meter) -> tuple[Array, Array]:
    """Subtract duals from the costs, in place, that leave SciPy little to do. Returns them.

    Where many rows want the same column, as in smooth costs, they come from half of the problem.
    """
    n = len(costs)
    u, v = _reduce(costs)
    if (
        n > _SMALL
        and len(np.unique(costs.argmin(axis=1))) < _CROWDED * n
        and (costs == 0).sum() < _MANY_TIES * n
    ):
        half = costs[::2, ::2].copy()
        if np.isfinite(half).all():
            _, coarse = fair_duals(half, meter)
            coarse += assign(half, meter)[2]
            extended = (costs[:, ::2] - coarse).min(axis=1)
            costs -= extended[:, None]
            more_u, more_v = _reduce(costs, rows_first=False)
            u, v = u + extended + more_u, v + more_v
    return u, v


def _reduce(costs: Array, rows_first: bool = True) -> tuple[Array, Array]:
    least = {}
    for axis in (1, 0) if rows_first else (0, 1):
        least[axis] = costs.min(axis=axis)
        costs -= np.expand_dims(least[axis], axis)
    return least[1], least[0]
