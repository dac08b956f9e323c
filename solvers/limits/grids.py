"""Witnesses from all points of a grid: by an assignment, a graph, or a table of windows."""

from collections.abc import Iterator
from itertools import takewhile
from math import inf

import numpy as np

from shufflesearch.certificates.proofs import GridPotentials
from shufflesearch.exact.arrays import Array, Rationals, integers
from shufflesearch.model.sizes import max_arcs, max_columns
from shufflesearch.solvers.graphs.graph import smallest_graph
from shufflesearch.solvers.graphs.sources import MAX_ITEMS
from shufflesearch.solvers.limits import stationary, transport
from shufflesearch.solvers.limits.brackets import Brackets


def _grids(best: Brackets, most_points: float, growth: float) -> Iterator[int]:
    """Each is finer than the last by about this factor. From 4 on, they are multiples of 4."""
    n = best.only or 2
    while (n + 1) ** best.cube.d <= most_points:
        yield n
        if best.only:
            return
        n = 4 * max(round(n * growth / 4), n // 4 + 1)


def _window_grids(best: Brackets) -> Iterator[int]:
    """Each has about three times the windows of the last."""
    return _grids(best, 2 * max_columns(), 3 ** (1 / best.cube.d))


def _trapezoid(n: int) -> Array:
    """The margin of rounding to the points 0..n, doubled."""
    return np.array([1, *[2] * (n - 1), 1])


def by_assignment(best: Brackets) -> None:
    """Both ends at d = 2."""
    cube, meter = best.cube, best.meter
    for n in _grids(best, 2 * max_columns(), 2):
        plan = transport.best_matching(cube.middles(n, meter.tick), np.ones(n, np.int64), meter)
        best.offer_measure(n, plan.columns, np.ones(n))
        if not best.is_over and np.isfinite(corners := cube.corners(n, meter.tick)).all():
            plan = transport.best_matching(corners, _trapezoid(n), meter)
            best.offer("grid", n, GridPotentials(plan.scale, plan.potentials))


def by_graph(best: Brackets) -> None:
    """The upper end of C, from the graph of the expression on the points of a grid."""
    cube, plan = best.cube, None
    for n in takewhile(
        lambda n: n * (1 if cube.symmetric else cube.d) <= MAX_ITEMS,
        _grids(best, inf, 2 if cube.d == 3 else 2**0.5),
    ):
        problem = cube.on_points(Rationals(np.arange(n + 1), integers([n])))
        if not (graph := smallest_graph(problem, cube.symmetric, max_arcs(), best.meter.tick)):
            return
        accuracy = best.accuracy("C") if plan else 0
        plan = transport.best_plan(graph, _trapezoid(n), plan, accuracy, best.meter)
        best.offer("grid", n, GridPotentials(plan.scale, plan.potentials, None, graph.in_order))


def by_cycles(best: Brackets) -> None:
    """The lower end of B, from a circulation through all windows."""
    found = None
    for n in _window_grids(best):
        gains, margin = best.cube.middles(n, best.meter.tick), np.ones(n, np.int64)
        found = stationary.circulate(gains, margin, found, best.accuracy("B"), best.meter)
        best.offer("sequence", n, found.cycles)


def by_states(best: Brackets) -> None:
    """The upper end of B, from the duals of that circulation."""
    found = None
    for n in _window_grids(best):
        if np.isfinite(corners := best.cube.corners(n, best.meter.tick)).all():
            accuracy = best.accuracy("B")
            found = stationary.circulate(corners, _trapezoid(n), found, accuracy, best.meter)
            best.offer("stationary", n, found.proof)
