"""The LP for C: mass on the points of a grid, with given margins and the greatest total gain."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import frexp

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.core.assignment import assign, fair_duals
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.graphs.generation import Generated, Generation
from shufflesearch.solvers.graphs.graph import Graph

_BITS = 34  # of the greatest gain: far finer than any grid, and exact in an assignment


@dataclass(frozen=True)
class Plan:
    """Potentials times `scale`, and the `columns` that carry mass."""

    scale: Fraction
    potentials: Array
    columns: Array


def scale_for(gains: Array) -> Fraction:
    return Fraction(2) ** min(_BITS - frexp(max(gains.max(), -gains.min()))[1], 900)


def best_matching(gains: Array, margin: Array, meter: Meter) -> Plan:
    """At d = 2, an assignment in which each point stands as often as its margin says."""
    scale, points = scale_for(gains), np.repeat(np.arange(len(margin)), margin)
    costs = np.rint(-gains * float(scale))[points][:, points]
    fair = np.array(fair_duals(costs, meter))
    partner, *more = assign(costs, meter)
    potentials = -(fair + more)[:, margin.cumsum() - 1].astype(np.int64)
    return Plan(scale, potentials, np.array([points, points[partner]]))


def best_plan(
    graph: Graph, margin: Array, coarser: Plan | None, accuracy: float, meter: Meter
) -> Plan:
    """Solved until the mean gain is known to the `accuracy`, from a coarser grid's plan on."""
    d, n = len(graph.layers), graph.n
    need = margin * d if graph.multisets else np.tile(margin, d)
    items = replace(Items.of_board(d, n, graph.multisets), need=need, count=int(margin.sum()))
    generation = Generation(graph, items, meter)
    duals, seeds = 0 * need, np.tile(np.arange(n), (d, 1))
    if coarser:
        old = coarser.potentials.shape[1]
        ratio = float(graph.scale / coarser.scale)
        rows = [
            np.interp(np.linspace(0, old - 1, n), np.arange(old), row) for row in coarser.potentials
        ]
        duals = np.rint(-ratio * np.ravel(rows)).astype(np.int64)
        near = np.tile(coarser.columns, d)  # the LP starts with columns near the coarser ones
        near = (near + np.random.default_rng(0).random(near.shape)) * n / old
        seeds = np.hstack([seeds, near.astype(np.int64)])
    for part in np.array_split(seeds, -(-seeds.shape[1] // (3 * n)), axis=1):
        generation.add(*graph.costs_of(part))

    def is_enough(lp: Generated) -> bool:
        return lp.cost - lp.bound <= accuracy * float(graph.scale) * margin.sum()

    lp = generation.run(duals, is_enough)
    return Plan(graph.scale, -lp.duals.reshape(-1, n), lp.columns)
