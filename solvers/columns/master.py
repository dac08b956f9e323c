"""A warm-started LP that covers items with a growing pool of columns, by GLOP."""

import math
from typing import Any, NamedTuple

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.core.clash import importing_ortools
from shufflesearch.solvers.core.meter import SLOW, Meter

with importing_ortools():
    from ortools.linear_solver import linear_solver_pb2, pywraplp

TOLERANCE = 1e-6
"""An amount this close to a whole number counts as one. GLOP's own tolerance is a little finer."""

_DUAL = "use_scaling: false use_dual_simplex: true use_dedicated_dual_feasibility_algorithm: false"
_LARGEST_PIVOT = 50_000  # entries; in a larger LP, which is sparse, a pivot meets only a part
# With costs below 2^52 and d ≤ 100, this keeps every reduced cost within int64.
MAX_DUAL = 2.0**53


class Solution(NamedTuple):
    duals: Array  # of the rows, rounded to whole costs
    amounts: Array  # of the variables, in the order in which they were made
    cost: float


class Master:
    """Costs are given to GLOP in units of `size`, which should keep them near 1."""

    def __init__(self, meter: Meter, items: int, size: float, dual_simplex: bool = False) -> None:
        self.meter, self.size, self.solver = meter, size, pywraplp.Solver.CreateSolver("GLOP")
        # Presolve would discard the basis.
        algorithm = _DUAL if dual_simplex else ""
        self.solver.SetSolverSpecificParametersAsString(f"use_preprocessing: false {algorithm}")
        self.solver.Objective().SetMinimization()
        self.rows = [self.solver.Constraint(0, 0) for _ in range(items)]

    def add_variables(self, items: Array, costs: Array) -> list[Any]:
        self.meter.count(SLOW * (items.size + 3 * len(costs)))
        variables = []
        for column, cost in zip(items.T.tolist(), (costs / self.size).tolist(), strict=True):
            variables.append(variable := self.solver.NumVar(0, math.inf, ""))
            self.solver.Objective().SetCoefficient(variable, cost)
            for item in set(column):
                self.rows[item].SetCoefficient(variable, column.count(item))
        return variables

    def optimise(self) -> Solution | None:
        """None after a numerical failure."""
        self.solver.SetTimeLimit(int(1000 * min(self.meter.clock.left, 1e6)) + 1)
        status = self.solver.Solve()
        rows, columns = self.solver.NumConstraints(), self.solver.NumVariables()
        dense = (rows - len(self.rows)) * columns  # the entries of side conditions
        pivots = self.solver.iterations() * min(columns + 30 * rows, _LARGEST_PIVOT)
        self.meter.tick((SLOW * (rows + columns) + pivots) / 2 + 6 * dense)
        if status != self.solver.OPTIMAL:
            return None
        response = linear_solver_pb2.MPSolutionResponse()
        self.solver.FillSolutionResponseProto(response)
        duals = np.clip(np.array(response.dual_value) * self.size, -MAX_DUAL, MAX_DUAL)
        amounts = np.array(response.variable_value)
        return Solution(
            np.rint(duals).astype(np.int64), amounts, response.objective_value * self.size
        )
