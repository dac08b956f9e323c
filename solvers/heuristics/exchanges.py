"""Local search for a large board: pair off all columns, and let each pair exchange if it gains."""

from collections.abc import Callable

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.base import Tick

_SWEEPS_A_VARIABLE = 30  # in one round
_MOST_ROUNDS = 12
_ALONE = 0.7  # of the sweeps, in which only the variable that pairs the columns moves


def exchange(
    ranks: Array,
    gains_of: Callable[[Array], Array],
    slight: float,
    random: np.random.Generator,
    tick: Tick,
) -> None:
    """Improve d × N ranks in place, until a round adds less than `slight` to the mean gain."""
    d, n = ranks.shape
    gains = gains_of(ranks)
    for _ in range(_MOST_ROUNDS if n > 1 else 0):
        gained = 0.0
        for sweep in range(_SWEEPS_A_VARIABLE * d):
            tick()
            # Columns with near values of one variable can trade them at little cost.
            i, distance = sweep % d, int((n / 2) ** random.random())
            by_rank = np.empty(n, np.int64)
            by_rank[ranks[i]] = np.arange(n)
            lower = np.arange(n - distance)
            lower = lower[(lower + random.integers(2 * distance)) // distance % 2 == 0]
            a, b = by_rank[lower], by_rank[lower + distance]
            moving = np.arange(d) == i
            if random.random() > _ALONE:
                moving |= random.random(d) < 0.5
            first = np.where(moving[:, None], ranks[:, b], ranks[:, a])
            second = np.where(moving[:, None], ranks[:, a], ranks[:, b])
            of_first, of_second = gains_of(first), gains_of(second)
            change = of_first + of_second - gains[a] - gains[b]
            kept = change >= 0
            ranks[:, a[kept]], gains[a[kept]] = first[:, kept], of_first[kept]
            ranks[:, b[kept]], gains[b[kept]] = second[:, kept], of_second[kept]
            gained += change[kept].sum() / n
        if gained <= slight:
            return
