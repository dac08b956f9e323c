"""Checks a proof tree against the list of all columns.

The checker supposes a shuffle that beats the claimed bound, a *rival*, and follows it down the
tree. Every leaf must show that the rival cannot be there.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, combinations_with_replacement
from math import ceil, floor

import numpy as np

from shufflesearch.certificates.proofs import Column, Pair, Rejected, Tree
from shufflesearch.model.errors import LimitError
from shufflesearch.model.exact import Exact
from shufflesearch.model.objective import Tick
from shufflesearch.model.problem import Problem
from shufflesearch.model.rationals import Array, holding, magnitude, plus
from shufflesearch.model.sizes import check_columns

MAX_WAITING_COLUMNS = 100_000_000


@dataclass(frozen=True)
class _Case:
    """What is known of the rival at a node."""

    live: Array  # the columns, by their place in the list, that its unplaced columns are among
    need: Array  # how often its unplaced columns hold each value, shaped like the potentials
    left: int  # how many of its columns are unplaced
    placed: Exact  # sign · value of its placed columns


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
        self.columns = np.ascontiguousarray(columns[:, problem.admits(columns)], np.int16)
        self.values = problem.objective.tabulate(self.columns, n, tick)
        # The row of the potentials that each entry of a column uses.
        self.row_of = [0] * d if multisets else list(range(d))
        # Column values differ by multiples of `step`, so every shuffle's is `anchor` plus one.
        self.anchor = n * self._value(0)
        self.step = Fraction(0)
        if (common := self.values.over_one_denominator()) is not None:
            differences = plus(common.top, -common.top[:1])
            self.step = Fraction(int(np.gcd.reduce(differences)) or 1, int(common.bottom[0]))

    def check(self, tree: Tree, bound: Exact) -> None:
        """Raise Rejected unless the tree shows that no shuffle beats `bound`."""
        if tree.scale <= 0:
            raise Rejected("the scale must be positive")
        problem = self.problem
        goal = problem.sign * bound
        weights = self.values.ceilings(problem.sign * tree.scale)
        shape, count = (
            ((1, problem.n), problem.d) if self.multisets else ((problem.d, problem.n), 1)
        )
        waiting = [_Case(np.arange(len(weights)), np.full(shape, count), problem.n, 0)]
        for number, node in enumerate(tree.nodes, 1):
            self.tick()
            if not waiting:
                raise Rejected(f"node {number} of the tree follows its last leaf")
            case = waiting.pop()
            if node.potentials is not None and case.left and len(case.live):
                least = self._least_weight(goal, case.placed, tree.scale)
                case = replace(case, live=self._survivors(case, node.potentials, weights, least))
            if node.branch is not None:
                waiting += reversed(self._split(case, node.branch))
                if sum(len(case.live) + case.need.size for case in waiting) > MAX_WAITING_COLUMNS:
                    raise LimitError(
                        f"open branches pass the limit of {MAX_WAITING_COLUMNS:,} columns"
                    )
            elif len(case.live) if case.left else case.placed > goal:
                raise Rejected(f"the leaf at node {number} does not rule out a better shuffle")
        if waiting:
            raise Rejected("the tree ends before every branch has a leaf")

    def _value(self, index: int) -> Exact:
        return self.problem.sign * self.values.take(np.array([index])).total()

    def _least_weight(self, goal: Exact, placed: Exact, scale: Exact) -> int:
        """The least total weight ⌈scale · sign · f⌉ of a rival's unplaced columns."""
        if not self.step:
            return floor(scale * (goal - placed)) + 1
        next_value = self.anchor + ((goal - self.anchor) // self.step + 1) * self.step
        return ceil(scale * (next_value - placed))

    def _survivors(self, case: _Case, potentials: Array, weights: Array, least: int) -> Array:
        """The live columns that the potentials do not rule out.

        The unplaced columns weigh Σ need·u plus their excesses. With x among them that is at most
        Σ need·u + excess(x) + (left − 1)·(greatest excess), which must reach `least`.
        """
        weights = weights[case.live]
        size = magnitude(weights) + self.problem.d * magnitude(potentials)
        excess, u = holding(size, weights), holding(size, potentials)
        for row, entries in zip(self.row_of, self.columns, strict=True):
            excess = excess - u[row][entries[case.live]]
        paid = (case.need.astype(object) * potentials.astype(object)).sum()
        return case.live[excess >= least - paid - (case.left - 1) * int(excess.max())]

    def _split(self, case: _Case, branch: Column | Pair) -> tuple[_Case, _Case]:
        """Two cases, yes and no, of which the rival is in one."""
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
        need = case.need.copy()
        np.subtract.at(need, (self.row_of, branch.entries), 1)
        if not same.any() or need.min() < 0:
            return _Case(case.live[:0], case.need, 1, 0), no  # the yes side is empty
        still_needed = (need[np.array(self.row_of)[:, None], columns] > 0).all(axis=0)
        placed = case.placed + self._value(case.live[same][0])
        return _Case(case.live[still_needed], need, case.left - 1, placed), no
