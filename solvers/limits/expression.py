"""The limits of an expression: witnesses from LPs on ever finer grids, judged by the checker."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

import numpy as np

from shufflesearch.certificates.proofs import Cycles, GridPotentials
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, Rationals, integers
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.clock import Clock, OutOfTime
from shufflesearch.model.forms.cube import Cube
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N, max_arcs, max_columns
from shufflesearch.solvers.graphs.graph import Graph, smallest_graph
from shufflesearch.solvers.graphs.sources import MAX_ITEMS
from shufflesearch.solvers.limits import measures, stationary, transport
from shufflesearch.solvers.limits.witnesses import Judge, Witness, Witnesses

_LP_SHARE = 0.02  # of the width that a grid is expected to leave, lost by stopping its LP early
_FIRST_GRACE = 0.3  # seconds; so a plain function gets a bracket even with no time at all
_FINEST = 2048  # at d = 2, where the grid's points make an assignment of twice that size
_POINTS_A_CELL = 4  # in the shuffle that stands for a measure


Brackets = dict[str, tuple[Fraction, Fraction]]


class ExpressionWitnesses(Witnesses):
    """`brackets` gives what the parts' bounds prove together, if they prove both ends."""

    def __init__(
        self,
        cube: Cube,
        only: int | None,
        brackets: Callable[[Mapping[str, Fraction]], Brackets | None],
        judge: Judge,
        clock: Clock,
        tolerance: Exact,
    ) -> None:
        super().__init__(judge, clock, tolerance)
        self.cube, self.only, self.brackets = cube, only, brackets
        self.plans: dict[str, transport.Plan] = {}
        self.exhausted = False
        # The main diagonal gives a first lower bound; if there is no time, the least value does.
        diagonal, (least, _) = measures.uniform_cycles(only or 1, []), cube.extremes
        with suppress(OutOfTime):
            cube.check_bounded(self._tick_with_grace)
            if least is not None:
                self.parts["sequence"] = Witness(least, 1, diagonal)
            self.offer("sequence", 1, diagonal, self._tick_with_grace)

    def _tick_with_grace(self) -> None:
        self.clock.tick(_FIRST_GRACE)

    def grids(self) -> Iterator[int]:
        """Doubling; and where that multiplies the work by more than eight, also in between."""
        for k in range(1, _FINEST.bit_length()):
            for n in (2**k, 3 * 2 ** (k - 1)) if self.cube.d > 3 and k > 2 else (2**k,):
                if not self.exhausted:
                    yield n

    def _width(self, name: str) -> float:
        found = self.brackets(self.bounds)
        return float(found[name][1] - found[name][0]) if found else np.inf

    def closed(self, name: str) -> bool:
        return self._width(name) <= self.tolerance

    def refine(self, n: int) -> None:
        cube = self.cube
        alike = cube.symmetric or cube.d == 2  # then B = C
        served = False
        if not self.closed("C") or (alike and not self.closed("B")):
            served = self._transport(n)
        if not alike and not self.closed("B") and (n + 1) ** cube.d <= stationary.MOST_WINDOWS:
            served, middles = True, cube.middles(n, self.clock.tick)
            self.offer("sequence", n, stationary.best_sequence(middles, self.clock))
            if np.isfinite(corners := cube.corners(n, self.clock.tick)).all():
                self.offer(
                    "stationary", n, stationary.best_states(corners, _trapezoid(n), self.clock)
                )
        self.exhausted = not served
        if self.only and not served:
            raise LimitError(
                f"the grid N = {n} is past the limits on columns and arcs at d = {cube.d}"
            )

    def _transport(self, n: int) -> bool:
        """Both ends of C, on a table of the grid or else on a graph. False if neither fits."""
        cube, tick = self.cube, self.clock.tick
        items = n if cube.symmetric else n * cube.d
        if items > (MAX_ITEMS + 2 * _FINEST if cube.d == 2 else MAX_ITEMS):
            return False
        in_order: bool | None = None
        upper: Array | Graph | None
        if (n + 1) ** cube.d <= max_columns() * (2 if cube.d == 2 else 1):
            corners = cube.corners(n, tick)
            upper = corners if np.isfinite(corners).all() else None
        elif upper := self._graph(np.arange(n + 1), n):
            in_order = upper.in_order
        else:
            return False
        lower = (
            cube.middles(n, tick) if in_order is None else self._graph(2 * np.arange(n) + 1, 2 * n)
        )
        if lower is not None:
            self._offer_measure(n, self._plan("lower", lower, np.ones(n, np.int64)))
        if upper is not None:
            plan = self._plan("upper", upper, _trapezoid(n))
            self.offer("grid", n, GridPotentials(plan.scale, plan.potentials, None, in_order))
        return True

    def _graph(self, tops: Array, bottom: int) -> Graph | None:
        problem = self.cube.on_points(Rationals(tops, integers([bottom])))
        return smallest_graph(problem, self.cube.symmetric, max_arcs(), self.clock.tick)

    def _plan(self, end: str, gains: Array | Graph, margin: Array) -> transport.Plan:
        if not isinstance(gains, Graph):
            if self.cube.d == 2:
                return transport.best_matching(gains, margin, self.clock)
            gains = transport.graph_of_table(gains, self.cube.symmetric)
        accuracy = _LP_SHARE * (self._width("C") / 4 if end in self.plans else 0)
        self.plans[end] = transport.best_plan(
            gains, margin, self.plans.get(end), accuracy, self.clock
        )
        return self.plans[end]

    def _offer_measure(self, n: int, plan: transport.Plan) -> None:
        weights = measures.whole_weights(plan.amounts)
        if self.cube.d == 2:
            cycles = measures.flow_cycles(plan.columns[0], plan.columns[1], weights)
            words = [(weight, plan.columns[0, arcs].tolist()) for weight, arcs in cycles]
            self.offer("sequence", n, measures.uniform_cycles(n, words))
        elif self.cube.symmetric:
            # Run round and round, a column is every window of a symmetric function.
            words = list(zip(weights.tolist(), plan.columns.T.tolist(), strict=True))
            self.offer("sequence", n, measures.uniform_cycles(n, words))
        else:
            self.offer("measure", n, measures.uniform_measure(n, plan.columns, weights))

    def shuffle(self) -> Shuffle:
        """The ranks of points that are spread evenly over the best measure."""
        d = self.cube.d
        lower = {"sequence", "measure"} & self.parts.keys()
        best = self.parts[max(lower, key=lambda part: (self.parts[part].bound, part))].proof
        cells, weights = best.windows(d) if isinstance(best, Cycles) else (best.cells, best.weights)
        count = min(_POINTS_A_CELL * len(weights), MAX_N, MAX_BLOCKS // d)
        if len(set(weights)) == 1 and len(weights) == best.resolution:
            count = best.resolution
        ends = np.cumsum(weights, dtype=float)
        marks = (np.arange(count) + 0.5) / count * ends[-1]
        chosen = ends.searchsorted(marks)
        along = 1 - (ends[chosen] - marks) / np.array(weights, float)[chosen]
        return Shuffle(
            (cells[:, chosen] + along).argsort(axis=1, kind="stable").argsort(axis=1) + 1
        )


def _trapezoid(n: int) -> Array:
    """The margin of rounding to the points 0..n, doubled."""
    return np.array([1, *[2] * (n - 1), 1])
