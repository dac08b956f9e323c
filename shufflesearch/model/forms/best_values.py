"""For a monotone function of a sum: the best few values of each variable, as a problem."""

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.aggregate import Aggregate, aggregate
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.problems.problem import Problem


def best_indices(form: Aggregate, i: int, side: int, m: int) -> Array | None:
    """The indices of the m greatest values of side · h_i. The least of them comes last.

    Of equal values, earlier ones are taken. None if real summands are too close to tell apart.
    """
    table = form.summands
    assert table
    low, high = (table.low[i], table.high[i]) if side > 0 else (-table.high[i], -table.low[i])
    # The m-th greatest value lies between the m-th greatest lower end and that upper end.
    least, most = np.sort(low)[-m], np.sort(high)[-m]
    above, close = np.flatnonzero(low > most), np.flatnonzero((high >= least) & (low <= most))
    if not table.is_exact and len(set(form.expression.entries(i, close).tolist())) > 1:
        shares = form.share(i, close)
        if shares.box is not None:
            return None
        exact = np.array(shares.exact.spread(len(close)).tolist(), object)
        close = close[(-side * exact).argsort(kind="stable")]
    return np.concatenate([above, close])[:m]


def best_part(problem: Problem, m: int) -> tuple[Problem, Array] | None:
    """The worst column among the m best values of each variable; and their d × m indices.

    None unless the problem is the total of a monotone function of a sum.
    """
    form = aggregate(problem.objective, problem.n)
    if problem.bottleneck or form is None or not form.shape[0] or not 1 <= m <= problem.n:
        return None
    indices = []
    for i in range(problem.d):
        if (best := best_indices(form, i, problem.sign * form.shape[0], m)) is None:
            return None
        indices.append(np.sort(best))
    whole, values = form.expression, form.expression.values
    numbers = [
        values.numbers[i].select(chosen) if values else whole.entries(i, chosen)
        for i, chosen in enumerate(indices)
    ]
    part = Expression(whole.name, problem.d, Values(numbers, [""] * problem.d), n=problem.n)
    return Problem(part, problem.d, m, problem.sense, bottleneck=True), np.array(indices)
