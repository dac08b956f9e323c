"""The search for an optimal shuffle together with the tree that proves it.

1. List the columns, with integer costs that are to be minimised.
2. Solve the LP. Its duals give a bound, and each column a reduced cost.
3. Choose a cutoff a little above the bound. Only columns of a small reduced cost stay below it.
4. Search those depth first. At each node solve the LP again, and write down its duals.
5. Where a node's bound passes the cutoff, it is a leaf. Where the LP is whole, keep its shuffle.
6. Otherwise branch where the LP is undecided: on a pair of entries, a column or a count.
7. The finished tree proves that no better shuffle costs the cutoff or less. Give it to the checker.
8. Unless that bound meets the incumbent, raise the cutoff and go back to 3.

Wherever a gap is so narrow that rounding may have made it, the duals are subtracted exactly and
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
from shufflesearch.solvers.columns.relaxation import Pricing, by_reduced_cost, solve_root
from shufflesearch.solvers.heuristics.beam import Beam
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
_MOST_WIDENING = 0.4  # of the gap, since a cutoff far past the optimum makes a huge tree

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
    """Tree searches under a rising cutoff."""

    def __init__(self, listed: ColumnList, root: Pricing, helpers: Helpers, effort: Effort) -> None:
        self.listed, self.root, self.search, self.helpers = listed, root, listed.search, helpers
        self.items, self.effort = len(listed.items), effort
        self.complete, self.is_smooth = False, _is_smooth(listed)
        self.successor: Rounds | None = None

    def run(self) -> "Rounds | None":
        """Search to the end; or until a finer list, or one with congruences, is to go on."""
        listed, root = self.listed, self.root
        # The first gap is too narrow for most shuffles, but its tree tells how fast trees grow.
        rank = min(len(root.reduced) - 1, 2 * self.items)
        gap = int(np.partition(root.reduced, rank)[rank]) // GROWTH
        self.search.dive = lambda: self.dive(listed.cutoff)
        self.search.beam = Beam(listed, root)
        cutoff = root.bound - 1
        if (bound := self.search.bound) is not None:  # less would only prove that again
            cutoff = max(cutoff, listed.costs.ladder.cost_to_beat(self.search.problem.sign * bound))
        last_gap = last_size = 0
        if listed.costs.is_blurred(gap):
            # Reduced costs this small are ties, and cutoffs among them would differ by rounding.
            untied = root.reduced[root.reduced > listed.costs.blur]
            gap = int(untied.min(initial=listed.cutoff - root.bound)) // GROWTH
        while not (listed.settled or self.complete or self.successor):
            if self._is_blurred():
                return self._refined()
            # Costs are multiples of the unit, so each round's cutoff is one, and a new one.
            unit = listed.costs.unit
            cutoff = min(max(cutoff + unit, root.bound + gap) // unit * unit, listed.cutoff)
            size = self.search_below(cutoff)
            gap = cutoff - root.bound
            widening = _widening(gap, size, last_gap, last_size)
            last_gap, last_size = gap, size
            gap += widening
        return None if listed.settled else self.successor

    def _is_blurred(self) -> bool:
        """Whether only rounding parts the bound from the incumbent, beyond a simple tie."""
        listed, root = self.listed, self.root
        cutoff = listed.cutoff
        if (
            cutoff < root.bound
            or any(root.multipliers)
            or not listed.costs.is_blurred(cutoff - root.bound)
        ):
            return False
        taken = np.empty(0, np.int64)
        tied = listed.costs.cutoff_with(
            listed.cutoff_gain, root.within(cutoff), taken, listed.items.count
        )
        return not listed.costs.rounded or tied is None or root.bound <= tied

    def _refined(self) -> "Rounds":
        listed, root = self.listed, self.root
        cutoff = listed.cutoff
        finer = listed.refined(
            root.within(cutoff), np.empty(0, np.int64), root.duals, cutoff - root.bound
        )
        potentials = listed.costs.potentials(root.duals)
        finer = finer.below(Node(potentials, Refine(finer.costs.ladder.scale), root.multipliers))
        return Rounds(finer, solve_root(finer), self.helpers, Effort())

    def _nodes_before_cuts(self, cutoff: int) -> float:
        """A tree that is to gain at most one unit meets an arithmetic obstacle, if any.

        Any other first takes about as long as a search for congruences would.
        """
        is_narrow = cutoff - self.root.bound < 2 * self.listed.costs.unit
        if self.is_smooth:
            return _SMALL_TREE if is_narrow else max(_SMALL_TREE, (self.items // 8) ** 2)
        return max(_SMALL_TREE, (self.items // 4) ** 2) if is_narrow else math.inf

    def strengthen(self, may_cut: bool, in_use: Array) -> None:
        """For a tree that grows: congruences at the root, or else branching on boxes."""
        listed, effort = self.listed, self.effort
        if may_cut and not effort.has_cut and can_cut(listed):
            effort.has_cut = True
            if better := cut_root(listed, self.root, in_use):
                self.successor = Rounds(*better, self.helpers, effort)
                return
        if effort.rule is choose and self.is_smooth:
            effort.rule = in_boxes
            self.successor = Rounds(listed, self.root, self.helpers, effort)

    def search_below(self, cutoff: int) -> int:
        """Find the best shuffle of cost ≤ cutoff, prove that none is better, and count nodes."""
        listed, search = self.listed, self.search
        live = self.root.within(cutoff)
        if len(live) > _TIED_COLUMNS_AN_ITEM * self.items:
            self.dive(cutoff)
        if listed.settled:
            return 0
        tree_search = TreeSearch(listed, self.root, cutoff, live, self.effort.rule)
        tree: list[tuple[Place, Node]] = []
        size, before_cuts = 0, self._nodes_before_cuts(cutoff)
        bytes_left = MAX_FILE_BYTES - _CLAIM_BYTES
        for size, (place, node) in enumerate(self.helpers.nodes(tree_search), 1):
            if isinstance(node.branch, Refine) and self._is_blurred():
                return size  # refining the root serves the whole tree
            bytes_left -= _bytes(node, len(listed.incidence.holds))
            if bytes_left > 0 and size <= MAX_NODES:
                tree.append((place, node))
            if size in (_SMALL_TREE, before_cuts):
                self.strengthen(size >= before_cuts, tree_search.in_use)
            if self.successor:
                return size
        if listed.settled:
            return size
        if len(tree) == size:
            tree.sort(key=lambda entry: entry[0])
            listed.prove(tree_search.cutoff, [node for _, node in tree])
        elif tree_search.cutoff >= listed.cutoff:
            self.complete = True
            if listed.is_last_word:
                search.is_exhausted = True
            search.notes.append("The proof tree is too large for a certificate.")
        return size

    def dive(self, cutoff: int) -> None:
        """Begin a search among the columns of least reduced cost, only to find shuffles."""
        search = self.search
        search.tick(len(self.root.reduced))
        live = by_reduced_cost(self.listed, self.root, cutoff, CHEAP_COLUMNS_AN_ITEM * self.items)
        if not len(live):
            search.dive = None
            return
        nodes = TreeSearch(self.listed, self.root, cutoff, live, greedy, refines=False)
        with search.meter.named("dive"):
            for _ in islice(nodes, 2 * self.items):  # enough to reach a leaf and back up a little
                pass


def _is_smooth(listed: ColumnList) -> bool:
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
