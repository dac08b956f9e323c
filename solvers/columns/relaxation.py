"""The linear relaxation of a list of columns, by column generation with GLOP.

Floating point only suggests duals. They are rounded to integers, and all else is then computed
from them in integers.
"""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from shufflesearch.certificates.proofs import Box, Node
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.conditions import Condition, Measure, Remainder
from shufflesearch.solvers.columns.costs import MAX_TOTAL
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import MAX_DUAL, TOLERANCE, Master

_RESOLVED = 1e5  # the ratio of costs that one LP tells apart with room to spare
_MANY_ITEMS = 300  # of a table's list; HiGHS then solves its whole LP sooner than GLOP a part
FIRST_COLUMNS_AN_ITEM = 12
"""Of least reduced cost. Most nodes of a tree then need no round of column generation."""


@dataclass(frozen=True)
class Partition:
    """The task of covering the `items` with the columns `live`, under side conditions."""

    live: Array
    items: Items
    conditions: tuple[Condition, ...] = ()


@dataclass(frozen=True)
class Pricing:
    """Any partition by the priced columns costs at least `bound` plus its columns' reduced costs.

    These are held as `reduced`, with the `least` of them taken off.
    The LP's solution, where there is one, takes these `amounts` of the columns `used`.
    """

    duals: Array
    multipliers: tuple[int, ...]
    bound: int
    least: int
    reduced: Array
    used: Array = field(default_factory=lambda: np.empty(0, np.int64))
    amounts: Array = field(default_factory=lambda: np.empty(0))

    def within(self, cutoff: int) -> Array:
        """The places of the columns that a partition of cost ≤ cutoff can use."""
        return np.flatnonzero(self.reduced <= cutoff - self.bound)


def price(
    listed: ColumnList, partition: Partition, duals: Array, multipliers: tuple[int, ...] = ()
) -> Pricing:
    """What these duals, with a multiplier ≥ 0 for each condition, prove about the cost."""
    if len(spare := partition.items.spare):
        duals = duals.copy()
        duals[spare] = np.minimum(duals[spare], listed.costs.idle(spare))
    listed.search.meter.count(
        len(partition.live) * (len(listed.incidence.holds) + len(multipliers)) / 2
    )
    reduced = listed.costs.each[partition.live]
    for items in listed.incidence.holds:
        reduced -= duals[items[partition.live]]
    paid = partition.items.paid(duals)
    for multiplier, (g, least) in zip(multipliers, partition.conditions, strict=True):
        if multiplier:
            reduced -= multiplier * listed.measured(g, partition.live)
            paid += multiplier * least
    least = int(reduced.min()) if len(reduced) else 0
    return Pricing(duals, multipliers, paid + partition.items.count * least, least, reduced - least)


class Relaxation(Master):
    """The LP of a list of columns.

    Its costs are what is left after the duals `base`, in units of `size`, which keeps them near 1
    however large the costs. For use in a tree it is `elastic`: one more variable meets
    every row at once, at a cost just past the bound that is enough. So the LP is never infeasible,
    and the dual simplex stops as soon as its duals close the node.
    """

    def __init__(self, listed: ColumnList, base: Array, size: float, elastic: bool) -> None:
        # After a branching, the old basis is still dual feasible.
        super().__init__(listed.search.meter, len(listed.items), size, dual_simplex=elastic)
        self.listed, self.base, self.elastic = listed, base, elastic
        self.artificial = self.solver.NumVar(0, math.inf if elastic else 0, "")
        spare = listed.items.spare
        self.add_variables(spare[None], listed.costs.idle(spare) - base[spare])
        self.need = np.zeros_like(listed.items.need)
        self.condition_rows: dict[Measure, Any] = {}
        self.spare_rows: list[Any] = []
        self.variables: list[Any] = []
        self.pool = np.empty(0, np.int64)
        self.enabled = np.empty(0, bool)
        self.place = np.full(len(listed.incidence), -1, np.int32)

    def add(self, columns: Array) -> None:
        items, costs = self.listed.incidence.holds[:, columns], self.listed.costs.each[columns]
        variables = self.add_variables(items, costs - self.base[items].sum(axis=0))
        self.variables += variables
        for g, row in self.condition_rows.items():
            _fill(row, variables, self.listed.measured(g, columns) / g.size)
        self.place[columns] = len(self.pool) + np.arange(len(columns))
        self.pool = np.concatenate([self.pool, columns])
        self.enabled = np.concatenate([self.enabled, np.ones(len(columns), bool)])

    def solve(self, partition: Partition, enough: float = math.inf) -> Pricing:
        """The best duals for the partition, or the first whose bound is past `enough`."""
        listed = self.listed
        self._restrict(partition)
        rows = self._impose(partition.conditions)
        # Whole duals and multipliers move a column's reduced cost by up to this.
        rounding = len(listed.incidence.holds) + sum(
            g.size for g, _ in partition.conditions if g.size > 1
        )
        if self.elastic:
            # The margins cover that rounding and the LP's tolerance.
            cost = enough - partition.items.paid(self.base) + 2 * partition.items.count * rounding
            self.solver.Objective().SetCoefficient(
                self.artificial, cost / self.size + 100 * TOLERANCE
            )
        best = None
        while True:
            if (solution := self.optimise()) is None:
                # Any duals are sound, so a numerical failure only costs strength.
                return best or price(listed, partition, self.base, (0,) * len(rows))
            duals = solution.duals
            multipliers = tuple(
                0 if k is None else max(0, round(int(duals[k]) / g.size))
                for k, (g, _) in zip(rows, partition.conditions, strict=True)
            )
            pricing = price(listed, partition, self.base + duals[: len(self.base)], multipliers)
            if pricing.bound > enough:
                return pricing
            amounts = solution.amounts[1 + len(listed.items.spare) :]
            used = amounts > TOLERANCE
            best = best if best and best.bound > pricing.bound else pricing
            best = replace(best, used=self.pool[used], amounts=amounts[used])
            # Pooled columns are priced out up to rounding; another helps if it gains beyond that.
            helpful = (self.place[partition.live] < 0) & (
                pricing.reduced + pricing.least < -rounding
            )
            if not helpful.any():
                return best
            self.add(
                _cheapest_for_each_item(listed, partition.live[helpful], pricing.reduced[helpful])
            )

    def _restrict(self, partition: Partition) -> None:
        places = self.place[partition.live]
        enabled = np.zeros(len(self.pool), bool)
        enabled[places[places >= 0]] = True
        for k in np.flatnonzero(enabled != self.enabled).tolist():
            self.variables[k].SetUb(math.inf if enabled[k] else 0)
        for k in np.flatnonzero(partition.items.need != self.need).tolist():
            need = int(partition.items.need[k])
            self.rows[k].SetBounds(need, need)
            if self.elastic:
                self.rows[k].SetCoefficient(self.artificial, need)
        self.enabled, self.need = enabled, partition.items.need

    def _impose(self, conditions: tuple[Condition, ...]) -> list[int | None]:
        """Each condition gets the index of its row, or None if a later one replaces it."""
        latest = {g: k for k, (g, _) in enumerate(conditions)}
        for g in [g for g in self.condition_rows if g not in latest]:
            self.condition_rows[g].SetLb(-math.inf)
            if isinstance(g, Remainder) or isinstance(g.kind, Box):
                # Such a row is dense and seldom comes back, so it would slow every later LP.
                self.condition_rows[g].Clear()
                self.spare_rows.append(self.condition_rows.pop(g))
        indices: list[int | None] = [None] * len(conditions)
        for g, k in latest.items():
            if (row := self.condition_rows.get(g)) is None:
                row = self.condition_rows[g] = self._empty_row()
                _fill(row, self.variables, self.listed.measured(g, self.pool) / g.size)
            row.SetLb(conditions[k].least / g.size)
            row.SetCoefficient(self.artificial, conditions[k].least / g.size)
            indices[k] = row.index()
        return indices

    def _empty_row(self) -> Any:
        if self.spare_rows:
            return self.spare_rows.pop()
        return self.solver.Constraint(-math.inf, math.inf)


def _fill(row: Any, variables: list[Any], coefficients: Array) -> None:
    places = np.flatnonzero(coefficients)
    for k, coefficient in zip(places.tolist(), coefficients[places].tolist(), strict=True):
        row.SetCoefficient(variables[k], coefficient)


def root_node(listed: ColumnList, root: Pricing) -> Node:
    return Node(listed.costs.potentials(root.duals), None, root.multipliers)


def solve_root(listed: ColumnList, submit: bool = True) -> Pricing:
    """The best duals for the whole list. The bound that they give is submitted if asked."""
    costs, everything = listed.costs, Partition(np.arange(len(listed.incidence)), listed.items)
    root = price(listed, everything, np.zeros_like(listed.items.need))
    is_long = listed.items.kind == "entries" and len(listed.items) > _MANY_ITEMS
    if is_long and not listed.is_part and (found := _by_highs(listed, everything)):
        listed.offer_if_whole(found.used, found.amounts)
        if submit:
            listed.prove(found.bound - 1, [root_node(listed, found)])
        return found
    start = np.unique(listed.best_columns())
    if listed.promising is not None:
        start = np.union1d(start, listed.incidence.find(listed.promising))
    enough = math.inf
    if listed.is_part:
        # A part of the columns need not hold any partition, so the LP must be able to give up.
        enough = min(listed.cutoff, MAX_TOTAL)
        cheapest = by_reduced_cost(listed, root, max(int(enough), root.bound), len(listed.items))
        start = np.union1d(start, cheapest)
        size = max(min(enough, float(costs.each.max())), costs.unit)
    else:
        size = max(float(costs.each[start].mean()), costs.unit)
    # Where costs span more digits than the LP resolves, a second pass corrects the first.
    for scale in (size, size / _RESOLVED) if size > _RESOLVED * costs.unit else (size,):
        relaxation = Relaxation(listed, root.duals, scale, elastic=enough < math.inf)
        relaxation.add(root.used if len(root.used) else start)
        improved = relaxation.solve(everything, enough)
        root = improved if improved.bound >= root.bound else root
        if submit:
            listed.prove(root.bound - 1, [root_node(listed, root)])
    return root


def _by_highs(listed: ColumnList, everything: Partition) -> Pricing | None:
    from shufflesearch.solvers.columns import highs

    search, scale = listed.search, listed.costs.ladder.scale
    if search.relaxed is None:
        gains = -listed.costs.each.astype(float)
        if (found := highs.lp(search, listed.items, listed.incidence.holds, gains)) is None:
            return None
        search.relaxed = found._replace(unit=found.unit / scale)
    duals, amounts, unit = search.relaxed
    whole = np.rint(
        np.clip(duals * float(min(unit * scale, Fraction(MAX_TOTAL))), -MAX_DUAL, MAX_DUAL)
    )
    used = np.flatnonzero(amounts > TOLERANCE)
    priced = price(listed, everything, whole.astype(np.int64))
    return replace(priced, used=used, amounts=amounts[used])


def by_reduced_cost(listed: ColumnList, root: Pricing, cutoff: int, most: int) -> Array:
    """Up to `most` of the columns that a shuffle of cost ≤ cutoff can use.

    The LP's own come first, then the others by reduced cost, with near ties in random order.
    """
    columns = root.within(cutoff)
    rank = listed.costs.ties(root.reduced[columns]) + listed.search.random.random(len(columns))
    rank[np.isin(columns, root.used)] = -1
    first = np.argpartition(rank, most)[:most] if most < len(rank) else np.arange(len(rank))
    return columns[first[np.argsort(rank[first])]]


def _cheapest_for_each_item(listed: ColumnList, candidates: Array, reduced: Array) -> Array:
    """For each item a candidate of least reduced cost that covers it, ties broken at random."""
    key = reduced + listed.search.random.random(len(reduced))
    chosen = np.zeros(len(candidates), bool)
    for items in listed.incidence.holds[:, candidates]:
        least = np.full(len(listed.items), np.inf)
        np.minimum.at(least, items, key)
        chosen |= key == least[items]
    return candidates[chosen]
