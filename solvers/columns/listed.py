"""A list of columns within a search: what it is to beat, and how its bound becomes a proof."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from shufflesearch.certificates.proofs import Congruences, Node, Refine, Shortlist, Tree
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.forms.listing import listing
from shufflesearch.model.problems.shortfall import Shortfall
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.model.sizes import check_columns
from shufflesearch.solvers.columns.colouring import cutoff_of, offer_partition
from shufflesearch.solvers.columns.conditions import Condition, Measure, Remainder
from shufflesearch.solvers.columns.costs import Costs
from shufflesearch.solvers.columns.items import Incidence, Items, all_columns, tagged
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.core.search import Search


@dataclass(frozen=True, eq=False)
class ColumnList:
    """What the LP, the tree and CP-SAT work on.

    A tree about this list proves a bound for the whole problem when it continues the `stem`.
    A list with a `goal` is only for the shuffles that gain more than that.
    """

    search: Search
    incidence: Incidence
    costs: Costs
    stem: Tree
    goal: Exact | None = None
    promising: Array | None = None  # columns with which its LP may start
    conditions: tuple[Condition, ...] = ()  # that hold at the end of the stem

    @staticmethod
    def of(
        search: Search,
        items: Items,
        columns: Array,
        shortlist: Shortlist | None = None,
        goal: Exact | None = None,
    ) -> ColumnList:
        """Those of these columns, which are in lexicographic order, that a shuffle may use."""
        problem = search.problem if items.tags is None else search.problem.unconstrained
        columns, values = problem.weigh(columns, search.tick)
        incidence = Incidence.of(items, columns)
        costs = Costs.of(values if search.problem.sign > 0 else -values, incidence, search.tick)
        if costs.rounded:
            search.rounded = True
        stem = Tree(costs.ladder.scale, items.kind, (), shortlist)
        return ColumnList(search, incidence, costs, stem, goal)

    @property
    def items(self) -> Items:
        return self.incidence.items

    @property
    def is_part(self) -> bool:
        """Whether columns are left out, so that the list need hold no partition at all."""
        return self.goal is not None or self.costs.base is not None

    @property
    def cutoff_gain(self) -> Exact:
        """The gain past which a shuffle is of interest."""
        gain = cutoff_of(self.search, self.items)
        return gain if self.goal is None else max(gain, self.goal)

    @property
    def cutoff(self) -> int:
        """The greatest total cost of a shuffle that is of interest."""
        return self.costs.cutoff_for(self.cutoff_gain)

    @property
    def settled(self) -> bool:
        """Whether nothing of interest is left in this list."""
        search = self.search
        is_proved = (
            search.bound is not None and search.problem.sign * search.bound <= self.cutoff_gain
        )
        return is_proved or search.is_over

    @property
    def is_last_word(self) -> bool:
        """Whether every shuffle that the search still wants would be found in this list."""
        return self.cutoff_gain == self.search.problem.sign * self.search.cutoff

    def measured(self, g: Measure, places: Array) -> Array:
        return g.of(self.incidence, self.costs, places)

    def gain_past(self, cutoff: int) -> Exact:
        """What no shuffle gains more than, if none that is of interest costs `cutoff` or less."""
        ladder = self.costs.ladder
        # What was left out of a part of the columns may still reach the gain to beat.
        reached = self.cutoff_gain if self.is_part else ladder.rung_below(self.cutoff_gain)
        return max(reached, ladder.gain_past(cutoff)) if cutoff < self.cutoff else reached

    def prove(self, cutoff: int, nodes: list[Node]) -> None:
        """Submit a tree that rules out every better shuffle of total cost at most `cutoff`."""
        tree = replace(self.stem, nodes=(*self.stem.nodes, *nodes))
        self.search.prove(self.search.problem.sign * self.gain_past(cutoff), tree)

    def refined(self, live: Array, taken: Array, duals: Array, gap: int) -> ColumnList:
        """The live columns after those `taken`, less their duals, on a finer scale."""
        part = self.incidence.part(live, taken)
        costs = self.costs.refined(part, live, taken, duals, gap, self.search.tick)
        return replace(self, incidence=part, costs=costs, conditions=())

    def finer(self, factor: int) -> ColumnList:
        """With every cost so many times as large. The list must have no conditions yet."""
        costs = self.costs.times(factor)
        if self.stem.nodes:
            return replace(self, costs=costs).below(Node(None, Refine(costs.ladder.scale)))
        return replace(self, costs=costs, stem=replace(self.stem, scale=costs.ladder.scale))

    def under(self, cuts: tuple[Condition, ...]) -> ColumnList:
        why = Congruences(tuple(g.congruence for g, _ in cuts if isinstance(g, Remainder)))
        return replace(self, conditions=cuts).below(Node(None, why))

    def below(self, node: Node) -> ColumnList:
        """With one more node of a single side at the end of the stem."""
        return replace(self, stem=replace(self.stem, nodes=(*self.stem.nodes, node)))

    def offer(self, chosen: Array) -> None:
        """Offer the shuffle that these columns complete to the search."""
        columns = np.hstack([self.incidence.placed, self.incidence.columns[:, chosen]])
        offer_partition(self.search, self.items, columns)

    def offer_if_whole(self, used: Array, amounts: Array, taken: tuple[int, ...] = ()) -> None:
        """Offer an LP's solution, with the columns taken before, if it is a partition."""
        counts = np.rint(amounts).astype(np.int64)
        if np.abs(counts - amounts).max(initial=0) < TOLERANCE:
            chosen = np.concatenate([np.array(taken, np.int64), np.repeat(used, counts)])
            rest = self.items.after(self.incidence.columns[:, chosen])
            if not rest.count and rest.need.min() >= 0:
                self.offer(chosen)

    def rounded(self, used: Array, amounts: Array) -> Array | None:
        """A board with the columns that an LP uses most, as far as they fit together."""
        if self.items.kind not in ("tuples", "multisets"):
            return None
        placed, left = self.incidence.placed, self.items
        for place in used[np.argsort(-amounts, kind="stable")]:
            if left.fit(self.incidence.holds[:, [place]]).all():
                column = self.incidence.columns[:, [place]]
                placed, left = np.hstack([placed, column]), left.after(column)
        return self.items.rows_of(left.filled(placed))

    def best_columns(self) -> Array:
        """The places of those of the incumbent's columns that the list has."""
        return self.incidence.find(self.items.columns_of(rows_of(self.search.shuffle)))


def list_all(search: Search, multisets: bool) -> ColumnList:
    d, n = search.problem.d, search.problem.n
    if search.problem.objective.is_listed:
        # The good entries of a shortfall need hold no partition.
        goal = -1 if isinstance(search.problem.objective, Shortfall) else None
        items = Items.of_problem(search.problem, False)
        return ColumnList.of(search, items, listing(search.problem).cells, goal=goal)
    check_columns(d, n, multisets, "lower d or N, or use the method local, which proves no bound")
    columns = all_columns(d, n, multisets, search.tick)
    items = Items.of_problem(search.problem, multisets)
    if items.tags is not None:
        columns = tagged(columns, list(search.problem.pins.values()))
        columns = columns[:, items.need[n + columns[0]] > 0]
    return ColumnList.of(search, items, columns)
