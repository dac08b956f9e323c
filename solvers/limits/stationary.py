"""The LP for B: a circulation on words of d − 1 points, whose arcs are a sequence's windows."""

import numpy as np
from scipy.sparse import coo_array

from shufflesearch.certificates.proofs import Cycles, GridPotentials
from shufflesearch.exact.arrays import Array
from shufflesearch.model.clock import Clock
from shufflesearch.solvers.core.highs import minimise
from shufflesearch.solvers.limits.measures import flow_cycles, uniform_cycles, whole_weights
from shufflesearch.solvers.limits.transport import scale_for

MOST_WINDOWS = 300_000
"""HiGHS takes about a minute for so many."""


def _circulate(gains: Array, margin: Array, clock: Clock) -> tuple[Array, Array] | None:
    """The flow of each window; and the prices of the words, then of the points."""
    n, windows = len(gains), np.arange(gains.size)
    words = gains.size // n
    rows = np.concatenate([windows // n, windows % words, words + windows % n])
    matrix = coo_array((np.repeat([1, -1, 1], gains.size), (rows, np.tile(windows, 3))))
    size = np.abs(gains).max() or 1
    solution = minimise(
        -gains.ravel() / size, matrix, np.concatenate([np.zeros(words), margin]), clock
    )
    return solution and (solution[0], -solution[1] * size)


def best_states(gains: Array, margin: Array, clock: Clock) -> GridPotentials | None:
    if (solution := _circulate(gains, margin, clock)) is None:
        return None
    scale, n = scale_for(gains), len(gains)
    whole = np.rint(solution[1] * float(scale)).astype(np.int64)
    return GridPotentials(scale, whole[None, -n:], whole[:-n])


def best_sequence(gains: Array, clock: Clock) -> Cycles | None:
    n, windows = len(gains), np.arange(gains.size)
    if (solution := _circulate(gains, np.ones(n), clock)) is None:
        return None
    cycles = flow_cycles(windows // n, windows % (gains.size // n), whole_weights(solution[0]))
    return uniform_cycles(n, ((weight, [arc % n for arc in arcs]) for weight, arcs in cycles))
