"""From what a user or a certificate calls an objective to the Objective."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.packing import as_read
from shufflesearch.model.objectives.base import Objective, built_in
from shufflesearch.model.objectives.cost_table import tensor_of_function
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.sizes import check_board

ObjectiveLike = str | Callable[..., Any] | Objective | None


def as_objective(
    objective: ObjectiveLike, d: int, n: int, values: Values | None = None, sign: int = 0
) -> Objective:
    """sign · value is to be maximised, which says what a function's infinities mean."""
    is_text = isinstance(objective, Expression) or (
        isinstance(objective, str) and not built_in(objective)
    )
    is_listed = isinstance(objective, Objective) and objective.is_listed
    d, n = check_board(d, n, large=is_text or is_listed)
    if isinstance(objective, str):
        if values:  # so that the problem is the same after it is saved and read again
            return Expression(
                objective, d, replace(values, numbers=[*map(as_read, values.numbers)])
            )
        return built_in(objective) or Expression(objective, d)
    if values:
        raise InputError("a table of values needs an objective as text, such as 'sum(x)^2'")
    if isinstance(objective, Objective):
        return objective
    if callable(objective):
        return tensor_of_function(objective, d, n, sign)
    raise InputError(
        f"the objective is a name, an expression or a function, not {quoted(objective)}"
    )
