"""The problem with a built-in objective that another problem is in disguise."""

from typing import NamedTuple

from shufflesearch.exact.numbers import Exact, exact
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.model.objectives.likeness import Likeness, likeness
from shufflesearch.model.problems.problem import Problem


class Disguise(NamedTuple):
    """`plain` has no constraints, and the sum for its value."""

    plain: Problem
    like: Likeness

    def value(self, plain_value: Exact, columns: int) -> Exact:
        """Of so many columns that have this value in the plain problem."""
        return exact(self.like.factor * plain_value + columns * self.like.offset)


def disguise(problem: Problem, tick: Tick = no_deadline) -> Disguise | None:
    if (like := likeness(problem.objective, problem.n, tick)) is None:
        return None
    is_greatest = problem.sign * like.factor > 0
    return Disguise(
        Problem(like.distance, problem.d, problem.n, "max" if is_greatest else "min"), like
    )
