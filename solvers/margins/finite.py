"""A bound by boxes for a board of any size, and a shuffle from the LP behind it."""

import math
from functools import partial

import numpy as np

from shufflesearch.certificates.proofs import Boxes, Rounded
from shufflesearch.exact.arrays import Array
from shufflesearch.expressions.budget import TooInvolved
from shufflesearch.expressions.syntax import DISCRETE, mentions
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.forms.integrand import LARGEST, Integrand
from shufflesearch.model.sizes import MAX_BOX_D
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics import local
from shufflesearch.solvers.heuristics.exchanges import values_of
from shufflesearch.solvers.margins.hats import Margin
from shufflesearch.solvers.margins.levels import Levels

_FIRST_PIECES = 16


def solve(search: Search) -> None:
    problem, expression = search.problem, as_expression(search.problem)
    if not expression or problem.d > MAX_BOX_D or mentions(expression.term, *DISCRETE):
        return
    try:
        g = Integrand(expression, problem.n, problem.sign, search.tick)
    except TooInvolved:
        return
    values = values_of(problem)
    search.tick(values.size * problem.n.bit_length())
    samples = np.hstack([np.sort(values), search.random.permuted(values, axis=1)])
    if not max(np.abs(values).max(), np.abs(g.values(list(samples))).max()) < LARGEST:
        return
    levels = Levels(g, list(map(Margin, np.sort(values))), _FIRST_PIECES, search.meter, search.seed)
    columns = 1 if problem.bottleneck else problem.n

    def submit(proof: Boxes) -> None:
        search.prove(None, proof)
        search.prove(None, Rounded(proof))

    while not levels.is_spent:
        lower, cutoff = (float(problem.sign * x / columns) for x in (search.value, search.cutoff))
        upper = float(problem.sign * search.proved[0] / columns) if search.proved else math.inf
        levels.solve(lower, upper, cutoff)
        pool = levels.pool
        search.rounded_lp = partial(_rounded, search, values, pool.columns, pool.amounts)
        levels.prove(upper, submit)


def _rounded(search: Search, values: Array, columns: Array, amounts: Array) -> Array:
    """A board whose N columns are spread evenly over this measure."""
    d, n = values.shape
    order = np.lexsort(columns)
    ends = amounts[order].cumsum()
    points = columns[:, order[ends.searchsorted((np.arange(n) + 0.5) / n * ends[-1])]]
    if search.problem.objective.symmetric:  # sorted points are turned, so each variable has all
        points = np.take_along_axis(points, (np.arange(d)[:, None] + np.arange(n)) % d, axis=0)
    ranks = points.argsort(axis=1, kind="stable").argsort(axis=1)
    rows = np.take_along_axis(values.argsort(axis=1, kind="stable"), ranks, axis=1)
    return local.mend(search.problem, rows)
