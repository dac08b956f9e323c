"""CP-SAT on a count for each column, with no variables for the permutations."""

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.costs import MAX_TOTAL
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing, by_slack
from shufflesearch.solvers.cpsat import running

_COLUMNS_AN_ITEM = 10  # CP-SAT still finds covers among so many within a second
_SLACK_LEVELS = 2**20  # enough to steer by: every shuffle offered is evaluated exactly


def improve(listed: ColumnList, root: Pricing, effort: float) -> None:
    """Search the columns of least slack and the best shuffle's, for deterministic seconds."""
    own = listed.best_columns()
    cheap = by_slack(listed, root, listed.cap, _COLUMNS_AN_ITEM * len(listed.items))
    cover(listed, root, np.union1d(own, cheap), capped=False, max_deterministic_time=effort)


def cover(listed: ColumnList, root: Pricing, columns: Array, capped: bool, **effort: float) -> bool:
    """Seek the cheapest cover by these columns; if `capped`, only one of interest. True if done."""
    search, model = listed.search, cp_model.CpModel()
    own = listed.best_columns()
    counts = [model.new_int_var(0, int(listed.items.need[0]), "") for _ in columns]
    for count, column in zip(counts, columns, strict=True) if not capped else ():
        model.add_hint(count, int((own == column).sum()))
    covering = running.grouped(
        listed.incidence.holds[:, columns].ravel(), counts * len(listed.incidence.holds)
    )
    for item, need in enumerate(listed.items.need.tolist()):
        model.add(cp_model.LinearExpr.sum(covering.get(item, [])) == need)
    slack = root.slack[columns]
    level = int(slack.max(initial=0)) // _SLACK_LEVELS + 1
    total = cp_model.LinearExpr.weighted_sum(counts, (slack // level).tolist())
    if capped:
        model.add(total <= min(listed.cap - root.bound, MAX_TOTAL) // level)
    model.minimize(total)
    return running.run(
        search,
        model,
        lambda solution: listed.offer(np.repeat(columns, solution)),
        **effort,
        **running.REDUCED_MODEL,
    )
