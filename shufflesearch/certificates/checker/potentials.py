"""The greatest excess  max over columns x of [s·f(x) − Σ_i u_i(x_i)]  for the built-in objectives.

Each recursion gives the exact maximum without listing the columns. They take the gains p = −u as
a d × N array, and run in int64 only where a bound on every intermediate number fits. An
objective that has no recursion gets the longest path in the graph of its formula.
"""

from collections.abc import Callable

import numpy as np

from shufflesearch.certificates.checker.paths import PathChecker
from shufflesearch.certificates.proofs import Potentials, Rejected
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, holding, magnitude
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.problems.problem import Problem

MAX_SLOW_WORK = 20_000_000
"""The limit on d·N² for potentials too large for int64, which take far longer to check."""

_running_max = np.maximum.accumulate


def greatest_excess(objective: Distance, d: int, proof: Potentials, tick: Tick) -> int:
    n = proof.rows.shape[1]
    if objective.symmetric and len(proof.rows) != 1:
        raise Rejected(f"{objective.name} takes one row of potentials, shared by all permutations")
    if objective.name not in _RECURSIONS:
        graph = PathChecker(Problem(objective, d, n), objective.symmetric, tick)
        return graph.greatest_excess(proof.scale, proof.rows)
    # No sum below has more than d potentials and 4·d² terms of size s·N.
    size = d * magnitude(proof.rows) + 4 * d * d * proof.scale * n
    gains = np.broadcast_to(-holding(size, proof.rows), (d, n))
    if gains.dtype == object and d * n * n > MAX_SLOW_WORK:
        raise LimitError(f"potentials this large have the limit d·N² ≤ {MAX_SLOW_WORK:,}")
    heights = holding(size, np.arange(n)) * proof.scale
    return int(_RECURSIONS[objective.name](gains, heights, tick))


def _sorted_chain(p: Array, h: Array, slopes: list[int]) -> int:
    """max of Σ_j [slopes[j]·h(x_j) + p(x_j)] over x_1 ≤ ... ≤ x_d."""
    best = 0 * h
    for slope in slopes:
        best = _running_max(best + slope * h + p[0])
    return best[-1]


def _f_max(p: Array, h: Array, tick: Tick) -> int:
    """On a sorted column f_max is x_d − x_1."""
    return _sorted_chain(p, h, [-1] + [0] * (len(p) - 2) + [1])


def _f_sum(p: Array, h: Array, tick: Tick) -> int:
    """On a sorted column f_sum is Σ_j 2(2j − d − 1)·x_j."""
    d = len(p)
    return _sorted_chain(p, h, [2 * (2 * j - d - 1) for j in range(1, d + 1)])


def _f_min(p: Array, h: Array, tick: Tick) -> int:
    """f_min(x) is the greatest g such that the sorted column rises by at least g at each step.

    For a given g these are the columns with y_j = x_j − (j−1)·g non-decreasing.
    """
    d, n = p.shape
    candidates = []
    for g in range((n - 1) // (d - 1) + 1):
        tick(p.size)
        width = n - (d - 1) * g
        best = h[g]
        for j in range(d):
            best = _running_max(best + p[0, j * g : j * g + width])
        candidates.append(best[-1])
    return max(candidates)


def _g_min(p: Array, h: Array, tick: Tick) -> int:
    """g_min(x) is the greatest g such that every step has length at least g.

    For a given g, best[v] is the best start of such a column that ends in v. A value with no
    other at distance g or more is in no such column, and is left out.
    """
    n = p.shape[1]
    candidates = []
    for g in range(n):
        tick(p.size)
        # The k lowest values can step up and the k highest can step down, the t-th lowest to any
        # from the t-th of the highest on. The two sets overlap while 2k > N.
        k = n - g
        gains = p if 2 * k >= n else np.concatenate([p[:, :k], p[:, -k:]], axis=1)
        best = gains[0]
        for row in gains[1:]:
            from_below, from_above = _running_max(best[:k]), _running_max(best[::-1][:k])[::-1]
            best = np.concatenate([from_above, from_below[2 * k - len(row) :]])
            best[-k:] = np.maximum(best[-k:], from_below)
            best += row
        candidates.append(h[g] + best.max())
    return max(candidates)


def _g_max(p: Array, h: Array, tick: Tick) -> int:
    """g_max(x) is the greatest ±(x_i − x_{i+1}); for each choice the entries are independent."""
    free, high, low = p.max(axis=1), (p + h).max(axis=1), (p - h).max(axis=1)
    paired = np.maximum(high[:-1] + low[1:], low[:-1] + high[1:])
    return free.sum() + (paired - free[:-1] - free[1:]).max()


def _g_sum(p: Array, h: Array, tick: Tick) -> int:
    """best[v] is the best start of a column that ends in v; |v − w| is the greater of ±(v − w)."""
    best = p[0]
    for row in p[1:]:
        best = row + np.maximum((best - h).max() + h, (best + h).max() - h)
    return best.max()


_RECURSIONS: dict[str, Callable[[Array, Array, Tick], int]] = {
    "f_min": _f_min,
    "f_max": _f_max,
    "f_sum": _f_sum,
    "g_min": _g_min,
    "g_max": _g_max,
    "g_sum": _g_sum,
}
