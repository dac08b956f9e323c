"""Depth-first branch and bound that writes down its proof, node by node."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shufflesearch.certificates.proofs import Box, Branch, Column, Count, Node, Pair, Refine
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.conditions import Condition, Tally
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import (
    FIRST_COLUMNS_AN_ITEM,
    Partition,
    Pricing,
    Relaxation,
    by_reduced_cost,
    solve_root,
)
from shufflesearch.solvers.core.meter import SLOW
from shufflesearch.solvers.trees.branching_rules import Rule


@dataclass(frozen=True)
class Subproblem(Partition):
    """What is left to cover, having `taken` some columns at the cost `spent`."""

    taken: tuple[int, ...] = ()
    spent: int = 0

    def under(self, *conditions: Condition) -> "Subproblem":
        return replace(self, conditions=(*self.conditions, *conditions))


class TreeSearch:
    """A search for shuffles of cost at most `cutoff`, which falls as they are found.

    Iterating yields the tree's nodes. If `live` has every column that the root's duals leave,
    they prove that no better shuffle costs `cutoff` or less.
    """

    def __init__(
        self,
        listed: ColumnList,
        root: Pricing,
        cutoff: int,
        live: Array,
        rule: Rule,
        waiting: list[Subproblem] | None = None,
        refines: bool = True,
    ) -> None:
        """Start at the root, or go on with the subproblems `waiting`."""
        self.listed, self.root, self.cutoff, self.rule = listed, root, cutoff, rule
        self.refines = refines
        self.in_use = np.zeros(len(listed.incidence), bool)
        """The columns that the LP of an open node has used."""
        self.refining = False
        """While a refined list is searched, `waiting` is not all that is left to do."""
        self.at_root = waiting is None
        self.waiting = waiting or [
            Subproblem(np.sort(live).astype(np.int32), listed.items, listed.conditions)
        ]
        size = min(cutoff - root.bound, listed.items.count * int(root.reduced[live].max(initial=0)))
        self.relaxation = Relaxation(listed, root.duals, max(size, listed.costs.unit), elastic=True)
        self.relaxation.add(
            by_reduced_cost(listed, root, cutoff, FIRST_COLUMNS_AN_ITEM * len(listed.items))
        )

    def __iter__(self) -> Iterator[Node]:
        if self.at_root:
            # The root's duals stand there, because they are what ruled out the other columns.
            sub = self.waiting.pop()
            yield from self._visit(sub, replace(self.root, reduced=self.root.reduced[sub.live]))
        while self.waiting and not self.listed.search.closed:
            sub = self.waiting.pop()
            if len(sub.live):
                yield from self._visit(sub, self.relaxation.solve(sub, self.cutoff - sub.spent))
                continue
            if not sub.items.count:
                self.listed.offer(np.array(sub.taken))
            yield Node()

    def _visit(self, sub: Subproblem, pricing: Pricing) -> Iterator[Node]:
        """Close the subproblem, look at it more closely, or leave its two sides waiting."""
        listed = self.listed
        listed.search.tick(SLOW * len(listed.items) + len(sub.live))
        listed.offer_if_whole(pricing.used, pricing.amounts, sub.taken)
        self.cutoff = min(self.cutoff, listed.cutoff)
        gap = self.cutoff - sub.spent - pricing.bound
        kept = pricing.reduced <= gap
        sub = replace(sub, live=sub.live[kept])
        node = Node(listed.costs.potentials(pricing.duals), None, pricing.multipliers)
        if not len(sub.live) or self._only_ties(sub, pricing):
            yield node
        elif self.refines and listed.costs.is_blurred(gap) and not any(pricing.multipliers):
            taken = np.array(sub.taken, np.int64)
            finer = listed.refined(sub.live, taken, pricing.duals, gap)
            self.refining = True
            yield replace(node, branch=Refine(finer.costs.ladder.scale))
            yield from self._search_whole(finer)
            self.refining = False
        else:
            self.in_use[pricing.used] = True
            branch = self.rule(listed, sub.live, pricing, pricing.reduced[kept] / (gap + 1))
            self.waiting += reversed(_sides(listed, sub, branch))
            yield replace(node, branch=branch)

    def _search_whole(self, finer: ColumnList) -> Iterator[Node]:
        """The tree of a refined list, for the same bound as this search."""
        cutoff = finer.costs.cutoff_for(self.listed.gain_past(self.cutoff))
        root = solve_root(finer, submit=False)
        yield from TreeSearch(finer, root, cutoff, root.within(cutoff), self.rule)
        self.cutoff = min(self.cutoff, self.listed.cutoff)

    def _only_ties(self, sub: Subproblem, pricing: Pricing) -> bool:
        """Whether only the rounding of costs leaves room for a better shuffle here."""
        costs, taken = self.listed.costs, np.array(sub.taken, np.int64)
        if not costs.rounded:
            return False
        cutoff = costs.cutoff_with(self.listed.cutoff_gain, sub.live, taken, sub.items.count)
        return cutoff is not None and pricing.bound > cutoff


def _sides(listed: ColumnList, sub: Subproblem, branch: Branch) -> tuple[Subproblem, Subproblem]:
    """The yes side and the no side. A live column always fits within the need."""
    live, columns = sub.live, listed.incidence.columns
    if isinstance(branch, Count):
        kind = branch.kind
        if not isinstance(kind, Box):
            kind = listed.costs.class_of_weight(kind)
        few = Condition(Tally(kind, -1), -branch.most)
        many = Condition(Tally(kind, 1), branch.most + 1)
        return sub.under(few), sub.under(many)
    if isinstance(branch, Pair):
        a, b = columns[branch.i, live] == branch.a, columns[branch.j, live] == branch.b
        return replace(sub, live=live[a == b]), replace(sub, live=live[~(a & b)])
    assert isinstance(branch, Column)
    column = int(listed.incidence.find(np.array(branch.entries)[:, None])[0])
    return _taking(listed, sub, column), replace(sub, live=live[live != column])


def _taking(listed: ColumnList, sub: Subproblem, column: int) -> Subproblem:
    items = sub.items.after(listed.incidence.columns[:, [column]])
    live = sub.live[items.fit(listed.incidence.holds[:, sub.live])]
    place = np.array([column])
    conditions = tuple(
        Condition(g, least - int(listed.measured(g, place)[0])) for g, least in sub.conditions
    )
    spent = sub.spent + int(listed.costs.each[column])
    return Subproblem(live, items, conditions, (*sub.taken, column), spent)
