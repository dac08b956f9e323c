"""A point near the centre of an LP's optimal face, by Mehrotra's interior point method.

A vertex's duals swing wildly as columns come, and are tight on far more points than they must be,
each of which costs the checker boxes. The libraries go on to a vertex, so this is written out.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick

_MOST_STEPS = 60  # fifteen are usual
_FIRST_SLACK = 0.03  # a start nearer the boundary jams there
_TO_BOUNDARY = 0.95  # a longer step leaves the centre
_RIDGE = 1e-12  # outweighs the rounding of the factors
_IMBALANCE = 1e-6  # of all mass; so much may be missing from the margins


class Centre(NamedTuple):
    amounts: Array
    duals: Array


def centre(
    gains: Array,
    matrix: Any,
    need: Array,
    duals: Array,
    pull: Array | float,
    gap: float,
    tick: Tick,
) -> Centre:
    """Amounts ≥ 0 that meet the need and gain within `gap` of the most; and duals that show it.

    The need and each column of the sparse matrix total 1, and no gain is far above 1. The
    search starts from these `duals`, and is drawn to them: where one rises by 1,
    its need grows by the share `pull`.
    """
    matrix, transposed, anchor = matrix.tocsr(), matrix.T.tocsr(), duals
    slacks = transposed @ duals - gains
    shift = max(-2 * slacks.min(), 0) + max(gap, _FIRST_SLACK)
    duals, slacks = duals + shift, slacks + shift
    amounts = 1 / slacks / (1 / slacks).sum()
    for _ in range(_MOST_STEPS):
        tick(len(need) ** 3 / 300 + 10 * matrix.nnz)
        lacking = need * (1 + pull * (duals - anchor)) - matrix @ amounts
        products = amounts * slacks
        if products.sum() <= gap and np.abs(lacking).sum() <= _IMBALANCE:
            break
        weighted = matrix.copy()
        weighted.data *= (amounts / slacks)[matrix.indices]
        normal = (weighted @ transposed).toarray()
        np.fill_diagonal(normal, normal.diagonal() * (1 + _RIDGE) + pull * need)
        try:
            factor = cho_factor(normal, overwrite_a=True, check_finite=False)
        except LinAlgError:
            break

        change = -products  # first aim at the optimum, to see how much centring is called for
        for is_trial in (True, False):
            of_duals = cho_solve(factor, matrix @ (change / slacks) - lacking, check_finite=False)
            of_slacks = transposed @ of_duals
            of_amounts = (change - amounts * of_slacks) / slacks
            primal, dual = _step(amounts, of_amounts), _step(slacks, of_slacks)
            if is_trial:
                reached = (amounts + primal * of_amounts) @ (slacks + dual * of_slacks)
                shrinking = min(reached / products.sum(), 1) ** 3
                aim = max(shrinking * products.sum(), gap / 2) / len(gains)
                change = aim - products - primal * dual * of_amounts * of_slacks
        amounts = amounts + primal * of_amounts
        duals, slacks = duals + dual * of_duals, slacks + dual * of_slacks
    return Centre(amounts, duals)


def _step(positive: Array, change: Array) -> float:
    return _TO_BOUNDARY / max(_TO_BOUNDARY, float((-change / positive).max()))
