"""Whether any shuffle avoids the forbidden columns, as a problem of its own."""

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.model.objectives.base import Objective
from shufflesearch.model.problem import Problem


class Shortfall(Objective):
    """−1 in each column that the `original` problem forbids, and 0 in the others.

    So a shuffle of value 0 is one of the original problem, and a negative bound proves that
    there is none.
    """

    def __init__(self, original: Problem) -> None:
        self.original = original
        objective = original.objective
        self.name = f"the forbidden columns of {objective.name}"
        self.symmetric, self.short_side = objective.symmetric, objective.short_side

    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        good = ~np.isnan(self.original.objective.estimates(columns, n, self.original.sign))
        return Rationals.whole(good.astype(np.int64) - 1), np.ones(len(good), bool)

    def columns_at_once(self, d: int) -> int:
        return self.original.objective.columns_at_once(d)


def shortfall(problem: Problem) -> Problem:
    return Problem(Shortfall(problem), problem.d, problem.n, "max", problem.fix, problem.forbid)
