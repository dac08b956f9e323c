"""The plain CP-SAT model of the built-in objectives: the baseline that `cpsat` is measured by."""

import math
import re
from itertools import combinations, pairwise

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.errors import LimitError, NotApplicable
from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.base import Distance
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.cpsat import running

MAX_N = 200
MAX_DISTANCES = 5000


def solve(search: Search) -> None:
    problem = search.problem
    objective, d, n = problem.objective, problem.d, problem.n
    if not (isinstance(objective, Distance) and re.fullmatch("[fg]_(min|max|sum)", objective.name)):
        raise NotApplicable(
            "the textbook model takes only the sums of the built-in objectives; use cpsat or auto"
        )
    pairs = list(combinations(range(d), 2) if objective.symmetric else pairwise(range(d)))
    if n > MAX_N or n * len(pairs) > MAX_DISTANCES:
        raise LimitError(
            f"the textbook model has the limits N ≤ {MAX_N} and {MAX_DISTANCES:,} distances"
        )
    model = cp_model.CpModel()
    rows = [[model.new_int_var(0, n - 1, "") for _ in range(n)] for _ in range(d - 1)]
    for row in rows:
        model.add_all_different(row)
    sigma = [list(range(n)), *rows]
    for i, position, value in problem.fix:
        model.add(sigma[i - 1][position - 1] == value - 1)
    for i, position, value in problem.forbid:
        model.add(sigma[i - 1][position - 1] != value - 1)
    extreme = {"min": model.add_min_equality, "max": model.add_max_equality}.get(objective.name[2:])
    terms = []
    for column in zip(*sigma, strict=True):
        distances = [model.new_int_var(0, n - 1, "") for _ in pairs]
        for distance, (i, j) in zip(distances, pairs, strict=True):
            model.add_abs_equality(distance, column[i] - column[j])
        if extreme:
            terms.append(model.new_int_var(0, n - 1, ""))
            extreme(terms[-1], distances)
        else:
            terms += distances
    model.maximize(problem.sign * sum(terms))

    def found(solution: Array) -> None:
        search.offer(np.vstack([np.arange(n), solution[: (d - 1) * n].reshape(d - 1, n)]))

    search.is_exhausted = running.run(search, model, found, math.inf)
