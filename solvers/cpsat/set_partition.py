"""CP-SAT on a count for each column, with no variables for the permutations."""

from collections import defaultdict
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing
from shufflesearch.solvers.core.meter import SLOW
from shufflesearch.solvers.cpsat import running

_LEVELS = 2**24  # of cost in the model; wider coefficients slow CP-SAT, and have misled it

# Presolve and probing cost more than they gain on models that are already reduced, and presolve
# has given wrong optima (google/or-tools issues 5293 and 5274).
_REDUCED_MODEL: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 2,
    "subsolvers": ["max_lp", "quick_restart_no_lp", "core", "quick_restart_max_lp"],
}


def partition(listed: ColumnList, root: Pricing, columns: Array, work: float) -> bool:
    """Seek the cheapest partition into these columns, among those of interest.

    True if the search has shown that they hold no partition which is still of interest.
    """
    model, held, need = cp_model.CpModel(), listed.incidence.holds[:, columns], listed.items.need
    most = (need[held] // (held[:, None] == held).sum(axis=0)).min(axis=0)
    listed.search.tick(10 * SLOW * held.size)
    counts = [model.new_int_var(0, limit, "") for limit in most.tolist()]
    covering = defaultdict(list)
    for item, count in zip(held.ravel().tolist(), counts * len(held), strict=True):
        covering[item].append(count)
    fewest = need.copy()
    fewest[listed.items.spare] = 0
    for item, times in enumerate(zip(fewest.tolist(), need.tolist(), strict=True)):
        model.add_linear_constraint(cp_model.LinearExpr.sum(covering[item]), *times)
    costs, paid, level = _levelled_costs(listed, root, columns)
    total = cp_model.LinearExpr.weighted_sum(counts, costs.tolist())
    model.add(total <= min((listed.cutoff - paid) // level, listed.items.count * _LEVELS))
    model.minimize(total)
    is_found = False

    def found(solution: Array) -> None:
        nonlocal is_found
        is_found = True
        listed.offer(np.repeat(columns, solution))

    is_done = running.run(listed.search, model, found, work, **_REDUCED_MODEL)
    # Costs that were rounded down admit more covers, but may put another one first.
    is_exact = level == listed.costs.unit and not listed.costs.rounded
    return is_done and (
        not is_found or (is_exact and not listed.costs.idle(listed.items.spare).any())
    )


def _levelled_costs(listed: ColumnList, root: Pricing, columns: Array) -> tuple[Array, int, int]:
    """Small costs ≥ 0: a partition costs at least `paid` plus `level` times their total."""
    unit = listed.costs.unit
    duals = root.duals // unit * unit
    duals[listed.items.spare] = 0
    rest = listed.costs.each[columns] - duals[listed.incidence.holds[:, columns]].sum(axis=0)
    least = int(rest.min()) if len(rest) else 0
    level = unit * (int(rest.max(initial=least) - least) // (unit * _LEVELS) + 1)
    return (rest - least) // level, listed.items.paid(duals) + listed.items.count * least, level
