"""The linear relaxation of a table, by column generation with GLOP.

Floating point only suggests prices. They are rounded to integers, and every bound and slack is
then computed from them in integers.
"""

from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from shufflesearch.model.rationals import Array
from shufflesearch.solvers.table import Table


@dataclass(frozen=True)
class Pricing:
    """Any cover by the priced columns costs `bound` plus the slacks of its columns, all ≥ 0."""

    prices: Array
    bound: int
    slack: Array


def price(table: Table, live: Array, need: Array, prices: Array) -> Pricing:
    """What these prices prove about covers of `need` by the columns `live`."""
    reduced = table.cost[live]
    for items in table.items:
        reduced = reduced - prices[items[live]]
    least = int(reduced.min())
    paid = sum((need * prices).tolist())
    return Pricing(prices, paid + int(need.sum()) // table.d * least, reduced - least)


def solve_root(table: Table) -> tuple[Pricing, Array]:
    """The best prices for the whole table, and the columns that the LP's solution uses."""
    search = table.search
    everything = np.arange(len(table.cost))
    start = np.unique(table.find(search.shuffle._rows))
    size = max(float(table.cost[start].mean()), table.unit)
    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
    rows = [solver.Constraint(need, need) for need in table.need.tolist()]
    solver.Objective().SetMinimization()
    pool = np.empty(0, np.int64)
    best = price(table, everything, table.need, np.zeros_like(table.need))
    new, used = start, start
    while len(new):
        search.tick("solving the LP")
        for items, cost in zip(table.items[:, new].T.tolist(), table.cost[new] / size, strict=True):
            variable = solver.NumVar(0, solver.infinity(), "")
            solver.Objective().SetCoefficient(variable, cost)
            for item in set(items):
                rows[item].SetCoefficient(variable, items.count(item))
        pool = np.concatenate([pool, new])
        solver.SetTimeLimit(int(1000 * min(search.clock.left, 1e6)) + 1)
        if solver.Solve() != solver.OPTIMAL:
            break
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        used = pool[np.array(response.variable_value) > 1e-7]
        prices = np.rint(np.array(response.dual_value) * size).astype(np.int64)
        pricing = price(table, everything, table.need, prices)
        if pricing.bound >= best.bound:
            best = pricing
        # Pool columns have reduced cost ≥ 0 up to rounding, so only a lesser slack can help.
        helpful = np.flatnonzero(pricing.slack < pricing.slack[pool].min() - table.d)
        new = _cheapest_for_each_item(table, helpful, pricing.slack[helpful])
    return best, used


def _cheapest_for_each_item(table: Table, candidates: Array, slack: Array) -> Array:
    """For each item a candidate of least slack that covers it, ties broken at random."""
    key = slack + table.search.random.random(len(slack))
    chosen = np.zeros(len(candidates), bool)
    for items in table.items[:, candidates]:
        least = np.full(len(table.need), np.inf)
        np.minimum.at(least, items, key)
        chosen |= key == least[items]
    return candidates[chosen][: 4 * table.d * table.n]
