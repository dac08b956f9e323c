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
the search goes on with what is left, on a finer scale. Heuristics run on the side, so
that a stop at any time has a good shuffle.
"""

import math
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

import numpy as np

from shufflesearch.certificates.proofs import Congruences, Node, Refine
from shufflesearch.exact.arrays import Array
from shufflesearch.model.sizes import MAX_FILE_BYTES, MAX_NODES
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing, by_slack, solve_root
from shufflesearch.solvers.congruences.separation import of_the_problem
from shufflesearch.solvers.trees.branch_and_bound import TreeSearch
from shufflesearch.solvers.trees.branching_rules import Rule, choose, greedy, in_boxes
from shufflesearch.solvers.trees.cutting import Cutter, can_cut, cut_root
from shufflesearch.solvers.trees.parallel import Helpers, Place
from shufflesearch.solvers.trees.patience import patience

# The first gap is a quarter of the slack below which lie two columns an item: too narrow for
# most shuffles, but its tree costs nothing and tells how fast trees grow.
_FIRST_COLUMNS_AN_ITEM, _FIRST_GAP_SHARE = 2, 0.25
_TREE_GROWTH = 4  # the earlier rounds then cost a third as much as the last
_SMALL_TREE = 30  # nodes; too few to predict from, and cheap enough to double the gap
_MOST_WIDENING = 0.4  # of the gap, since a cap far past the optimum makes a huge tree

_TIED_COLUMNS_AN_ITEM = 100  # among so many, a dive finds a shuffle sooner than the tree does
_DIVE_COLUMNS_AN_ITEM = 30  # keeps a dive's LPs as quick as a node's
_DIVE_NODES_AN_ITEM = 2  # enough to reach a leaf and back up a little

# Heuristics run when the nodes have tripled, and each takes about a twentieth of the time so far.
_FIRST_HEURISTICS, _HEURISTICS_SPACING = 200, 3
_NODES_A_LOCAL_STEP, _NODES_A_DIVE_NODE, _NODES_A_CPSAT_SECOND = 4, 25, 20_000
_NODES_BEFORE_CPSAT = 1000  # its import alone takes a second

# Where columns tie, CP-SAT often finishes long before the tree, so it starts sooner and gets more.
_NODES_BEFORE_FINISHING, _NODES_A_FINISHING_SECOND = 500, 1000
_MOST_FINISHED = 20_000  # columns; CP-SAT seldom completes a search of more

_CLAIM_BYTES = 2**21  # more than the shuffle and the constraints take in a certificate
_NONE = np.empty(0, np.int64)


def solve_list(listed: ColumnList, root: Pricing | None = None) -> None:
    with closing(Helpers()) as helpers:
        rounds: Rounds | None = Rounds(listed, root or solve_root(listed), helpers, Effort())
        while rounds:
            rounds = rounds.run()
    if listed.search.is_vouched and not listed.search.closed:
        listed.search.complete()


@dataclass
class Effort:
    """The nodes so far in all rounds of one list, and when something else is tried next."""

    nodes: int = 0
    next_heuristics: int = _FIRST_HEURISTICS
    rule: Rule = choose
    has_cut: bool = False
    cutter: Cutter | None = None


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
        rank = min(len(root.slack) - 1, _FIRST_COLUMNS_AN_ITEM * self.items)
        gap = int(np.partition(root.slack, rank)[rank] * _FIRST_GAP_SHARE)
        cap = root.bound - 1
        if proved := self.search.proved:  # a narrower cap would only prove that again
            cap = max(cap, listed.costs.ladder.cost_to_beat(self.search.problem.sign * proved[0]))
        last_gap = last_size = 0
        if listed.costs.is_blurred(gap) and not listed.settled:
            self.dive(
                root.bound + listed.costs.blur, _DIVE_NODES_AN_ITEM * self.items, stop_early=True
            )
        if listed.costs.is_blurred(gap):
            # Slacks this small are ties, and caps among them would differ in nothing but rounding.
            gap = int(
                root.slack[root.slack > listed.costs.blur].min(initial=listed.cap - root.bound)
                * _FIRST_GAP_SHARE
            )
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
        tied = listed.costs.to_beat_with(
            listed.to_beat, root.within(cap), _NONE, listed.items.count
        )
        return not listed.costs.rounded or tied is None or root.bound <= tied

    def _refined(self) -> "Rounds":
        listed, root = self.listed, self.root
        cap = listed.cap
        finer = listed.refined(root.within(cap), _NONE, root.prices, cap - root.bound)
        potentials = listed.costs.potentials(root.prices)
        finer = finer.below(Node(potentials, Refine(finer.costs.ladder.scale), root.multipliers))
        return Rounds(finer, solve_root(finer), self.helpers, Effort())

    def cut(self, in_use: Array) -> None:
        """Seek congruences at the root. Where they gain, other rounds take over."""
        self.effort.has_cut = True
        if not can_cut(self.listed):
            return
        kept = of_the_problem(self.listed, in_use)
        if better := cut_root(self.listed, self.root, kept, in_use):
            self.effort.cutter = Cutter(kept)
            self.successor = Rounds(*better, self.helpers, self.effort)

    def search_below(self, cap: int) -> int:
        """Find the best shuffle of cost ≤ cap, prove that there is no better, and count nodes."""
        listed, search = self.listed, self.search
        live = self.root.within(cap)
        if len(live) > _TIED_COLUMNS_AN_ITEM * self.items:
            self.dive(cap, _DIVE_NODES_AN_ITEM * self.items)
        if listed.settled:
            return 0
        effort = self.effort
        cutter = effort.cutter if can_cut(listed) else None
        tree_search = TreeSearch(listed, self.root, cap, live, effort.rule, cutter=cutter)
        tree: list[tuple[Place, Node]] = []
        size, units = 0, (cap - self.root.bound) // listed.costs.unit
        before_boxes, before_cuts = patience(search.problem, units)
        bytes_left = MAX_FILE_BYTES - _CLAIM_BYTES
        for size, (place, node) in enumerate(self.helpers.nodes(tree_search), 1):
            if isinstance(node.branch, Refine) and self._is_blurred():
                return size  # refining the root serves the whole tree
            bytes_left -= _bytes(node, len(listed.incidence.holds))
            if bytes_left > 0 and size <= MAX_NODES:
                tree.append((place, node))
            search.tick(f"branching, {effort.nodes:,} nodes")
            effort.nodes += 1
            if size == before_boxes and effort.rule is choose:
                effort.rule = in_boxes
                self.successor = Rounds(listed, self.root, self.helpers, effort)
            if size == before_cuts and not effort.has_cut:
                self.cut(tree_search.in_use)
            if self.successor:
                return size
            if effort.nodes == effort.next_heuristics:
                self.improve()
                effort.next_heuristics *= _HEURISTICS_SPACING
        if listed.settled:
            return size
        if len(tree) == size:
            tree.sort(key=lambda entry: entry[0])
            listed.prove(tree_search.cap, [node for _, node in tree])
        elif tree_search.cap >= listed.cap:
            self.complete = True
            if listed.is_last_word:
                search.complete()
            search.notes.append("The proof tree is too large for a certificate.")
        return size

    def dive(self, cap: int, nodes: int, stop_early: bool = False) -> None:
        """Begin a search among the columns of least slack, only to find shuffles."""
        live = by_slack(self.listed, self.root, cap, _DIVE_COLUMNS_AN_ITEM * self.items)
        before = self.search.value
        if len(live):
            for _ in islice(
                TreeSearch(self.listed, self.root, cap, live, greedy, refines=False), nodes
            ):
                if stop_early and self.search.value != before:
                    return

    def improve(self) -> None:
        """Spend a small share of the work so far on finding a better shuffle."""
        from shufflesearch.solvers.heuristics import local

        listed, search, nodes = self.listed, self.search, self.effort.nodes
        if search.is_vouched:
            return
        local.anneal(search, search.random_board(), nodes // _NODES_A_LOCAL_STEP)
        self.dive(listed.cap, max(nodes // _NODES_A_DIVE_NODE, 2 * search.problem.n))
        if listed.settled:
            return
        is_tied = listed.items.multisets or self.effort.cutter is not None
        if nodes > (_NODES_BEFORE_FINISHING if is_tied else _NODES_BEFORE_CPSAT):
            from shufflesearch.solvers.cpsat import exact_cover

            seconds = nodes / (_NODES_A_FINISHING_SECOND if is_tied else _NODES_A_CPSAT_SECOND)
            within = self.root.within(listed.cap)
            if not is_tied or len(within) > _MOST_FINISHED:
                exact_cover.improve(listed, self.root, seconds)
            elif exact_cover.cover(listed, self.root, within, True, max_deterministic_time=seconds):
                if listed.is_last_word:
                    search.vouch()


def _widening(gap: int, size: int, last_gap: int, last_size: int) -> int:
    """How much to add to the gap, given that trees grow about exponentially with it."""
    most = gap if size < _SMALL_TREE else gap * _MOST_WIDENING
    if not 0 < last_size < size:
        return int(most)
    predicted = (gap - last_gap) * math.log(_TREE_GROWTH) / math.log(size / last_size)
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
