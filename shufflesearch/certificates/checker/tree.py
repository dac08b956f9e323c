"""Checks a proof tree against the list of all columns.

The checker supposes a shuffle that beats the claimed bound, a *rival*, and follows it down the
tree. Every leaf must show that the rival cannot be there.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, combinations_with_replacement
from math import ceil, floor

import numpy as np

from shufflesearch.certificates.proofs import Branch, Count, Node, Pair, Rejected, Tree
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, holding, magnitude, plus
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.objective import Tick
from shufflesearch.model.problem import Problem
from shufflesearch.model.sizes import check_columns, max_columns

MAX_WAITING_COLUMNS = 100_000_000


@dataclass(frozen=True)
class _Case:
    """What is known of the rival at a node."""

    live: Array  # the columns, by their place in the list, that its unplaced columns are among
    need: Array  # how often its unplaced columns hold each value, shaped like the potentials
    left: int  # how many of its columns are unplaced
    placed: Exact  # sign · value of its placed columns
    # (w, side, limit): side · (the number of its unplaced columns of weight w) ≤ limit
    counts: tuple[tuple[int, int, int], ...] = ()

    def is_open(self, goal: Exact) -> bool:
        """Whether a rival may still be here."""
        return len(self.live) > 0 if self.left else self.placed > goal


def _check_memory(columns: int, size: int) -> None:
    if columns * size.bit_length() > 1200 * max_columns():
        raise LimitError(
            f"the tree's numbers pass the limit of {1200 * max_columns():,} bits in all"
        )


def _least_weight(case: _Case, goal: Exact, scale: Exact, value: Exact, step: Fraction) -> int:
    """The least total weight ⌈scale · sign · f⌉ of a rival's unplaced columns.

    Their values total more than goal − placed, and left · value plus a whole number of steps.
    """
    to_beat, anchor = goal - case.placed, case.left * value
    if not step:
        return floor(scale * to_beat) + 1
    return ceil(scale * (anchor + ((to_beat - anchor) // step + 1) * step))


class TreeChecker:
    """Lists and evaluates the problem's columns once, for any number of trees."""

    def __init__(self, problem: Problem, multisets: bool, tick: Tick) -> None:
        if multisets and not problem.symmetric:
            raise Rejected("columns are multisets only for a symmetric, unconstrained objective")
        d, n = problem.d, problem.n
        check_columns(d, n, multisets)
        columns: Array
        if multisets:
            entries = chain.from_iterable(combinations_with_replacement(range(n), d))
            columns = np.fromiter(entries, np.int16).reshape(-1, d).T
        else:
            columns = np.arange(n**d) // n ** np.arange(d)[:, None] % n
        self.problem, self.multisets, self.tick = problem, multisets, tick
        columns, self.values = problem.weigh(columns.astype(np.int16), tick)
        self.columns = np.ascontiguousarray(columns)
        # The row of the potentials that each entry of a column uses.
        self.row_of = [0] * d if multisets else list(range(d))
        self.spacing = self._spacing(np.arange(self.columns.shape[1]))

    def check(self, tree: Tree, bound: Exact) -> None:
        """Raise Rejected unless the tree shows that no shuffle beats `bound`."""
        if tree.scale <= 0:
            raise Rejected("the scale must be positive")
        problem = self.problem
        goal = problem.sign * bound
        scaled = magnitude(self.values.top) * tree.scale.numerator * tree.scale.denominator
        _check_memory(len(self.values.top), scaled)
        weights = self.values.ceilings(problem.sign * tree.scale)
        d, n = problem.d, problem.n
        need = np.full((1, n), d) if self.multisets else np.full((d, n), 1)
        waiting = [_Case(np.arange(len(weights)), need, n, 0)]
        for number, node in enumerate(tree.nodes, 1):
            self.tick()
            if not waiting:
                raise Rejected(f"node {number} of the tree follows its last leaf")
            case = waiting.pop()
            if node.potentials is not None and case.left and len(case.live):
                least = _least_weight(case, goal, tree.scale, *self.spacing)
                case = replace(case, live=self._survivors(case, node, weights, least))
                if node.branch is None and len(case.live):
                    # The values of the few columns that are left may be further apart.
                    least = _least_weight(case, goal, tree.scale, *self._spacing(case.live))
                    case = replace(case, live=self._survivors(case, node, weights, least))
            if node.branch is not None:
                waiting += reversed(self._split(case, node.branch, weights))
                if sum(len(case.live) + case.need.size for case in waiting) > MAX_WAITING_COLUMNS:
                    raise LimitError(
                        f"open branches pass the limit of {MAX_WAITING_COLUMNS:,} columns"
                    )
            elif case.is_open(goal):
                raise Rejected(f"the leaf at node {number} does not rule out a better shuffle")
        if waiting:
            raise Rejected("the tree ends before every branch has a leaf")

    def _value(self, index: int) -> Exact:
        return self.problem.sign * self.values.take(np.array([index])).total()

    def _spacing(self, live: Array) -> tuple[Exact, Fraction]:
        """One of these columns' values, and the greatest step that divides all their differences.

        The step is 0 if the values have no common denominator of a practical size.
        """
        common = self.values.take(live).over_one_denominator()
        if common is None or not len(live):
            return 0, Fraction(0)
        divisor = int(np.gcd.reduce(plus(common.top, -common.top[:1])))
        return self._value(int(live[0])), Fraction(divisor or 1, int(common.bottom[0]))

    def _survivors(self, case: _Case, node: Node, weights: Array, least: int) -> Array:
        """The live columns that the node's potentials do not rule out.

        The unplaced columns weigh Σ need·u plus their excesses. Adding λ·(limit − side·count) ≥ 0
        for each count keeps that an upper bound. With x among the columns it is at most
        paid + excess(x) + (left − 1)·(greatest excess), which must reach `least`.
        """
        assert node.potentials is not None
        if len(node.multipliers) != len(case.counts) or min(node.multipliers, default=0) < 0:
            raise Rejected("a node needs one multiplier ≥ 0 for each count above it")
        weights = weights[case.live]
        size = (
            magnitude(weights) + self.problem.d * magnitude(node.potentials) + sum(node.multipliers)
        )
        _check_memory(len(weights), size)
        excess, u = holding(size, weights).copy(), holding(size, node.potentials)
        for row, entries in zip(self.row_of, self.columns, strict=True):
            excess -= u[row][entries[case.live]]
        paid = (case.need.astype(object) * u.astype(object)).sum()
        for multiplier, (weight, side, limit) in zip(node.multipliers, case.counts, strict=True):
            excess[weights == weight] -= multiplier * side
            paid += multiplier * limit
        return case.live[excess >= least - paid - (case.left - 1) * int(excess.max())]

    def _split(self, case: _Case, branch: Branch, weights: Array) -> tuple[_Case, _Case]:
        """Two cases, yes and no, of which the rival is in one."""
        if isinstance(branch, Count):
            few = (*case.counts, (branch.weight, 1, branch.most))
            many = (*case.counts, (branch.weight, -1, -branch.most - 1))
            return replace(case, counts=few), replace(case, counts=many)
        columns = self.columns[:, case.live]
        if isinstance(branch, Pair):
            if self.multisets:
                raise Rejected("a tree over multisets cannot branch on a pair")
            # One column has x_i = a and one has x_j = b: they are the same column, or not.
            first, second = columns[branch.i] == branch.a, columns[branch.j] == branch.b
            together, apart = case.live[first == second], case.live[~(first & second)]
            return replace(case, live=together), replace(case, live=apart)
        same = (columns == np.array(branch.entries)[:, None]).all(axis=0)
        no = replace(case, live=case.live[~same])
        if not same.any():
            return replace(case, live=case.live[:0]), no
        return self._place(case, int(case.live[same][0]), weights), no

    def _place(self, case: _Case, index: int, weights: Array) -> _Case:
        """The case with one more column placed. Live columns always fit within the need."""
        need = case.need.copy()
        for row, entry in zip(self.row_of, self.columns[:, index], strict=True):
            need[row, entry] -= 1
        columns, fits = self.columns[:, case.live], np.ones(len(case.live), bool)
        for row, entries in zip(self.row_of, columns, strict=True):
            uses = (columns == entries).sum(axis=0) if self.multisets else 1
            fits &= uses <= need[row][entries]
        own = int(weights[index])
        counts = tuple((w, side, limit - side * (w == own)) for w, side, limit in case.counts)
        return _Case(case.live[fits], need, case.left - 1, case.placed + self._value(index), counts)
