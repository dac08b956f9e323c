"""Checks a proof tree against a list of columns.

The checker supposes a shuffle that beats the claimed bound, a *rival*, and follows it down the
tree. Every leaf must show that the rival cannot be there.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, combinations_with_replacement, islice
from math import ceil, floor

import numpy as np

from shufflesearch.certificates.proofs import Branch, Count, Node, Pair, Refine, Rejected, Tree
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import TOO_LARGE, WRITABLE, Array, holding, magnitude, plus
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.objectives.base import Tick
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import check_columns, max_columns

MAX_WAITING_COLUMNS = 100_000_000
_ENTRIES_AT_ONCE = 2**20
_ANY_STEP = WRITABLE**2


@dataclass(frozen=True)
class _Weights:
    """w(x) = ⌈scale · sign · f(x)⌉ of the columns at the sorted `places` in the list.

    Their values are `value` plus a whole number of steps, unless the `step` is 0.
    """

    scale: Exact
    places: Array
    weights: Array
    value: Exact
    step: Fraction

    def of(self, live: Array) -> Array:
        is_whole_list = len(self.places) and self.places[-1] == len(self.places) - 1
        return self.weights[live if is_whole_list else self.places.searchsorted(live)]


@dataclass(frozen=True)
class _Case:
    """What is known of the rival at a node."""

    live: Array  # the columns, by their place in the list, that its unplaced columns are among
    weights: _Weights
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


def least_weight(to_beat: Exact, left: int, scale: Exact, value: Exact, step: Fraction) -> int:
    """The least total weight ⌈scale · sign · f⌉ of a rival's unplaced columns.

    Their values total more than `to_beat`, and left · value plus a whole number of steps.
    """
    anchor = left * value
    if not step:
        return floor(scale * to_beat) + 1
    return ceil(scale * (anchor + ((to_beat - anchor) // step + 1) * step))


def every_column(d: int, n: int, multisets: bool, tick: Tick) -> Array:
    check_columns(d, n, multisets)
    if not multisets:
        return np.array([np.arange(n**d) // n**i % n for i in range(d)], np.int16)
    entries, pieces = chain.from_iterable(combinations_with_replacement(range(n), d)), []
    while len(piece := np.fromiter(islice(entries, _ENTRIES_AT_ONCE), np.int16)):
        tick()
        pieces.append(piece)
    return np.concatenate(pieces).reshape(-1, d).T


class TreeChecker:
    """Evaluates `columns` once, for any number of trees. A rival must have no other column."""

    def __init__(self, problem: Problem, multisets: bool, columns: Array, tick: Tick) -> None:
        self.problem, self.multisets, self.tick = problem, multisets, tick
        columns, self.values = problem.weigh(columns, tick)
        self.columns = np.ascontiguousarray(columns)
        # The row of the potentials that each entry of a column uses.
        self.row_of = [0] * problem.d if multisets else list(range(problem.d))

    def check(self, tree: Tree, bound: Exact) -> None:
        """Raise Rejected unless the tree shows that no shuffle beats `bound`."""
        d, n, goal = self.problem.d, self.problem.n, self.problem.sign * bound
        need = np.full((1, n), d) if self.multisets else np.full((d, n), 1)
        every = np.arange(len(self.values))
        waiting = [_Case(every, self._weigh(every, tree.scale, TOO_LARGE), need, n, 0)]
        for number, node in enumerate(tree.nodes, 1):
            self.tick()
            if not waiting:
                raise Rejected(f"node {number} of the tree follows its last leaf")
            case = waiting.pop()
            if node.potentials is not None and case.left and len(case.live):
                weights = case.weights
                least = least_weight(
                    goal - case.placed, case.left, weights.scale, weights.value, weights.step
                )
                case = replace(case, live=self._survivors(case, node, least))
                if node.branch is None and len(case.live):
                    # The values of the few columns that are left may be further apart.
                    spacing = self._spacing(case.live, TOO_LARGE)
                    least = least_weight(goal - case.placed, case.left, weights.scale, *spacing)
                    case = replace(case, live=self._survivors(case, node, least))
            if node.branch is not None:
                waiting += reversed(self._split(case, node.branch))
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

    def _weigh(self, live: Array, scale: Exact, below: int) -> _Weights:
        if scale <= 0:
            raise Rejected("the scale must be positive")
        values = self.values.take(live)
        _check_memory(len(live), magnitude(values.top) * scale.numerator * scale.denominator)
        weights = values.ceilings(self.problem.sign * scale, self.tick)
        return _Weights(scale, live, weights, *self._spacing(live, below))

    def _spacing(self, live: Array, below: int) -> tuple[Exact, Fraction]:
        """One of these columns' values, and the greatest step that divides all their differences.

        The step is 0 if the values have no common denominator `below` that number.
        """
        common = self.values.take(live).over_one_denominator(below)
        if common is None or not len(live):
            return 0, Fraction(0)
        divisor = int(np.gcd.reduce(plus(common.top, -common.top[:1])))
        # If all are equal then any step divides their differences, and the greatest says most.
        return self._value(int(live[0])), Fraction(divisor or _ANY_STEP, int(common.bottom[0]))

    def _survivors(self, case: _Case, node: Node, least: int) -> Array:
        """The live columns that the node's potentials do not rule out.

        The unplaced columns weigh Σ need·u plus their excesses. Adding λ·(limit − side·count) ≥ 0
        for each count keeps that an upper bound. With x among the columns it is at most
        paid + excess(x) + (left − 1)·(greatest excess), which must reach `least`.
        """
        assert node.potentials is not None
        if len(node.multipliers) != len(case.counts) or min(node.multipliers, default=0) < 0:
            raise Rejected("a node needs one multiplier ≥ 0 for each count above it")
        weights = case.weights.of(case.live)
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

    def _split(self, case: _Case, branch: Branch) -> tuple[_Case, ...]:
        """The cases, yes and no, of which the rival is in one."""
        if isinstance(branch, Refine):
            # The counts speak of the old weights. Forgetting them only admits more rivals.
            return (
                replace(case, weights=self._weigh(case.live, branch.scale, WRITABLE), counts=()),
            )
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
        return self._place(case, int(case.live[same][0])), no

    def _place(self, case: _Case, index: int) -> _Case:
        """The case with one more column placed. Live columns always fit within the need."""
        need = case.need.copy()
        for row, entry in zip(self.row_of, self.columns[:, index], strict=True):
            need[row, entry] -= 1
        columns, fits = self.columns[:, case.live], np.ones(len(case.live), bool)
        for row, entries in zip(self.row_of, columns, strict=True):
            uses = (columns == entries).sum(axis=0) if self.multisets else 1
            fits &= uses <= need[row][entries]
        own = int(case.weights.of(np.array([index]))[0])
        counts = tuple((w, side, limit - side * (w == own)) for w, side, limit in case.counts)
        return _Case(
            case.live[fits],
            case.weights,
            need,
            case.left - 1,
            case.placed + self._value(index),
            counts,
        )
