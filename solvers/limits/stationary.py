"""The LP for B: a mixture of periodic words that visits each point of a grid as often as it should.

Words of d − 1 points are the nodes of a graph, and windows are its arcs. Under the LP's duals, the
best word to add is a cycle of greatest mean, which value iteration finds. Its values are the
states of the proof.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shufflesearch.certificates.proofs import Cycles, GridPotentials
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.master import Master
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.graphs.generation import SMOOTHING
from shufflesearch.solvers.limits.measures import uniform_cycles, whole_weights
from shufflesearch.solvers.limits.transport import scale_for

_SWEEPS = 8  # of value iteration, between two LPs
_NOISE = 2**14  # of short floats, on the table's scale; without it, simple values come out exact


@dataclass(frozen=True)
class Circulation:
    """The LP's words, and potentials that nearly meet them."""

    cycles: Cycles
    proof: GridPotentials


def circulate(
    gains: Array, margin: Array, coarser: Circulation | None, accuracy: float, meter: Meter
) -> Circulation:
    """Until the mean gain is known to the `accuracy`, from a coarser grid's potentials on."""
    n, scale = len(gains), scale_for(gains)
    table = (gains * float(scale)).astype(np.float32).reshape(n, -1, n)
    master = Master(meter, n, float(np.abs(table).max()) or 1)
    for row, mass in zip(master.rows, margin.tolist(), strict=True):
        row.SetBounds(mass, mass)
    u, states = np.zeros(n), np.zeros(table.shape[:2], np.float32)
    if coarser:
        old = coarser.proof.rows[0] * float(scale / coarser.proof.scale)
        u = np.interp(np.linspace(0, 1, n), np.linspace(0, 1, len(old)), old)
    words: dict[tuple[int, ...], None] = {}
    found: list[tuple[int, ...]] = [(point,) for point in range(n)]
    best, amounts, stale = (np.inf, u, states), margin, 0
    while stale < _SWEEPS:
        new = [word for word in found if word not in words]
        stale = 0 if new else stale + 1
        for word in new:
            windows = np.array(word)[(np.arange(len(word)) + np.c_[: gains.ndim]) % len(word)]
            cost = -np.rint(float(scale) * gains[tuple(windows)].sum(keepdims=True))
            master.add_variables(np.c_[list(word)], cost)
            words[word] = None
        if (solution := master.optimise()) is None:
            break
        amounts = solution.amounts
        if best[0] + solution.cost / margin.sum() <= accuracy * float(scale):
            break
        if best[0] < np.inf:
            u = best[1] + (1 - SMOOTHING**2**stale) * (-solution.duals - best[1])
        level, states, found = _value_iteration(table, u, states, meter)
        if (bound := level + margin @ u / margin.sum()) < best[0]:
            best = bound, u, states
    _, u, states = best
    cycles = uniform_cycles(n, zip(whole_weights(amounts).tolist(), words, strict=False))
    rows, values = (np.rint((x - x[0]) / _NOISE).astype(np.int64) for x in (u, -states.ravel()))
    return Circulation(cycles, GridPotentials(scale / _NOISE, rows[None], values))


def _value_iteration(
    table: Array, u: Array, states: Array, meter: Meter
) -> tuple[float, Array, list[tuple[int, ...]]]:
    """The greatest excess under new values of the states; those; and the best arcs' cycles."""
    rise, best = np.zeros_like(states), np.empty_like(table[0])
    for _ in range(_SWEEPS):
        meter.tick(table.size / 10)
        states = states + (rise - rise.mean()) / 2  # half a step, or the values would oscillate
        best.fill(-np.inf)
        for arcs, values in zip(table, states, strict=True):  # one first point stays in the cache
            np.maximum(best, arcs + values[:, None], out=best)
        rise = (best - u.astype(np.float32)).reshape(states.shape) - states
    meter.tick(table.size / 4)
    first = np.zeros(best.shape, np.int64)
    for point, (arcs, values) in enumerate(zip(table, states, strict=True)):
        first[arcs + values[:, None] == best] = point
    before = first * len(best) + np.c_[: len(best)]
    return float(rise.max()), states, list(_cycles(before.ravel(), len(u)))


def _cycles(before: Array, n: int) -> Iterator[tuple[int, ...]]:
    """The words of the cycles, where each node has one node before it."""
    far = before
    for _ in range(len(before).bit_length()):
        far = far[far]
    seen: set[int] = set()
    for node in np.unique(far).tolist():
        cycle = []
        while node not in seen:
            seen.add(node)
            cycle.append(node % n)
            node = int(before[node])
        if cycle:
            yield tuple(reversed(cycle))
