"""From the floats of an LP to cycles and measures whose margins are exactly uniform."""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import gcd

import numpy as np

from shufflesearch.certificates.proofs import Cycles, Measure
from shufflesearch.exact.arrays import Array
from shufflesearch.model.forms.cube import cells_of

UNIT = 2**12 * 3**4 * 5**2 * 7 * 11
"""The weight of one point. Rounding to it loses 1e-9, and nothing for simple fractions."""


def whole_weights(amounts: Array) -> Array:
    return np.rint(amounts * UNIT).astype(np.int64)


def flow_cycles(tails: Array, heads: Array, flow: Array) -> Iterator[tuple[int, list[int]]]:
    """Weights and arcs of cycles that make up a flow, but for what rounding left unbalanced."""
    left = {arc: int(flow[arc]) for arc in np.flatnonzero(flow > 0).tolist()}
    leaving: dict[int, list[int]] = {}
    for arc in left:
        leaving.setdefault(int(tails[arc]), []).append(arc)
    while left:
        # Follow the flow until a node comes again, and take that cycle out of it.
        node, path = int(tails[next(iter(left))]), dict[int, int]()
        while node not in path and (onward := [a for a in leaving.get(node, ()) if a in left]):
            path[node] = max(onward, key=left.__getitem__)
            node = int(heads[path[node]])
        if node not in path:
            del left[list(path.values())[-1]]
            continue
        arcs = list(path.values())[list(path).index(node) :]
        weight = min(left[arc] for arc in arcs)
        for arc in arcs:
            left[arc] -= weight
            if not left[arc]:
                del left[arc]
        yield weight, arcs


def uniform_cycles(n: int, words: Iterable[tuple[int, Iterable[int]]]) -> Cycles:
    """These weighted words, and constant ones for the points that they visit too seldom."""
    cycles = [(weight, tuple(points)) for weight, points in words if weight > 0]
    visits: Counter[int] = Counter()
    for weight, points in cycles:
        for cell in cells_of(np.array(points)).tolist():
            visits[cell] += weight
    most = max(visits.values(), default=1)
    cycles += [(most - visits[point], (point,)) for point in range(n) if visits[point] < most]
    shared = gcd(*(weight for weight, _ in cycles))
    return Cycles(n, tuple((weight // shared, points) for weight, points in cycles))


def chained(n: int, pairs: Array, weights: Array) -> Cycles:
    """Cycles whose steps are these diagonals of a square."""
    if pairs.min() < 0:  # with each diagonal run both ways, every point is left as it is entered
        pairs, weights = np.hstack([pairs, -1 - pairs]), np.tile(weights, 2)
    cycles = flow_cycles(pairs[0], pairs[1], weights)
    return uniform_cycles(n, [(weight, pairs[0, arcs].tolist()) for weight, arcs in cycles])


def uniform_measure(n: int, cells: Array, weights: Array) -> Measure:
    """These cells, and what each margin lacks, coupled in rising order."""
    margins = np.zeros((len(cells), n), np.int64)
    for margin, entries in zip(margins, cells_of(cells), strict=True):
        np.add.at(margin, entries, weights)
    lacking = (max(margins.max(), 1) - margins).cumsum(axis=1)
    cuts = np.union1d(lacking, [0])
    cells = np.hstack([cells, [row.searchsorted(cuts[1:]) for row in lacking]]).astype(np.int64)
    weights = np.concatenate([weights, np.diff(cuts)])
    return Measure(
        n, cells[:, weights > 0], tuple((weights[weights > 0] // np.gcd.reduce(weights)).tolist())
    )
