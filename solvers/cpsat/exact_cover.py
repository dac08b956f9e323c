"""CP-SAT as a heuristic: a cover by the columns of least slack and the best shuffle's own."""

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.solvers import sat
from shufflesearch.solvers.relaxation import Pricing, by_slack
from shufflesearch.solvers.table import Table


def improve(table: Table, root: Pricing, effort: float) -> None:
    """Search for `effort` of CP-SAT's deterministic seconds."""
    search = table.search
    own = table.find(search.shuffle._rows)
    cheap = by_slack(table, root, table.cost_to_beat(search.value), 10 * len(table.need))
    columns = np.union1d(own, cheap)
    model = cp_model.CpModel()
    counts = [model.new_int_var(0, int(table.need[0]), "") for _ in columns]
    for count, column in zip(counts, columns, strict=True):
        model.add_hint(count, int((own == column).sum()))
    covering = sat.grouped(table.items[:, columns].ravel(), counts * table.d)
    for item, members in covering.items():
        model.add(cp_model.LinearExpr.sum(members) == int(table.need[item]))
    # Coarse slacks are enough to steer by: every shuffle offered is evaluated exactly.
    slack = root.slack[columns]
    model.minimize(
        cp_model.LinearExpr.weighted_sum(counts, (slack // (slack.max() // 2**20 + 1)).tolist())
    )
    sat.run(
        search,
        model,
        lambda solution: table.offer(np.repeat(columns, solution)),
        max_deterministic_time=effort,
        **sat.REDUCED_MODEL,
    )
