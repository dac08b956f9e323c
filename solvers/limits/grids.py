"""Witnesses from all points of a grid: by an assignment, a graph, or a table of windows."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import takewhile

import numpy as np

from shufflesearch.certificates.proofs import GridPotentials
from shufflesearch.exact.arrays import Array, Rationals, integers
from shufflesearch.model.sizes import max_arcs, max_columns
from shufflesearch.solvers.graphs.graph import Graph, smallest_graph
from shufflesearch.solvers.graphs.sources import MAX_ITEMS
from shufflesearch.solvers.limits import stationary, transport
from shufflesearch.solvers.limits.brackets import Brackets

_FINEST = 2048  # at d = 2, where the grid's points make an assignment of twice that size
_LP_SHARE = 0.005  # of the bracket's width, lost by stopping an LP early

Steps = Iterator[Fraction | None]
Graphs = Iterator[tuple[Graph, bool | None]]
"""With each, how the checker is to build it; None if it is to use the table."""


def _grids(best: Brackets) -> Iterator[int]:
    """Doubling; and where that multiplies the work by more than eight, also in between."""
    if best.only:
        yield best.only
        return
    for k in range(1, _FINEST.bit_length()):
        yield from (2**k, 3 * 2 ** (k - 1)) if best.cube.d > 3 and k > 2 else (2**k,)


def _trapezoid(n: int) -> Array:
    """The margin of rounding to the points 0..n, doubled."""
    return np.array([1, *[2] * (n - 1), 1])


def by_assignment(best: Brackets, is_upper: bool) -> Steps:
    """An end at d = 2."""
    cube, clock = best.cube, best.clock
    for n in takewhile(lambda n: (n + 1) ** 2 <= 2 * max_columns(), _grids(best)):
        if not is_upper:
            plan = transport.best_matching(cube.middles(n, clock.tick), np.ones(n, np.int64), clock)
            yield best.offer_measure(n, plan.columns, plan.amounts)
        elif np.isfinite(corners := cube.corners(n, clock.tick)).all():
            plan = transport.best_matching(corners, _trapezoid(n), clock)
            yield best.offer("grid", n, GridPotentials(plan.scale, plan.potentials))


def by_table(best: Brackets) -> Steps:
    """The upper end of C from all points of the grid, where each cell pays its own error."""
    cube = best.cube

    def graphs() -> Graphs:
        for n in takewhile(lambda n: (n + 1) ** cube.d <= max_columns(), _grids(best)):
            if np.isfinite(corners := cube.corners(n, best.clock.tick)).all():
                yield transport.graph_of_table(corners, cube.symmetric), None

    return _by_paths(best, graphs())


def by_graph(best: Brackets) -> Steps:
    """The same from the expression's graph. Finer grids fit, but all cells pay the worst error."""
    cube = best.cube

    def graphs() -> Graphs:
        rows = 1 if cube.symmetric else cube.d
        for n in takewhile(lambda n: n * rows <= MAX_ITEMS, _grids(best)):
            problem = cube.on_points(Rationals(np.arange(n + 1), integers([n])))
            if not (graph := smallest_graph(problem, cube.symmetric, max_arcs(), best.clock.tick)):
                return
            yield graph, graph.in_order

    return _by_paths(best, graphs())


def _by_paths(best: Brackets, graphs: Graphs) -> Steps:
    plan = None
    for graph, in_order in graphs:
        n, accuracy = graph.n - 1, _LP_SHARE * best.width("C") if plan else 0
        plan = transport.best_plan(graph, _trapezoid(n), plan, accuracy, best.clock)
        yield best.offer("grid", n, GridPotentials(plan.scale, plan.potentials, None, in_order))


def by_windows(best: Brackets, is_upper: bool) -> Steps:
    """An end of B, from a circulation through all windows."""
    cube, clock = best.cube, best.clock
    for n in takewhile(lambda n: (n + 1) ** cube.d <= stationary.MOST_WINDOWS, _grids(best)):
        if not is_upper:
            cycles = stationary.best_sequence(cube.middles(n, clock.tick), clock)
            yield best.offer("sequence", n, cycles)
        elif np.isfinite(corners := cube.corners(n, clock.tick)).all():
            yield best.offer("stationary", n, stationary.best_states(corners, _trapezoid(n), clock))
