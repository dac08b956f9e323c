"""Checks a proof tree against a list of columns.

The checker supposes a shuffle that beats the claimed bound, a *rival*, and follows it down the
tree. Every leaf must show that the rival cannot be there. A *gain* is sign · value.
"""

from dataclasses import dataclass, replace

import numpy as np

from shufflesearch.certificates.checker.conditions import Condition, congruent, counted
from shufflesearch.certificates.checker.items import Items
from shufflesearch.certificates.checker.weights import (
    Spacing,
    Weights,
    check_memory,
    spacing_of,
    weigh,
)
from shufflesearch.certificates.proofs import (
    Branch,
    Column,
    Congruences,
    Count,
    Node,
    Pair,
    Refine,
    Rejected,
    Tree,
)
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import TOO_LARGE, WRITABLE, Array, holding, magnitude
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.problems.problem import Problem

MAX_WAITING_COLUMNS = 100_000_000
_CONDITIONS_A_COLUMN = 8  # a count's g takes a byte where a live column takes eight


@dataclass(frozen=True)
class Case:
    """What is known of the rival at a node."""

    live: Array  # the columns, by their place in the list, that its unplaced columns are among
    weights: Weights
    need: Array  # how often its unplaced columns hold each item
    left: int  # how many of its columns are unplaced
    to_beat: Exact  # what its unplaced columns gain more than
    conditions: tuple[Condition, ...] = ()

    @property
    def is_open(self) -> bool:
        """Whether the rival may still be here."""
        return len(self.live) > 0 if self.left else self.to_beat < 0


class TreeChecker:
    """Evaluates `columns` once, for any number of trees. A rival must have no other column."""

    def __init__(self, problem: Problem, items: Items, columns: Array, tick: Tick) -> None:
        self.problem, self.items, self.tick = problem, items, tick
        columns, values = problem.weigh(columns, tick)
        self.columns = np.ascontiguousarray(columns)
        self.gains = values if problem.sign > 0 else -values

    def root(self, tree: Tree, bound: Exact) -> Case:
        every = np.arange(len(self.gains))
        weights = weigh(self.gains, every, tree.scale, TOO_LARGE, self.tick)
        return Case(every, weights, self.items.need, self.items.count, self.problem.sign * bound)

    def check(self, tree: Tree, bound: Exact) -> None:
        """Raise Rejected unless the tree shows that no shuffle beats `bound`."""
        waiting = [self.root(tree, bound)]
        for number, node in enumerate(tree.nodes, 1):
            if not waiting:
                raise Rejected(f"node {number} of the tree follows its last leaf")
            if node.potentials is not None and (node.potentials[self.items.spare] < 0).any():
                raise Rejected("an index that need not be used must have a potential ≥ 0")
            case = waiting.pop()
            self.tick(len(self.columns) * len(case.live))
            case = self.narrowed(case, node, case.weights.spacing)
            if node.branch is not None:
                waiting += reversed(self.sides(case, node.branch))
                _check_room(waiting)
                continue
            # The values of the few columns that are left may be further apart.
            case = self.narrowed(case, node, spacing_of(self.gains.take(case.live), TOO_LARGE))
            if case.is_open:
                raise Rejected(f"the leaf at node {number} does not rule out a better shuffle")
        if waiting:
            raise Rejected("the tree ends before every branch has a leaf")

    def narrowed(self, case: Case, node: Node, spacing: Spacing) -> Case:
        """Without the live columns that the node's potentials rule out.

        The unplaced columns weigh at most Σ need·u plus their excesses. Adding λ·(Σ g − least) ≥ 0
        for each condition keeps that an upper bound. With x among the columns it is at most
        paid + excess(x) + (left − 1)·(greatest excess), which must reach the rival's least weight.
        """
        if node.potentials is None or not case.left or not len(case.live):
            return case
        paid, excess = self._excesses(case, node.potentials, node.multipliers)
        least = spacing.least_weight(case.to_beat, case.left, case.weights.scale)
        least_excess = least - paid - (case.left - 1) * int(excess.max())
        return replace(case, live=case.live[excess >= least_excess])

    def _excesses(self, case: Case, u: Array, multipliers: tuple[int, ...]) -> tuple[int, Array]:
        """What is paid, and the excess of each live column."""
        if len(multipliers) != len(case.conditions) or min(multipliers, default=0) < 0:
            raise Rejected("a node needs one multiplier ≥ 0 for each side condition above it")
        in_use = [pair for pair in zip(multipliers, case.conditions, strict=True) if pair[0]]
        weights = case.weights.of(case.live)
        size = magnitude(weights) + len(self.columns) * magnitude(u)
        size += sum(multiplier * magnitude(each.g.numbers) for multiplier, each in in_use)
        check_memory(len(weights), size)
        excess = holding(size, weights).copy()
        self.items.subtract(excess, holding(size, u), self.columns.take(case.live, axis=1))
        paid = (case.need.astype(object) * u.astype(object)).sum()
        for multiplier, condition in in_use:
            excess += multiplier * holding(size, condition.g.of(case.live))
            paid -= multiplier * condition.least
        return paid, excess

    def sides(self, case: Case, branch: Branch) -> list[Case]:
        """The cases, yes and then no, of which the rival is in one."""
        match branch:
            case Pair():
                return self._together_or_apart(case, branch)
            case Column():
                return self._placed_or_not(case, branch)
            case Count():
                sides = counted(branch, case.weights, case.live, self.columns[:, case.live])
                return [replace(case, conditions=(*case.conditions, side)) for side in sides]
            case Congruences():
                if any(each.numbers[self.items.spare].any() for each in branch.each):
                    raise Rejected("an index that need not be used must have the number 0")
                held = self.items.of(self.columns[:, case.live])
                more = (congruent(each, case.need, case.live, held) for each in branch.each)
                return [replace(case, conditions=(*case.conditions, *more))]
            case Refine():
                # Forgetting the conditions only admits more rivals.
                weights = weigh(self.gains, case.live, branch.scale, WRITABLE, self.tick)
                return [replace(case, weights=weights, conditions=())]

    def _together_or_apart(self, case: Case, pair: Pair) -> list[Case]:
        """One column has x_i = a and one has x_j = b: they are the same column, or not."""
        if len(set(self.items.starts)) < len(self.items.starts):
            raise Rejected("a tree over multisets cannot branch on a pair")
        first = self.columns[pair.i, case.live] == pair.a
        second = self.columns[pair.j, case.live] == pair.b
        together, apart = case.live[first == second], case.live[~(first & second)]
        return [replace(case, live=together), replace(case, live=apart)]

    def _placed_or_not(self, case: Case, column: Column) -> list[Case]:
        columns = self.columns[:, case.live]
        same = (columns == np.array(column.entries)[:, None]).all(axis=0)
        without = replace(case, live=case.live[~same])
        if not same.any() or not case.left:
            return [replace(case, live=case.live[:0]), without]
        # Live columns always fit within the need, so none of it turns negative.
        place = case.live[same][:1]
        held = self.items.of(self.columns[:, place]).ravel()
        need = case.need - np.bincount(held, minlength=len(case.need))
        placed = Case(
            case.live[self.items.fit(columns, need)],
            case.weights,
            need,
            case.left - 1,
            case.to_beat - self.gains.take(place).total(),
            tuple(each.after_placing(int(place[0])) for each in case.conditions),
        )
        return [placed, without]


def _check_room(waiting: list[Case]) -> None:
    of_conditions = sum(len(each.g.places) for each in waiting[-1].conditions)
    of_cases = sum(len(case.live) + len(case.need) for case in waiting)
    if of_cases + of_conditions // _CONDITIONS_A_COLUMN > MAX_WAITING_COLUMNS:
        raise LimitError(f"open branches pass the limit of {MAX_WAITING_COLUMNS:,} columns")
