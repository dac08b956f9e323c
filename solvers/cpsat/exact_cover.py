"""CP-SAT as a heuristic: a cover by the columns of least slack and the best shuffle's own."""

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing, by_slack
from shufflesearch.solvers.cpsat import running

_COLUMNS_AN_ITEM = 10  # CP-SAT still finds covers among so many within a second
_SLACK_LEVELS = 2**20  # enough to steer by: every shuffle offered is evaluated exactly


def improve(listed: ColumnList, root: Pricing, effort: float) -> None:
    """Search for `effort` of CP-SAT's deterministic seconds."""
    search = listed.search
    own = listed.find(search.shuffle._rows)
    cheap = by_slack(
        listed, root, listed.cost_to_beat(search.to_beat), _COLUMNS_AN_ITEM * len(listed.need)
    )
    columns = np.union1d(own, cheap)
    model = cp_model.CpModel()
    counts = [model.new_int_var(0, int(listed.need[0]), "") for _ in columns]
    for count, column in zip(counts, columns, strict=True):
        model.add_hint(count, int((own == column).sum()))
    covering = running.grouped(listed.items[:, columns].ravel(), counts * listed.d)
    for item, members in covering.items():
        model.add(cp_model.LinearExpr.sum(members) == int(listed.need[item]))
    slack = root.slack[columns]
    coarse = slack // (slack.max() // _SLACK_LEVELS + 1)
    model.minimize(cp_model.LinearExpr.weighted_sum(counts, coarse.tolist()))
    running.run(
        search,
        model,
        lambda solution: listed.offer(np.repeat(columns, solution)),
        max_deterministic_time=effort,
        **running.REDUCED_MODEL,
    )
