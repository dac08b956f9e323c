"""The rows of a table of losses on one side of a level."""

from math import ceil

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.enclosures import Interval
from shufflesearch.exact.floats import Numbers
from shufflesearch.exact.numbers import Exact, to_text
from shufflesearch.model.objectives.entries import as_exact
from shufflesearch.model.objectives.values import Values


def as_level(given: object) -> Exact:
    level = as_exact(given)
    if level is None or not 0 < level < 1:
        raise InputError(f"the level must lie between 0 and 1, as 0.99 does, not {quoted(given)}")
    return level


def beyond(values: Values, level: Exact, upper: bool) -> Values:
    """Each variable sorted, and cut after its ⌈level · N⌉ least values: the upper or lower part."""
    n = len(values.numbers[0])
    cut = ceil(level * n)
    if upper and cut == n:
        raise InputError(
            f"the level {to_text(level)} leaves none of the {n:,} rows; that takes at least "
            f"{ceil(1 / (1 - level)):,} rows"
        )
    part = slice(cut, n) if upper else slice(cut)
    return Values([each.select(_rising(each, cut)[part]) for each in values.numbers], values.names)


def _rising(variable: Numbers, cut: int) -> Array:
    """The order of the values. It is exact around the cut, where floats may not tell them apart."""
    estimates = variable.floats()
    order = estimates.argsort(kind="stable")
    around = Interval.near(estimates[order[cut - 1 : cut + 1]])
    close = (estimates[order] >= 2 * around.low[0] - around.high[0]) & (
        estimates[order] <= 2 * around.high[-1] - around.low[-1]
    )
    exact = variable.take(order[close]).tolist()
    order[close] = order[close][np.array(sorted(range(len(exact)), key=exact.__getitem__))]
    return order
