"""Depth-first branch and bound that writes down its proof, node by node."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shufflesearch.certificates.proofs import Branch, Column, Count, Node, Pair, Refine
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.columns.relaxation import (
    Cover,
    Pricing,
    Relaxation,
    by_slack,
    solve_root,
)
from shufflesearch.solvers.trees.branching_rules import Rule

_FIRST_COLUMNS_AN_ITEM = 12  # most nodes then need no round of column generation
_TYPICAL_SLACKS = 4  # a cover seldom costs more than a few of the greatest slack


@dataclass(frozen=True)
class Subproblem(Cover):
    """What is left to cover, having `taken` some columns at the cost `spent`."""

    taken: tuple[int, ...] = ()
    spent: int = 0


class TreeSearch:
    """A search for shuffles of cost at most `cap`, which falls as they are found.

    Iterating yields the tree's nodes. If `live` has every column that the root's prices leave,
    they prove that no better shuffle costs `cap` or less.
    """

    def __init__(
        self,
        listed: ColumnList,
        root: Pricing,
        cap: int,
        live: Array,
        rule: Rule,
        waiting: list[Subproblem] | None = None,
        refines: bool = True,
    ) -> None:
        """Start at the root, or go on with the subproblems `waiting`."""
        self.listed, self.root, self.cap, self.rule = listed, root, cap, rule
        self.refines = refines
        self.refining = False
        """While a refined list is searched, `waiting` is not all that is left to do."""
        self.at_root = waiting is None
        self.waiting = waiting or [Subproblem(np.sort(live).astype(np.int32), listed.need)]
        size = min(cap - root.bound, _TYPICAL_SLACKS * int(root.slack[live].max(initial=0)))
        self.relaxation = Relaxation(listed, root.prices, max(size, listed.unit), elastic=True)
        self.relaxation.add(by_slack(listed, root, cap, _FIRST_COLUMNS_AN_ITEM * len(listed.need)))

    def __iter__(self) -> Iterator[Node]:
        if self.at_root:
            # The root's prices stand there, because they are what ruled out the other columns.
            sub = self.waiting.pop()
            yield from self._visit(sub, replace(self.root, slack=self.root.slack[sub.live]))
        while self.waiting and not self.listed.search.closed:
            sub = self.waiting.pop()
            if len(sub.live):
                yield from self._visit(sub, self.relaxation.solve(sub, self.cap - sub.spent))
                continue
            if len(sub.taken) == self.listed.left:
                self.listed.offer(np.array(sub.taken))
            yield Node()

    def _visit(self, sub: Subproblem, pricing: Pricing) -> Iterator[Node]:
        """Close the subproblem, look at it more closely, or leave its two sides waiting."""
        listed = self.listed
        self._offer_if_whole(sub, pricing)
        self.cap = min(self.cap, listed.cap)
        gap = self.cap - sub.spent - pricing.bound
        kept = pricing.slack <= gap
        sub = replace(sub, live=sub.live[kept])
        node = Node(listed.potentials(pricing.prices), None, pricing.multipliers)
        if not len(sub.live) or self._only_ties(sub, pricing):
            yield node
        elif self.refines and listed.is_blurred(gap) and not any(pricing.multipliers):
            taken = np.array(sub.taken, np.int64)
            finer = listed.refined(sub.live, sub.need, taken, pricing.prices, gap)
            self.refining = True
            yield replace(node, branch=Refine(finer.scale))
            yield from self._search_whole(finer)
            self.refining = False
        else:
            branch = self.rule(listed, sub.live, pricing, pricing.slack[kept] / (gap + 1))
            self.waiting += reversed(_sides(listed, sub, branch))
            yield replace(node, branch=branch)

    def _search_whole(self, finer: ColumnList) -> Iterator[Node]:
        """The tree of a refined list, for the same bound as this search."""
        cap = finer.cost_to_beat(self.listed.bound_past(self.cap))
        root = solve_root(finer, submit=False)
        yield from TreeSearch(finer, root, cap, root.within(cap), self.rule)
        self.cap = min(self.cap, self.listed.cap)

    def _only_ties(self, sub: Subproblem, pricing: Pricing) -> bool:
        """Whether only the rounding of costs leaves gap for a better shuffle here."""
        if not self.listed.rounded:
            return False
        cap = self.listed.cost_to_beat_with(sub.live, np.array(sub.taken, np.int64))
        return cap is not None and pricing.bound > cap

    def _offer_if_whole(self, sub: Subproblem, pricing: Pricing) -> None:
        counts = np.rint(pricing.amounts).astype(np.int64)
        if np.abs(counts - pricing.amounts).max(initial=0) < TOLERANCE:
            chosen = np.repeat(pricing.used, counts)
            covered = np.bincount(self.listed.items[:, chosen].ravel(), minlength=len(sub.need))
            if np.array_equal(covered, sub.need):
                self.listed.offer(np.concatenate([np.array(sub.taken, np.int64), chosen]))


def _sides(listed: ColumnList, sub: Subproblem, branch: Branch) -> tuple[Subproblem, Subproblem]:
    """The yes side and the no side. A live column always fits within the need."""
    live = sub.live
    if isinstance(branch, Count):
        kind = listed.class_of_weight(branch.weight)
        few, many = (kind, 1, branch.most), (kind, -1, -branch.most - 1)
        return replace(sub, limits=(*sub.limits, few)), replace(sub, limits=(*sub.limits, many))
    if isinstance(branch, Pair):
        a = listed.columns[branch.i, live] == branch.a
        b = listed.columns[branch.j, live] == branch.b
        return replace(sub, live=live[a == b]), replace(sub, live=live[~(a & b)])
    assert isinstance(branch, Column)
    column = int(listed.find(np.array(branch.entries)[:, None])[0])
    return _taking(listed, sub, column), replace(sub, live=live[live != column])


def _taking(listed: ColumnList, sub: Subproblem, column: int) -> Subproblem:
    need = sub.need - np.bincount(listed.items[:, column], minlength=len(sub.need))
    kind = int(listed.classes[column])
    limits = tuple((c, side, k - side * (c == kind)) for c, side, k in sub.limits)
    live, spent = sub.live[listed.fits(sub.live, need)], sub.spent + int(listed.cost[column])
    return Subproblem(live, need, limits, (*sub.taken, column), spent)
