"""Making a few sums of many variables equal, by the best exchange between two columns.

Each variable either swaps its two entries or does not, so that is the partition of d differences
into two halves. Karmarkar and Karp's differencing makes the numbers few, and Horowitz and Sahni's
meeting in the middle then parts those exactly.
"""

from heapq import heapify, heappop, heappush
from itertools import combinations

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.solvers.core.meter import SLOW
from shufflesearch.solvers.heuristics.rearrangement import Table

_FIRST_WIDTH, _MOST_WIDTH = 16, 40  # numbers that are parted exactly; 40 take a quarter of a second
_MOST_COLUMNS = 5  # in a group; larger ones seldom gain after they are shuffled


def improve(table: Table) -> None:
    """Level small groups of columns. Where that gains nothing, shuffle them, and look closer."""
    random, failures = table.random, 0
    with table.offering() as offer_now_and_then:
        while not (table.wants_spread or table.is_level):
            rows = table.rows.copy()
            entries = table.entries(rows)
            sums = entries.sum(axis=0)
            table.search.tick(3 * entries.size)
            group = _group(table, sums)
            if failures and len(group) > 2:
                rows[:, group] = random.permuted(rows[:, group], axis=1)
            width = min(_FIRST_WIDTH + 2 * failures.bit_length(), _MOST_WIDTH)
            rows[:, group] = _levelled(table, rows[:, group], width)
            before = sums[group]
            sums[group] = table.entries(rows[:, group]).sum(axis=0)
            failures = 0 if table.loss(sums[group]) < table.loss(before) else failures + 1
            if table.loss(sums[group]) <= table.loss(before):
                table.keep(rows, sums)
            offer_now_and_then()


def _group(table: Table, sums: Array) -> Array:
    """Some random columns; mostly with the least, and often with the greatest."""
    random = table.random
    group = random.choice(table.n, min(random.integers(2, _MOST_COLUMNS + 1), table.n), False)
    if table.side or random.integers(2):
        group[0] = sums.argmin()
    if random.integers(2):
        group[1] = sums.argmax()
    return np.unique(group)


def _levelled(table: Table, rows: Array, width: int) -> Array:
    """These columns, after each two of them have exchanged entries, widest apart first."""
    entries = table.entries(rows)
    pairs = [list(pair) for pair in combinations(range(rows.shape[1]), 2)]
    untried = pairs
    while untried:
        sums = entries.sum(axis=0)
        pair = max(untried, key=lambda pair: abs(sums[pair[0]] - sums[pair[1]]))
        differences = entries[:, pair[0]] - entries[:, pair[1]]
        signs = best_signs(differences, width, table.search.tick)
        if abs(signs @ differences) < abs(differences.sum()):
            for array in (rows, entries):
                array[:, pair] = np.where(signs[:, None] < 0, array[:, pair[::-1]], array[:, pair])
            untried = [other for other in pairs if other in untried or set(other) & set(pair)]
        untried = [other for other in untried if other != pair]
    return rows


def best_signs(numbers: Array, width: int, tick: Tick) -> Array:
    """Signs that bring the numbers' total near 0; nearest, if there are at most `width` of them."""
    tick(SLOW * (len(numbers) + width))
    heap = [(-abs(number), i) for i, number in enumerate(numbers.tolist())]
    heapify(heap)
    opposed = []
    while len(heap) > width:  # the two greatest get opposite signs, and stand as their difference
        (first, i), (second, j) = heappop(heap), heappop(heap)
        heappush(heap, (first - second, i))
        opposed.append((i, j))
    sizes, places = np.array(heap).T
    signs = np.ones(len(numbers), np.int64)
    signs[places] = _exact_signs(sizes, tick)
    for i, j in reversed(opposed):
        signs[j] = -signs[i]
    return np.where(numbers < 0, -signs, signs)


def _exact_signs(numbers: Array, tick: Tick) -> Array:
    half = len(numbers) // 2
    left, right = _totals(numbers[:half]), _totals(numbers[half:])
    tick(half * len(right))
    order = right.argsort()
    # Changing all signs changes nothing, so the least total that is not negative is the best.
    nearest = order[np.minimum(right[order].searchsorted(-left), len(right) - 1)]
    k = np.abs(left + right[nearest]).argmin()
    return 1 - 2 * ((k + (nearest[k] << half)) >> np.arange(len(numbers)) & 1)


def _totals(numbers: Array) -> Array:
    """With each choice of signs: bit i of the place says that number i is subtracted."""
    totals = np.zeros(1, np.int64)
    for number in numbers:
        totals = np.concatenate([totals + number, totals - number])
    return totals
