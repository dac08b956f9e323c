"""The search for an optimal shuffle together with the tree that proves it.

1. List the columns, with integer costs that are to be minimised.
2. Solve the LP. Its prices give a bound, and each column a slack: its least cost above the bound.
3. Choose a cap a little above the bound. Only columns whose slack fits below the cap can matter.
4. Search those depth first. At each node solve the LP again, and write down its prices.
5. Where a node's bound passes the cap, it is a leaf. Where the LP is whole, keep its shuffle.
6. Otherwise branch where the LP is undecided: on a pair of entries, a column or a count.
7. The finished tree proves that no better shuffle costs the cap or less. Give it to the checker.
8. Unless that bound meets the best shuffle, raise the cap and go back to 3.

Wherever a gap is so narrow that rounding may have made it, the prices are subtracted exactly and
the search goes on with what is left, on a finer scale.
"""

import math
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from shufflesearch.certificates.proofs import Congruences, Node, Refine
from shufflesearch.exact.arrays import Array
from shufflesearch.expressions.syntax import mentions
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.problems.shortfall import original
from shufflesearch.model.sizes import MAX_FILE_BYTES, MAX_NODES
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing, by_slack, solve_root
from shufflesearch.solvers.trees.branch_and_bound import TreeSearch
from shufflesearch.solvers.trees.branching_rules import (
    CHEAP_COLUMNS_AN_ITEM,
    Rule,
    choose,
    greedy,
    in_boxes,
)
from shufflesearch.solvers.trees.cutting import can_cut, cut_root
from shufflesearch.solvers.trees.give import MOST_ITEMS
from shufflesearch.solvers.trees.parallel import Helpers, Place

GROWTH = 4
"""Of each round's work. The earlier rounds then cost a third as much as the last."""
_SMALL_TREE = 30  # nodes; too few to predict from, and cheap enough to double the gap
_MOST_WIDENING = 0.4  # of the gap, since a cap far past the optimum makes a huge tree

_TIED_COLUMNS_AN_ITEM = 100  # among so many, a dive finds a shuffle sooner than the tree does

_CLAIM_BYTES = 2**21  # more than the shuffle and the constraints take in a certificate


def solve_list(listed: ColumnList, root: Pricing | None = None) -> None:
    meter = listed.search.meter
    with meter.named("LP"):
        root = root or solve_root(listed)
    listed.search.rounded_lp = partial(listed.rounded, root.used, root.amounts)
    with closing(Helpers()) as helpers, meter.named("tree"):
        rounds: Rounds | None = Rounds(listed, root, helpers, Effort())
        while rounds:
            rounds = rounds.run()


@dataclass
class Effort:
    """What the rounds of one list have turned to so far."""

    rule: Rule = choose
    has_cut: bool = False


class Rounds:
    """Tree searches under a rising cap."""

    def __init__(self, listed: ColumnList, root: Pricing, helpers: Helpers, effort: Effort) -> None:
        self.listed, self.root, self.search, self.helpers = listed, root, listed.search, helpers
        self.items, self.effort = len(listed.items), effort
        self.complete = False
        self.successor: Rounds | None = None

    def run(self) -> "Rounds | None":
        """Search to the end; or until a finer list, or one with congruences, is to go on."""
        listed, root = self.listed, self.root
        # The first gap is too narrow for most shuffles, but its tree tells how fast trees grow.
        rank = min(len(root.slack) - 1, 2 * self.items)
        gap = int(np.partition(root.slack, rank)[rank]) // GROWTH
        self.search.dive = lambda: self.dive(listed.cap)
        cap = root.bound - 1
        if (bound := self.search.bound) is not None:  # a narrower cap would only prove that again
            cap = max(cap, listed.costs.ladder.cost_to_beat(self.search.problem.sign * bound))
        last_gap = last_size = 0
        if listed.costs.is_blurred(gap) and not listed.settled:
            self.dive(root.bound + listed.costs.blur, stop_early=True)
        if listed.costs.is_blurred(gap):
            # Slacks this small are ties, and caps among them would differ in nothing but rounding.
            untied = root.slack[root.slack > listed.costs.blur]
            gap = int(untied.min(initial=listed.cap - root.bound)) // GROWTH
        while not (listed.settled or self.complete or self.successor):
            if self._is_blurred():
                return self._refined()
            # Costs are multiples of the unit, so each round's cap is one, and a new one.
            cap = (
                max(cap + listed.costs.unit, root.bound + gap)
                // listed.costs.unit
                * listed.costs.unit
            )
            cap = min(cap, listed.cap)
            size = self.search_below(cap)
            gap = cap - root.bound
            widening = _widening(gap, size, last_gap, last_size)
            last_gap, last_size = gap, size
            gap += widening
        return None if listed.settled else self.successor

    def _is_blurred(self) -> bool:
        """Whether only rounding parts the bound from the best shuffle, beyond a simple tie."""
        listed, root = self.listed, self.root
        cap = listed.cap
        if (
            cap < root.bound
            or any(root.multipliers)
            or not listed.costs.is_blurred(cap - root.bound)
        ):
            return False
        taken = np.empty(0, np.int64)
        tied = listed.costs.to_beat_with(listed.cutoff, root.within(cap), taken, listed.items.count)
        return not listed.costs.rounded or tied is None or root.bound <= tied

    def _refined(self) -> "Rounds":
        listed, root = self.listed, self.root
        cap = listed.cap
        finer = listed.refined(
            root.within(cap), np.empty(0, np.int64), root.prices, cap - root.bound
        )
        potentials = listed.costs.potentials(root.prices)
        finer = finer.below(Node(potentials, Refine(finer.costs.ladder.scale), root.multipliers))
        return Rounds(finer, solve_root(finer), self.helpers, Effort())

    def strengthen(self, cap: int, in_use: Array) -> None:
        """For a tree that grows: congruences at the root, or else branching on boxes."""
        listed, effort = self.listed, self.effort
        # A tree that is to gain at most one unit meets an arithmetic obstacle, if any.
        is_narrow = cap - self.root.bound < 2 * listed.costs.unit
        is_smooth = _has_neighbourhoods(listed)
        if not effort.has_cut and (is_narrow or is_smooth) and can_cut(listed):
            effort.has_cut = True
            if better := cut_root(listed, self.root, in_use):
                self.successor = Rounds(*better, self.helpers, effort)
                return
        if effort.rule is choose and is_smooth:
            effort.rule = in_boxes
            self.successor = Rounds(listed, self.root, self.helpers, effort)

    def search_below(self, cap: int) -> int:
        """Find the best shuffle of cost ≤ cap, prove that there is no better, and count nodes."""
        listed, search = self.listed, self.search
        live = self.root.within(cap)
        if len(live) > _TIED_COLUMNS_AN_ITEM * self.items:
            self.dive(cap)
        if listed.settled:
            return 0
        tree_search = TreeSearch(listed, self.root, cap, live, self.effort.rule)
        tree: list[tuple[Place, Node]] = []
        size = 0
        bytes_left = MAX_FILE_BYTES - _CLAIM_BYTES
        for size, (place, node) in enumerate(self.helpers.nodes(tree_search), 1):
            if isinstance(node.branch, Refine) and self._is_blurred():
                return size  # refining the root serves the whole tree
            bytes_left -= _bytes(node, len(listed.incidence.holds))
            if bytes_left > 0 and size <= MAX_NODES:
                tree.append((place, node))
            if size == _SMALL_TREE:
                self.strengthen(cap, tree_search.in_use)
            if self.successor:
                return size
        if listed.settled:
            return size
        if len(tree) == size:
            tree.sort(key=lambda entry: entry[0])
            listed.prove(tree_search.cap, [node for _, node in tree])
        elif tree_search.cap >= listed.cap:
            self.complete = True
            if listed.is_last_word:
                search.is_exhausted = True
            search.notes.append("The proof tree is too large for a certificate.")
        return size

    def dive(self, cap: int, stop_early: bool = False) -> None:
        """Begin a search among the columns of least slack, only to find shuffles."""
        search, before = self.search, self.search.value
        search.tick(len(self.root.slack))
        live = by_slack(self.listed, self.root, cap, CHEAP_COLUMNS_AN_ITEM * self.items)
        if not len(live):
            search.dive = None
            return
        nodes = TreeSearch(self.listed, self.root, cap, live, greedy, refines=False)
        with search.meter.named("dive"):
            for _ in islice(nodes, 2 * self.items):  # enough to reach a leaf and back up a little
                if stop_early and search.value != before:
                    return


def _has_neighbourhoods(listed: ColumnList) -> bool:
    """Whether near columns have near values. Otherwise boxes and cuts only make nodes slow."""
    problem, costs = original(listed.search.problem), listed.costs.each
    if (expression := as_expression(problem)) is None:
        return False
    is_scrambled = mentions(expression.term, "%", "mod") and 2 * len(np.unique(costs)) > len(costs)
    return not is_scrambled and len(listed.items) <= MOST_ITEMS


def _widening(gap: int, size: int, last_gap: int, last_size: int) -> int:
    """How much to add to the gap, given that trees grow about exponentially with it."""
    most = gap if size < _SMALL_TREE else gap * _MOST_WIDENING
    if not 0 < last_size < size:
        return int(most)
    predicted = (gap - last_gap) * math.log(GROWTH) / math.log(size / last_size)
    return int(min(predicted, most))


def _bytes(node: Node, d: int) -> int:
    """At least the size of the node in a certificate."""
    if node.potentials is None:
        return len("{},")
    keys_and_branching = 120 + 16 * d
    digits = len(str(np.abs(node.potentials).max()))
    size = keys_and_branching + (node.potentials.size + len(node.multipliers)) * (digits + 4)
    for each in node.branch.each if isinstance(node.branch, Congruences) else ():
        size += 60 + 5 * (len(each.numbers) + (0 if each.pi is None else len(each.pi)))
    return size
