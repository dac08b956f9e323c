"""CP-SAT on a count for each column, with no variables for the permutations."""

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing, by_slack
from shufflesearch.solvers.cpsat import running

_COLUMNS_AN_ITEM = 10  # CP-SAT still finds covers among so many within a second
_LEVELS = 2**24  # of cost in the model; wider coefficients slow CP-SAT, and have misled it


def improve(listed: ColumnList, root: Pricing, effort: float) -> None:
    """Search the columns of least slack and the best shuffle's, for deterministic seconds."""
    cheap = by_slack(listed, root, listed.cap, _COLUMNS_AN_ITEM * len(listed.items))
    columns = np.union1d(listed.best_columns(), cheap)
    cover(listed, root, columns, capped=False, max_deterministic_time=effort)


def cover(listed: ColumnList, root: Pricing, columns: Array, capped: bool, **effort: float) -> bool:
    """Seek the cheapest cover by these columns; if `capped`, only one of interest.

    True if the search has shown that they hold no cover which is still of interest.
    """
    model, held, need = cp_model.CpModel(), listed.incidence.holds[:, columns], listed.items.need
    most = (need[held] // (held[:, None] == held).sum(axis=0)).min(axis=0)
    counts = [model.new_int_var(0, limit, "") for limit in most.tolist()]
    if not capped:
        own = listed.best_columns()
        for count, column in zip(counts, columns, strict=True):
            model.add_hint(count, int((own == column).sum()))
    covering = running.grouped(held.ravel(), counts * len(held))
    fewest = need.copy()
    fewest[listed.items.spare] = 0
    for item, times in enumerate(zip(fewest.tolist(), need.tolist(), strict=True)):
        model.add_linear_constraint(cp_model.LinearExpr.sum(covering.get(item, [])), *times)
    for g, least in listed.conditions:
        model.add(
            cp_model.LinearExpr.weighted_sum(counts, listed.measured(g, columns).tolist()) >= least
        )
    costs, paid, level = _levelled_costs(listed, root, columns)
    total = cp_model.LinearExpr.weighted_sum(counts, costs.tolist())
    if capped:
        model.add(total <= min((listed.cap - paid) // level, listed.items.count * _LEVELS))
    model.minimize(total)
    is_found = False

    def found(solution: Array) -> None:
        nonlocal is_found
        is_found = True
        listed.offer(np.repeat(columns, solution))

    is_done = running.run(listed.search, model, found, **effort, **running.REDUCED_MODEL)
    # Costs that were rounded down admit more covers, but may put another one first.
    is_exact = level == listed.costs.unit and not listed.costs.rounded
    return is_done and (
        not is_found or (is_exact and not listed.costs.idle(listed.items.spare).any())
    )


def _levelled_costs(listed: ColumnList, root: Pricing, columns: Array) -> tuple[Array, int, int]:
    """Small costs ≥ 0, such that a cover costs at least `paid` plus `level` times their total."""
    unit = listed.costs.unit
    prices = root.prices // unit * unit
    prices[listed.items.spare] = 0
    rest = listed.costs.each[columns] - prices[listed.incidence.holds[:, columns]].sum(axis=0)
    least = int(rest.min()) if len(rest) else 0
    level = unit * (int(rest.max(initial=least) - least) // (unit * _LEVELS) + 1)
    return (rest - least) // level, listed.items.paid(prices) + listed.items.count * least, level
