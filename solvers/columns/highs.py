"""A long list of entries, given whole to HiGHS. Its answers only suggest duals and partitions."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint, linprog, milp
from scipy.sparse import csc_array

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.core.highs import run
from shufflesearch.solvers.core.search import Relaxed, Search

_SIZE = 1000  # of the typical cost; HiGHS's tolerances of 1e-7 are absolute
_NODES = 100  # a partition that takes more is left to our own tree


def lp(search: Search, items: Items, holds: Array, gains: Array) -> Relaxed | None:
    """The fractional partition of the greatest gain, if there is one."""
    costs, unit = _costs(gains)
    rows, is_spare = _rows(items, holds), _is_spare(items)
    at_most, exactly = rows[is_spare], rows[~is_spare]
    needs = at_most, np.ones(at_most.shape[0]), exactly, np.ones(exactly.shape[0])
    found = run(partial(linprog, costs, *needs, method="highs-ds"), rows, search.meter)
    if not found.success:
        return None
    duals = np.empty(len(items))
    duals[is_spare], duals[~is_spare] = found.ineqlin.marginals, found.eqlin.marginals
    return Relaxed(duals, found.x, unit)


def partition(
    search: Search, items: Items, holds: Array, gains: Array, amounts: Array
) -> Array | None:
    """The places of the columns in a good partition, if one is soon found.

    The LP's whole columns stay, but for those near a fractional one. That neighbourhood grows for
    as long as it gains.
    """
    costs, used = _costs(gains)[0], amounts > TOLERANCE
    staying, best, least = amounts > 1 - TOLERANCE, None, np.inf
    if np.array_equal(staying, used):
        return np.flatnonzero(used)

    def touching(columns: Array) -> Array:
        return np.asarray(np.isin(holds, holds[:, columns]).any(axis=0))

    near = touching(touching(used & ~staying))
    while True:
        search.tick(10 * holds.size)
        staying = staying & ~near
        near = touching(touching(used & ~staying))
        free = np.flatnonzero(~touching(staying))
        is_needed = ~_is_spare(items)
        is_needed[holds[:, staying]] = False
        needs = LinearConstraint(_rows(items, holds[:, free]), is_needed, 1)
        call = partial(milp, costs[free], constraints=needs, integrality=np.ones(len(free)))
        found = run(call, needs.A, search.meter, node_limit=_NODES, mip_rel_gap=0)
        if found.x is not None:
            chosen = np.union1d(np.flatnonzero(staying), free[found.x > 0.5])
            if costs[chosen].sum() >= least:
                return best
            if len(chosen) == items.count and np.bincount(holds[:, chosen].ravel()).max() == 1:
                best, least = chosen, costs[chosen].sum()
        if not (staying & near).any():
            return best


def _rows(items: Items, holds: Array) -> Any:
    starts = np.arange(0, holds.size + 1, len(holds), dtype=np.int32)
    entries = np.ones(holds.size), holds.T.ravel().astype(np.int32), starts
    return csc_array(entries, shape=(len(items), holds.shape[1])).tocsr()


def _is_spare(items: Items) -> Array:
    return np.bincount(items.spare, minlength=len(items)) > 0


def _costs(gains: Array) -> tuple[Array, Fraction]:
    """Costs of a size that suits HiGHS, and the gain that one of their units stands for."""
    halves = gains.max() / 2 - gains / 2  # a whole difference may pass the range of floats
    unit = max(float(np.median(halves)) / _SIZE, float(halves.max()) / _SIZE**4) or 1.0
    return halves / unit, 2 * Fraction(unit)
