"""CP-SAT on the permutations, channelled to one Boolean for each column that can still matter.

The LP's prices give a bound, and each column a slack: the least that using it costs above that
bound. CP-SAT is given the columns of least slack, more in each round. The search ends when a
shuffle meets the bound, or when a round has held every column that a better shuffle could use.
"""

from functools import partial
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.certificates.proofs import Node
from shufflesearch.model.rationals import Array
from shufflesearch.solvers import sat
from shufflesearch.solvers.relaxation import Pricing, solve_root
from shufflesearch.solvers.search import Search
from shufflesearch.solvers.table import Table

MAX_BOOLEANS = 100_000

# Presolve and probing cost more than they gain on models that are already reduced, and presolve
# has given wrong optima (google/or-tools issues 5293 and 5274).
_PARAMETERS: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 2,
    "subsolvers": ["max_lp", "quick_restart_no_lp", "core", "quick_restart_max_lp"],
}


def solve(search: Search) -> None:
    table = Table(search, multisets=False)
    root, used = solve_root(table)
    table.prove(root.bound - 1, [Node(table.potentials(root.prices))])
    # By slack, with the LP's own columns first and ties in random order.
    rank = root.slack // max(1, table.unit // 64) + search.random.random(len(root.slack))
    rank[used] = -1
    order = np.argsort(rank)
    size = 8 * len(table.need)
    while not (search.closed or search.exhausted):
        useful = order[root.slack[order] <= table.cost_to_beat(search.value) - root.bound]
        whole = len(useful) <= size
        last = whole or size == MAX_BOOLEANS
        effort = {} if last else {"max_deterministic_time": size / 2000}
        model = build(table, root, useful[:size], break_symmetry=whole)
        done = sat.run(
            search, model, partial(sat.offer_permutations, search), **_PARAMETERS, **effort
        )
        search.exhausted = whole and done and not table.rounded
        if last:
            if not whole and not search.closed:
                search.notes.append(f"CP-SAT stopped at its limit of {MAX_BOOLEANS:,} columns.")
            return
        size = min(3 * size, MAX_BOOLEANS)


def build(table: Table, root: Pricing, columns: Array, break_symmetry: bool) -> cp_model.CpModel:
    """The model of the shuffles that use only these columns and beat the best so far."""
    model = cp_model.CpModel()
    sigma = sat.permutation_variables(table.search, model)
    chosen = np.array([model.new_bool_var("") for _ in columns], dtype=object)
    _cover_each_item(model, table, columns, chosen)
    _channel(model, table, columns, chosen, sigma)
    if break_symmetry and table.search.problem.symmetric:
        _order_permutations(model, sigma)
    _minimise_cost(model, table, root, columns, chosen)
    return model


def _grouped(keys: Array, members: Array) -> dict[int, list[Any]]:
    groups: dict[int, list[Any]] = {}
    for key, member in zip(keys.tolist(), members, strict=True):
        groups.setdefault(key, []).append(member)
    return groups


def _cover_each_item(model: cp_model.CpModel, table: Table, columns: Array, chosen: Array) -> None:
    for entries in table.columns[:, columns]:
        covering = _grouped(entries, chosen)
        for value in range(table.n):
            model.add_exactly_one(covering.get(value, []))


def _channel(
    model: cp_model.CpModel, table: Table, columns: Array, chosen: Array, sigma: list[list[Any]]
) -> None:
    """σ_i(n) = v exactly when a chosen column has x_1 = n and x_i = v."""
    entries, n = table.columns[:, columns].astype(np.int64), table.n
    for i in range(1, table.d):
        table.search.tick("building the model")
        groups = _grouped(entries[0] * n + entries[i], chosen)
        for cell, members in groups.items():
            variable, value = sigma[i][cell // n], cell % n
            holds = model.new_bool_var("")
            model.add_exactly_one([*members, ~holds])
            model.add(variable == value).only_enforce_if(holds)
            model.add(variable != value).only_enforce_if(~holds)
        for position, values in _grouped(entries[0], entries[i]).items():
            domain = cp_model.Domain.from_values(sorted(set(map(int, values))))
            model.add_linear_expression_in_domain(sigma[i][position], domain)


def _order_permutations(model: cp_model.CpModel, sigma: list[list[Any]]) -> None:
    """Under a symmetric objective σ_2..σ_d can be renumbered so that column 1 is sorted.

    This holds in a model with every useful column: a better shuffle stays better when renumbered,
    so all its columns are useful.
    """
    for i in range(1, len(sigma) - 1):
        model.add(sigma[i][0] <= sigma[i + 1][0])


def _minimise_cost(
    model: cp_model.CpModel, table: Table, root: Pricing, columns: Array, chosen: Array
) -> None:
    """Minimise the cost in whole steps, between the LP's bound and the best shuffle's."""
    cost = cp_model.LinearExpr.weighted_sum(
        list(chosen), (table.cost[columns] // table.unit).tolist()
    )
    least, most = -(-root.bound // table.unit), table.cost_to_beat(table.search.value) // table.unit
    model.add_linear_constraint(cost, least, most)
    model.minimize(cost)
