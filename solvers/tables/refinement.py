"""From an assignment and duals that are right up to an error, to exact ones.

Each round subtracts the duals so far, scales up what is left and solves again, until the
assignment's own entries have nothing left. The *rows* are the indices of the shorter side.
"""

from fractions import Fraction
from math import frexp

import numpy as np

from shufflesearch.certificates.proofs import Columns, Node, Tree
from shufflesearch.exact.arrays import WRITABLE, Array, integers
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.shuffles.shuffle import completed
from shufflesearch.model.sizes import max_tight_entries
from shufflesearch.solvers.core.meter import SLOW
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.tables.sparse import Bipartite

_EXACT_BITS_IN_ALL = 2**31  # of all nearly tight entries together; more would fill the memory
_SPARE_BITS = 200  # where no denominator serves all entries, the gap is left this fine
_QUICK_ROUNDS = 1000  # duals that need more probably belong to no cheapest assignment


class Pairs:
    """A search at d = 2, in terms of rows with the duals u and columns with the duals v."""

    def __init__(self, search: Search) -> None:
        self.search, problem = search, search.problem
        side, self.height = problem.objective.short_side or (0, problem.n)
        self.order = slice(None, None, -1 if side else 1)

    def offer(self, partner: Array) -> None:
        pairs = np.array([np.arange(self.height), partner])
        self.search.offer(completed(pairs[self.order], self.search.problem.n))

    def prove(self, u: Array, v: Array, scale: Exact) -> None:
        """Duals on the costs −sign · f are potentials with the sign changed."""
        problem, potentials = self.search.problem, (-np.concatenate([u, v][self.order])).tolist()
        kind: Columns = "entries" if problem.objective.is_listed else "tuples"
        tree = Tree(scale, kind, (Node(integers(potentials)),))
        self.search.prove(problem.sign * Fraction(sum(potentials), scale), tree)

    def refine(self, a: Array, b: Array, partner: Array, u: Array, v: Array, error: float) -> None:
        """Only the entries (a, b), which rise, may be tight."""
        search, problem = self.search, self.search.problem
        if 2 * len(a) > max_tight_entries():
            search.notes.append(
                f"More than {max_tight_entries() // 2:,} entries tie up to rounding."
            )
            coarse = Fraction(2) ** -frexp(error)[1] * 4
            self.prove(_scaled(u, coarse) - 8, _scaled(v, coarse), coarse)
            return
        _, values = problem.weigh(np.array([a, b])[self.order], search.tick)
        common = values.over_one_denominator(min(WRITABLE, 1 << _EXACT_BITS_IN_ALL // len(a)))
        scale: Exact = (
            int(common.bottom[0]) if common else Fraction(2) ** (_SPARE_BITS - frexp(error)[1])
        )
        if u.any() or v.any():  # rounding a dual must not cost more than the floats' error
            scale *= 2 ** max(0, 2 - frexp(error)[1] - scale.numerator.bit_length())
        v = _scaled(v, scale)
        rest = -(common or values).ceilings(problem.sign * scale).astype(object) - v[b]
        u = np.minimum.reduceat(rest, a.searchsorted(np.arange(self.height)))
        partner, u, v = self._exactly(
            Bipartite(a, b, self.height, problem.n), partner, u, v, rest - u[a]
        )
        self.offer(partner)
        if common is None:
            search.rounded = True
        self.prove(u, v, scale)

    def _exactly(
        self, graph: Bipartite, partner: Array, u: Array, v: Array, rest: Array
    ) -> tuple[Array, Array, Array]:
        """`rest` ≥ 0 is each cost less its duals. A column that stays out wastes its dual."""
        meter = self.search.meter
        while gap := rest[graph.places(partner)].sum() + v[partner].sum() - v.sum():
            meter.tick(SLOW * len(rest))
            kept = rest <= 2 * gap
            graph, rest = graph.only(kept), rest[kept]
            # Where columns may stay out, as much of their duals as can matter goes back in.
            lent = np.maximum(v, -2 * gap) if graph.height < graph.width else np.zeros_like(v)
            costs, bits = rest + lent[graph.b], (2 * gap).bit_length()
            shift = max(0, bits - graph.dual_bits)
            coarse = (costs >> shift).astype(np.int64)
            if (more := graph.duals(coarse, partner, meter.tick, _QUICK_ROUNDS)) is None:
                shift = max(0, bits - graph.bits)
                partner, more = graph.assign((costs >> shift).astype(np.int64), meter)
            du, dv = (each.astype(object) << shift for each in more)
            u, v, rest = u + du, v + dv - lent, costs - du[graph.a] - dv[graph.b]
        return partner, u, v


def _scaled(duals: Array, scale: Exact) -> Array:
    """⌊scale · dual⌋, exactly."""
    scaled, places = np.zeros(len(duals), object), np.flatnonzero(duals)
    ratios = map(float.as_integer_ratio, duals[places].tolist())
    scaled[places] = [top * scale.numerator // (low * scale.denominator) for top, low in ratios]
    return scaled
