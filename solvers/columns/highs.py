"""A long list of entries, given whole to HiGHS. Its answers only suggest duals and partitions."""

from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint, linprog, milp
from scipy.sparse import csc_array

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.master import Solution
from shufflesearch.solvers.core.highs import run
from shufflesearch.solvers.core.search import Search

_SIZE = 1000  # of the typical cost; HiGHS's tolerances of 1e-7 are absolute
_NODES = 100  # a partition that takes more is left to our own tree


def lp(search: Search, items: Items, holds: Array, costs: Array) -> Solution | None:
    """The cheapest fractional partition, if there is one."""
    rows, is_spare, unit = _rows(items, holds), _is_spare(items), _unit(costs)
    at_most, exactly = rows[is_spare], rows[~is_spare]
    needs = at_most, np.ones(at_most.shape[0]), exactly, np.ones(exactly.shape[0])
    found = run(partial(linprog, costs / unit, *needs, method="highs-ds"), rows, search.meter)
    if not found.success:
        return None
    duals = np.empty(len(items))
    duals[is_spare], duals[~is_spare] = found.ineqlin.marginals, found.eqlin.marginals
    whole = np.rint(np.clip(unit * duals, -(2.0**53), 2.0**53)).astype(np.int64)
    return Solution(whole, found.x, found.fun * unit)


def partition(search: Search, items: Items, holds: Array, costs: Array) -> Array | None:
    """The places of the columns in a cheap partition, if one is soon found."""
    needs = LinearConstraint(_rows(items, holds), ~_is_spare(items), 1)
    call = partial(milp, costs / _unit(costs), constraints=needs, integrality=np.ones(len(costs)))
    found = run(call, needs.A, search.meter, node_limit=_NODES, mip_rel_gap=0)
    if found.x is None:
        return None
    chosen = np.flatnonzero(found.x > 0.5)
    is_partition = len(chosen) == items.count and np.bincount(holds[:, chosen].ravel()).max() == 1
    return chosen if is_partition else None


def _rows(items: Items, holds: Array) -> Any:
    starts = np.arange(0, holds.size + 1, len(holds), dtype=np.int32)
    entries = np.ones(holds.size), holds.T.ravel().astype(np.int32), starts
    return csc_array(entries, shape=(len(items), holds.shape[1])).tocsr()


def _is_spare(items: Items) -> Array:
    return np.bincount(items.spare, minlength=len(items)) > 0


def _unit(costs: Array) -> float:
    return max(float(np.median(costs)) / _SIZE, float(costs.max()) / _SIZE**4) or 1.0
