"""Whether any shuffle avoids the columns that are not allowed, as a problem of its own."""

import numpy as np

from shufflesearch.exact.arrays import TOO_LARGE, Array, Rationals, integers
from shufflesearch.exact.numbers import Exact
from shufflesearch.expressions.evaluation import Value
from shufflesearch.model.objectives.base import Objective
from shufflesearch.model.problems.problem import Problem

_NEAR = 2.0**-48  # an estimate further from the threshold than this share is on its true side
_PAST_ALL = 2 * TOO_LARGE  # a float, and beyond every value


class Shortfall(Objective):
    """−1 in each column that `original` forbids or that does not beat the `threshold`; else 0.

    So a shuffle of value 0 has only good columns, and a negative bound proves that there is none.
    """

    def __init__(self, original: Problem, threshold: Exact | None, or_equal: bool) -> None:
        self.original, self.threshold, self.or_equal = original, threshold, or_equal
        objective = original.objective
        self.name = (
            f"the {'forbidden' if threshold is None else 'worst'} columns of {objective.name}"
        )
        self.symmetric, self.short_side = objective.symmetric, objective.short_side
        self.has_order, self.is_listed = objective.has_order, objective.is_listed

    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        objective, sign = self.original.objective, self.original.sign
        estimates = objective.estimates(columns, n, sign)
        good = ~np.isnan(estimates)
        if self.threshold is not None:
            threshold = float(min(max(self.threshold, -_PAST_ALL), _PAST_ALL))
            margin = sign * (estimates - threshold)
            near = np.abs(margin) <= _NEAR * abs(threshold) + np.finfo(float).tiny
            good = margin > 0
            if near.any():
                good[near] = self._beats(objective.partial(columns[:, near], n, sign)[0])
            good |= self.is_padding(columns)
        return Rationals.whole(good.astype(np.int64) - 1), np.ones(len(good), bool)

    def _beats(self, values: Rationals) -> Array:
        if self.threshold is None:
            return np.ones(1, bool)
        mine, theirs, _ = values.aligned(
            Rationals(integers([self.threshold.numerator]), integers([self.threshold.denominator]))
        )
        beyond = mine > theirs if self.original.sign > 0 else mine < theirs
        return np.asarray(beyond | (self.or_equal & (mine == theirs)), bool)

    def of_value(self, value: Value) -> Value:
        """The shortfall, from the original expression's value."""
        good = ~value.undefined & self._beats(value.bounded(self.original.sign))
        return Value(Rationals.whole(good.astype(np.int64) - 1))

    def effort(self, d: int, n: int, columns: int) -> float:
        return self.original.objective.effort(d, n, columns)

    def columns_at_once(self, d: int) -> int:
        return self.original.objective.columns_at_once(d)


def original(problem: Problem) -> Problem:
    """The problem whose shortfall this is; or else this one."""
    return problem.objective.original if isinstance(problem.objective, Shortfall) else problem


def shortfall(problem: Problem, threshold: Exact | None = None, or_equal: bool = False) -> Problem:
    objective = Shortfall(problem, threshold, or_equal)
    return Problem(objective, problem.d, problem.n, "max", problem.fix, problem.forbid)
