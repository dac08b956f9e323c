"""An objective as payments that fall due entry by entry, from which its graph is made."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.evaluation import Value
from shufflesearch.expressions.folds import Unrolling, payments
from shufflesearch.expressions.parts import Algebra, Part, evaluate, ticking
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall, original

_MOST_COMPARED = 300  # values; all their distances are tried, to see if a function is monotone


@dataclass(frozen=True)
class Folding:
    """f(x) = Σ paid[i], where paid[i] reads no entry after x[i].

    `entries(i, index)` are the values of x[i], and `operate` does one operation on values.
    """

    x: list[Part]
    paid: list[Part]
    entries: Callable[[int, Array], Rationals]
    operate: Callable[..., Value]

    def value(self, part: Part, known: dict[Part, Value]) -> Value:
        return evaluate(part, known, operate=self.operate)


def as_expression(problem: Problem) -> Expression | None:
    objective = problem.objective
    if isinstance(objective, Distance):
        return Expression(objective.formula, problem.d)
    return objective if isinstance(objective, Expression) else None


def folding(problem: Problem, in_order: bool, tick: Tick) -> Folding | None:
    """`in_order` keeps to the columns whose indices do not fall. None for a cost table."""
    outer = problem.objective
    if (expression := as_expression(original(problem))) is None:
        return None
    n = problem.n
    first = expression.entries(0, np.arange(n)).tolist()
    algebra = Algebra(problem.d, in_order and first == sorted(first), tick)

    def possible(name: str) -> Rationals | None:
        if expression.values is None:
            return Rationals.whole(np.arange(1, n + 1) if name == "x" else np.arange(n))
        values = {x for variable in expression.values.variables for x in variable}
        if name != "x" and len(values) > _MOST_COMPARED:
            return None
        return Rationals.of(
            sorted(values if name == "x" else {a - b for a in values for b in values if a >= b})
        )

    whole = Unrolling(algebra, n, possible).part(expression.term)
    apply = ticking(tick)
    if not isinstance(outer, Shortfall):
        return Folding(algebra.x, payments(algebra, whole), expression.entries, apply)

    def operate(sign: str, *parts: Value) -> Value:
        return outer.of_value(parts[0]) if sign == "shortfall" else apply(sign, *parts)

    paid = payments(algebra, algebra.make("shortfall", [whole]))
    return Folding(algebra.x, paid, expression.entries, operate)
