"""Local search for a board of any size: pair off all columns, and let each exchange if it gains."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.floats import Floats
from shufflesearch.expressions.budget import TooInvolved
from shufflesearch.expressions.syntax import DISCRETE, mentions
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.forms.integrand import Integrand
from shufflesearch.model.problems.problem import Problem
from shufflesearch.solvers.core.meter import SLOW
from shufflesearch.solvers.core.search import Search


def values_of(problem: Problem) -> Array:
    """What each index of each variable stands for, as a d × N array of floats."""
    if table := problem.objective.values:
        return np.array([variable.floats() for variable in table.numbers])
    return np.tile(np.arange(1.0, problem.n + 1), (problem.d, 1))


def exchange(search: Search, rows: Array, sweeps: int) -> Array:
    """Offer and return this board after so many sweeps for each variable."""
    problem, random, rows = search.problem, search.random, rows.copy()
    (d, n), gains_of = rows.shape, _gains_of(search)
    gains, rising = gains_of(rows), values_of(problem).argsort(axis=1, kind="stable")
    for sweep in range(sweeps * d if n > 1 else 0):
        # Columns with near values of one variable can trade them at little cost.
        i, distance = sweep % d, max(1, int((n / 2) ** random.random()))
        by_rank = rows[i].argsort()[rising[i]]
        lower = np.arange(n - distance)
        lower = lower[(lower + random.integers(2 * distance)) // distance % 2 == 0]
        a, b = by_rank[lower], by_rank[lower + distance]
        moving = np.arange(d) == i
        if sweep // d % 3 == 2:  # now and then, other variables go with it
            moving |= random.random(d) < 0.5
        first = np.where(moving[:, None], rows[:, b], rows[:, a])
        second = np.where(moving[:, None], rows[:, a], rows[:, b])
        of_first, of_second = np.split(gains_of(np.hstack([first, second])), 2)
        kept = of_first + of_second >= gains[a] + gains[b]
        rows[:, a[kept]], gains[a[kept]] = first[:, kept], of_first[kept]
        rows[:, b[kept]], gains[b[kept]] = second[:, kept], of_second[kept]
    search.offer_if_allowed(rows)
    return rows


def _gains_of(search: Search) -> Callable[[Array], Array]:
    """sign · f in floats, and NaN in a column that is not allowed."""
    problem, expression, g = search.problem, as_expression(search.problem), None
    is_wide = expression and expression.values and isinstance(expression.values.numbers[0], Floats)
    if expression and is_wide and not mentions(expression.term, *DISCRETE):
        with suppress(TooInvolved):  # long decimals are far quicker as floats
            g, values = Integrand(expression, problem.n, 1, search.tick), values_of(problem)

    def gains_of(columns: Array) -> Array:
        search.tick(SLOW**2 + 5 * columns.size + (0 if g else problem.effort(columns.shape[1])))
        if g:
            estimates = g.values(list(np.take_along_axis(values, columns, axis=1)))
        else:
            estimates = problem.objective.estimates(columns, problem.n, problem.sign)
        is_allowed = problem.admits(columns) & np.isfinite(estimates)
        return np.where(is_allowed, problem.sign * estimates, np.nan)

    return gains_of
