"""The LP of stationary sequences for g_max: a circulation through the states (k, v).

In the state (k, v) the last term is v and k windows still wait for their longest step. A step that
pays j windows gains j·|v − v'|, the greater of ±j·(v' − v). So each kind of step passes through
one hub for each sign, and the network has about 2d²·N arcs in place of d²·N²/2.
"""

from fractions import Fraction
from math import lcm

import numpy as np
from scipy.sparse import coo_array

from shufflesearch.certificates.proofs import Cycles, Stationary
from shufflesearch.exact.arrays import Array, integers
from shufflesearch.solvers.core.highs import minimise
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.limits.measures import flow_cycles

_MAX_DENOMINATOR = 10_000  # fractions up to this are far enough apart to be told from floats


class Network:
    """Nodes k·points + v are the states, and the rest are hubs. Arcs out of hubs emit a term."""

    def __init__(self, d: int, points: int) -> None:
        self.points, self.states = points, (d - 1) * points
        kinds = [
            (before, after, slope)
            for before in range(d - 1)
            for after in range(min(before + 2, d - 1))
            for slope in sorted({before + 1 - after, after - before - 1})
        ]
        before, after, slope = np.array(kinds).T[:, :, None]
        v = np.arange(points)
        hubs = np.repeat(self.states + np.arange(len(kinds)), points)
        self.nodes = self.states + len(kinds)
        self.tails = np.concatenate([(before * points + v).ravel(), hubs])
        self.heads = np.concatenate([hubs, (after * points + v).ravel()])
        self.gains = np.concatenate([(-slope * v).ravel(), (slope * v).ravel()])

    def solve(self, masses: Array, meter: Meter) -> tuple[Array, Array] | None:
        """The best circulation that emits each point with its mass, and the duals."""
        arcs = np.arange(len(self.gains))
        emitting = arcs[self.heads < self.states]
        rows = np.concatenate(
            [self.tails, self.heads, self.nodes + self.heads[emitting] % self.points]
        )
        signs = np.repeat([1, -1, 1], [len(arcs), len(arcs), len(emitting)])
        matrix = coo_array((signs, (rows, np.concatenate([arcs, arcs, emitting]))))
        return minimise(-self.gains, matrix, np.concatenate([np.zeros(self.nodes), masses]), meter)


def best_cycles(d: int, n: int, meter: Meter) -> Cycles | None:
    """The best cycles on n points of equal weight."""
    network = Network(d, n)
    result = network.solve(np.ones(n), meter)
    if result is None or (found := _over_one_denominator(result[0])) is None:
        return None
    flow = found[1]
    balance = np.bincount(network.tails, flow, network.nodes) - np.bincount(
        network.heads, flow, network.nodes
    )
    if balance.any():
        return None
    cycles = []
    for weight, arcs in flow_cycles(network.tails, network.heads, flow):
        heads = network.heads[arcs]
        cycles.append((weight, tuple((heads[heads < network.states] % n).tolist())))
    return Cycles(n, tuple(cycles))


def best_potentials(d: int, n: int, meter: Meter) -> Stationary | None:
    """The dual solution on the points 0..n, whose ends have half weight."""
    network = Network(d, n + 1)
    result = network.solve(np.array([0.5, *[1] * (n - 1), 0.5]), meter)
    if result is None:
        return None
    duals = -result[1]
    duals = np.concatenate([duals[: network.states], duals[network.nodes :]])
    scale, whole = _over_one_denominator(duals) or (2**30, np.rint(duals * 2**30).astype(np.int64))
    return Stationary(scale, whole[network.states :], whole[: network.states].reshape(d - 1, n + 1))


def _over_one_denominator(numbers: Array) -> tuple[int, Array] | None:
    """The small denominator that the floats of an LP's vertex share, and their numerators."""
    fractions = (Fraction(x).limit_denominator(_MAX_DENOMINATOR) for x in np.unique(numbers % 1))
    denominator = lcm(*(fraction.denominator for fraction in fractions))
    if denominator > _MAX_DENOMINATOR:
        return None
    return denominator, integers([round(x) for x in (numbers * denominator).tolist()])
