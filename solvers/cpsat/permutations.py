"""CP-SAT on the permutations, channelled to one Boolean for each column that can still matter.

The LP's prices give a bound, and each column a slack: the least that using it costs above that
bound. CP-SAT is given the columns of least slack, more in each round. The search ends when a
shuffle meets the bound, or when a round has held every column that a better shuffle could use.
"""

from functools import partial
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.exact.arrays import Array
from shufflesearch.model.sizes import MAX_MATRIX_N
from shufflesearch.solvers.columns.costs import MAX_TOTAL
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing, by_slack, solve_root
from shufflesearch.solvers.cpsat import exact_cover, running

MAX_BOOLEANS = 100_000

_FIRST_COLUMNS_AN_ITEM = 8  # often enough for a shuffle that meets the bound
_MODEL_GROWTH = 3  # the earlier rounds then cost half as much as the last
_COLUMNS_A_SECOND = 2000  # of CP-SAT's deterministic time, in a round that cannot end the search


def solve_list(listed: ColumnList) -> None:
    search, root = listed.search, solve_root(listed)
    size = _FIRST_COLUMNS_AN_ITEM * len(listed.items)
    while not listed.settled:
        useful = by_slack(listed, root, listed.cap, size + 1)
        whole = len(useful) <= size
        last = whole or size == MAX_BOOLEANS
        effort = {} if last else {"max_deterministic_time": size / _COLUMNS_A_SECOND}
        done = search_among(listed, root, useful[:size], whole, **effort)
        if whole and done and listed.is_last_word:
            search.complete()
        if last:
            if not whole and not search.closed:
                search.notes.append(f"CP-SAT stopped at its limit of {MAX_BOOLEANS:,} columns.")
            return
        size = min(_MODEL_GROWTH * size, MAX_BOOLEANS)


def search_among(
    listed: ColumnList, root: Pricing, columns: Array, whole: bool, **effort: float
) -> bool:
    """Whether none of interest is left among these columns.

    Multisets are counted, and so are entries that make no permutations or very long ones.
    """
    if listed.items.multisets or len(listed.items.spare) or listed.items.count > MAX_MATRIX_N:
        return exact_cover.cover(listed, root, columns, capped=True, **effort)
    model = build(listed, root, columns, break_symmetry=whole and not listed.is_part)
    found = partial(running.offer_permutations, listed.search)
    is_exact = not listed.costs.rounded and _unit(listed, columns) == listed.costs.unit
    return running.run(listed.search, model, found, **running.REDUCED_MODEL, **effort) and is_exact


def build(
    listed: ColumnList, root: Pricing, columns: Array, break_symmetry: bool
) -> cp_model.CpModel:
    """The model of the shuffles that use only these columns and beat the best so far."""
    model = cp_model.CpModel()
    sigma = running.permutation_variables(listed.search, model)
    chosen = np.array([model.new_bool_var("") for _ in columns], dtype=object)
    _cover_each_item(model, listed, columns, chosen)
    _channel(model, listed, columns, chosen, sigma)
    if break_symmetry and listed.search.problem.symmetric:
        _order_permutations(model, sigma)
    _minimise_cost(model, listed, root, columns, chosen)
    return model


def _cover_each_item(
    model: cp_model.CpModel, listed: ColumnList, columns: Array, chosen: Array
) -> None:
    for entries in listed.incidence.columns[:, columns]:
        covering = running.grouped(entries, chosen)
        for value in range(listed.search.problem.n):
            model.add_exactly_one(covering.get(value, []))


def _channel(
    model: cp_model.CpModel,
    listed: ColumnList,
    columns: Array,
    chosen: Array,
    sigma: list[list[Any]],
) -> None:
    """σ_i(n) = v exactly when a chosen column has x_1 = n and x_i = v."""
    entries, n = listed.incidence.columns[:, columns].astype(np.int64), listed.search.problem.n
    for i in range(1, len(listed.incidence.holds)):
        listed.search.tick("building the model")
        groups = running.grouped(entries[0] * n + entries[i], chosen)
        for cell, members in groups.items():
            variable, value = sigma[i][cell // n], cell % n
            holds = model.new_bool_var("")
            model.add_exactly_one([*members, ~holds])
            model.add(variable == value).only_enforce_if(holds)
            model.add(variable != value).only_enforce_if(~holds)
        for position, values in running.grouped(entries[0], entries[i]).items():
            domain = cp_model.Domain.from_values(sorted(set(map(int, values))))
            model.add_linear_expression_in_domain(sigma[i][position], domain)


def _order_permutations(model: cp_model.CpModel, sigma: list[list[Any]]) -> None:
    """Under a symmetric objective σ_2..σ_d can be renumbered so that column 1 is sorted.

    This holds in a model with every useful column: a better shuffle stays better when renumbered,
    so all its columns are useful.
    """
    for i in range(1, len(sigma) - 1):
        model.add(sigma[i][0] <= sigma[i + 1][0])


def _unit(listed: ColumnList, columns: Array) -> int:
    """One step in cost; or more, where CP-SAT could not add up all the model's costs exactly."""
    total = sum(listed.costs.each[columns].tolist())
    return listed.costs.unit * -(-total // (listed.costs.unit * MAX_TOTAL)) or listed.costs.unit


def _minimise_cost(
    model: cp_model.CpModel, listed: ColumnList, root: Pricing, columns: Array, chosen: Array
) -> None:
    """Minimise the cost in whole steps, between the LP's bound and the best shuffle's."""
    unit = _unit(listed, columns)
    cost = cp_model.LinearExpr.weighted_sum(
        list(chosen), (listed.costs.each[columns] // unit).tolist()
    )
    least = -(-root.bound // unit) if unit == listed.costs.unit else 0
    most = listed.cap // unit
    model.add_linear_constraint(cost, least, most)
    model.minimize(cost)
