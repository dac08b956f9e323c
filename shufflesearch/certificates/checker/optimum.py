"""The checker: recomputes a claim's value and bound in exact arithmetic.

For any numbers u_i(v), a shuffle's value is Σ_{i,v} u_i(v) plus the excesses f(x) − Σ_i u_i(x_i)
of its N columns, because each σ_i takes each value once. So Σ u + N · (greatest excess) bounds
every shuffle, wherever the u came from.
"""

from functools import cache

import numpy as np

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.checker.boxes import boxes_bound
from shufflesearch.certificates.checker.items import every_column, items_of
from shufflesearch.certificates.checker.matrix import usable_cells, usable_entries
from shufflesearch.certificates.checker.paths import PathChecker
from shufflesearch.certificates.checker.potentials import greatest_excess
from shufflesearch.certificates.checker.ranges import range_bound, rounded_bound, span_bound
from shufflesearch.certificates.checker.sums import (
    convex_bound,
    corner_bound,
    tails_bound,
    threshold_bound,
)
from shufflesearch.certificates.checker.tables import check_crowded, parts_bound
from shufflesearch.certificates.checker.tree import TreeChecker
from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.proofs import (
    Boxes,
    Convex,
    Corner,
    Crowded,
    Hall,
    Parts,
    Potentials,
    Proof,
    Range,
    Rejected,
    Rounded,
    Span,
    Tails,
    Threshold,
    Tree,
)
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.model.forms.listing import listing
from shufflesearch.model.problems.built_in import disguise
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall, shortfall
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_MATRIX_N, check_board


def check(claim: Claim) -> None:
    """Raise Rejected unless everything in the claim is true."""
    if claim.shuffle is None:
        check_infeasible(claim.problem, claim.proof)
        return
    checker = Checker(claim.problem)
    value = checker.value(claim.shuffle)
    if value != claim.value:
        raise Rejected(f"the shuffle's value is {value}, not {claim.value}")
    if claim.bound is not None and claim.proof is not None:
        if claim.problem.sign * (value - claim.bound) > 0:
            raise Rejected(f"the shuffle's own value {value} beats the bound {claim.bound}")
        checker.check_bound(claim.bound, claim.proof)


def check_infeasible(problem: Problem, proof: Proof | None) -> None:
    """Raise Rejected unless the proof shows that no shuffle is allowed."""
    if isinstance(proof, Hall):
        every, values = np.arange(problem.n), np.zeros(problem.n, bool)
        for position in set(proof.positions):
            values |= problem.permits(proof.permutation, np.array([position]), every)
        if values.sum() >= len(set(proof.positions)):
            raise Rejected("the positions have enough values left")
    elif proof is None:
        raise Rejected("there is no proof")
    else:
        Checker(shortfall(problem)).check_bound(-1, proof)


class Checker:
    """Checks shuffles and bounds for one problem. `tick` may raise to abandon a long check."""

    def __init__(self, problem: Problem, tick: Tick = no_deadline) -> None:
        spot_checks.check_symmetry(problem)
        self.problem, self.tick = problem, tick
        self._trees: dict[str, TreeChecker] = {}
        self.graph = cache(self._graph_of)
        self._computed_bound = cache(self._bound_of)  # a rounded proof repeats a plain one

    def value(self, shuffle: Shuffle) -> Exact:
        """The value of a shuffle that the problem admits."""
        if (shuffle.d, shuffle.n) != (self.problem.d, self.problem.n):
            raise Rejected("the shuffle is not of the problem's size")
        if broken := self.problem.broken_constraint(shuffle):
            raise Rejected(f"the shuffle breaks the constraint {broken}")
        if self.problem.enclosure(shuffle) is None:
            raise Rejected("the shuffle has a forbidden column")
        return self.problem.value(shuffle)

    def check_bound(self, bound: Exact | None, proof: Proof) -> Exact:
        """The bound that the proof shows no shuffle beats; Rejected if that is not `bound`."""
        problem = self.problem
        if isinstance(proof, Tree | Crowded) and bound is not None:
            if problem.bottleneck:
                # No shuffle beats the bound if the columns that do admit none.
                Checker(shortfall(problem, bound), self.tick).check_bound(-1, proof)
            elif isinstance(proof, Tree):
                self.tree_checker(proof, problem.sign * bound).check(proof, bound)
            elif isinstance(problem.objective, Shortfall) and bound >= -1:
                check_crowded(problem, proof)
            else:
                raise Rejected("crowded indices show only that no shuffle is allowed")
            return bound
        if bound not in (None, proved := self._computed_bound(proof)):
            raise Rejected(f"its numbers prove the bound {proved}, not {bound}")
        return proved

    def _bound_of(self, proof: Proof) -> Exact:
        match proof:
            case Potentials():
                return self.bound_from(proof)
            case Parts():
                return parts_bound(self.problem, proof, self._check_part)
            case Range():
                return range_bound(self.problem, self.tick)
            case Span():
                return span_bound(self.problem, self.tick)
            case Tails():
                return tails_bound(self.problem, proof)
            case Convex():
                return convex_bound(self.problem)
            case Corner():
                return corner_bound(self.problem, proof)
            case Threshold():
                return threshold_bound(self.problem, proof, self._check_part)
            case Boxes():
                return boxes_bound(self.problem, proof, self.tick)
            case Rounded():
                return rounded_bound(self.problem, self._computed_bound(proof.proof), self.tick)
        raise Rejected("the proof is of a kind that cannot show this claim")

    def _check_part(self, part: Problem, bound: Exact, proof: Proof) -> None:
        Checker(part, self.tick).check_bound(bound, proof)

    def _graph_of(self, relaxed: bool, in_order: bool) -> PathChecker:
        problem = self.problem.unconstrained if relaxed else self.problem
        return PathChecker(problem, in_order, self.tick)

    def tree_checker(self, tree: Tree, goal: Exact) -> TreeChecker:
        """A checker whose list has every column that a shuffle beyond the goal can use."""
        problem, kind = self.problem, tree.columns
        items, root = items_of(problem, kind), tree.nodes[0].potentials if tree.nodes else None
        if kind == "entries":
            if isinstance(problem.objective, Shortfall) and goal < -1:
                raise Rejected("a list of good entries speaks only of the shortfall 0")
            if root is None or tree.scale <= 0:
                return TreeChecker(problem, items, listing(problem).cells, self.tick)
            cells = usable_cells(problem, items, root, tree.scale, goal)
            return TreeChecker(problem, items, cells, self.tick)
        check_board(problem.d, problem.n)
        # Pinned columns have forgotten their order, and the constraints but for their tags.
        relaxed = problem.unconstrained if kind == "pinned" else problem
        if shortlist := tree.shortlist:
            if shortlist.in_order and kind == "tuples":
                raise Rejected("paths in order need columns that are multisets")
            graph = self.graph(kind == "pinned", shortlist.in_order)
            pins = list(problem.pins.values()) if kind == "pinned" else None
            columns = graph.usable_columns(shortlist, goal, kind != "tuples", pins)
            return TreeChecker(relaxed, items, columns, self.tick)
        is_matrix = problem.d == 2 and problem.n <= MAX_MATRIX_N and kind == "tuples"
        if is_matrix and root is not None and tree.scale > 0:
            columns = usable_entries(problem, root.reshape(2, -1), tree.scale, goal, self.tick)
            return TreeChecker(problem, items, columns, self.tick)
        if kind not in self._trees:
            columns = every_column(problem, kind, self.tick)
            self._trees[kind] = TreeChecker(relaxed, items, columns, self.tick)
        return self._trees[kind]

    def bound_from(self, proof: Potentials) -> Exact:
        """The bound that potentials give a built-in objective. Constraints cannot raise it."""
        if (seen := disguise(self.problem, self.tick)) is None:
            raise Rejected("a proof of the kind 'potentials' needs a built-in objective")
        spot_checks.check_likeness(self.problem, seen.like)
        d, n, sign = seen.plain.d, seen.plain.n, seen.plain.sign
        rows = proof.rows.tolist() * (d // len(proof.rows))
        if sign > 0:
            excess = greatest_excess(seen.like.distance, d, proof, self.tick)
        else:
            # The bound is on −f, and a distance is never negative.
            excess = -sum(map(min, rows))
        # Distances are integers, so the bound may be rounded down.
        gain = (sum(map(sum, rows)) + n * excess) // proof.scale
        if self.problem.bottleneck:  # the worst column is no better than the mean
            return seen.value(sign * (gain // n), columns=1)
        return seen.value(sign * gain, columns=n)
