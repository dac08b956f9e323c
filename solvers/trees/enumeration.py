"""All shuffles of one value: exact covers by the columns that the LP's duals leave.

Columns are tuples here whatever the objective, so no symmetry is broken and no shuffle is lost.
Duals only prune; whether a shuffle has the value is decided in exact arithmetic.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, holding, magnitude
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.shuffles.shuffle import completed
from shufflesearch.model.sizes import max_columns
from shufflesearch.solvers.columns.items import Items
from shufflesearch.solvers.columns.listed import ColumnList, list_all
from shufflesearch.solvers.columns.relaxation import solve_root
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.graphs.shortlists import PricedGraph
from shufflesearch.solvers.graphs.sources import can_list, cheaper_graph

MAX_REMEMBERED = 2_000_000

Found = Callable[[int, Array | None], bool]
"""Takes a number of shuffles, and the shuffle itself if it is one. Says whether to go on."""


@dataclass(frozen=True)
class Candidates:
    """Columns that include those of all optimal shuffles, whose reduced costs total at most `gap`.

    `best` are the places of the incumbent's. The `gains` are exact, on some scale.
    """

    items: Items
    holds: Array
    gains: Array
    reduced: Array
    gap: int
    best: Array
    are_all_optimal: bool  # whether every shuffle of these columns is

    def only(self, kept: Array) -> "Candidates":
        return replace(
            self,
            holds=self.holds[:, kept],
            gains=self.gains[kept],
            reduced=self.reduced[kept],
            best=(kept.cumsum() - 1)[self.best],
        )


def candidates_of(search: Search) -> Candidates:
    """The search's incumbent must be optimal."""
    listed = _optimal_columns(search)
    items, costs, root = listed.items, listed.costs, solve_root(listed, submit=False)
    gap = costs.ladder.cost_to_match(search.problem.sign * search.value) - root.bound
    columns = root.within(root.bound + gap)
    reduced, exact = root.reduced[columns], costs.gains.take(columns)
    common = exact.over_one_denominator()
    if common:
        gains = holding(items.count * magnitude(common.top), common.top)
    else:
        gains = np.array(exact.tolist(), object)
    # Costs are whole units, so a shuffle that costs less than one more than the best is optimal.
    is_tight = items.count * int(reduced.max()) < gap + costs.unit
    is_tight = is_tight and not (costs.rounded or len(items.spare))
    are_all_optimal = is_tight or bool((gains == gains[0]).all())
    best = columns.searchsorted(listed.best_columns())
    holds = listed.incidence.holds[:, columns]
    return Candidates(items, holds, gains, reduced, gap, best, are_all_optimal)


@dataclass
class _Frame:
    """A partial shuffle, and the columns still to be tried for one of its open items."""

    live: Array
    open: Array
    gap: int
    missing: Exact
    options: Iterator[int]
    placed: int = -1
    count: int = 0


def depth_first(candidates: Candidates, tick: Tick, found: Found, listing: bool) -> None:
    """Report every optimal shuffle, until `found` says to stop.

    How a partial shuffle can be completed depends only on its open items and missing value, so
    counts are remembered by those. A listing remembers only dead ends.
    """
    every, items, reduced = candidates.items, candidates.holds, candidates.reduced
    d, starts, values = len(items), every.starts, candidates.gains.tolist()
    needed = np.ones(len(every), bool)
    needed[every.spare] = False
    remembered: dict[tuple[bytes, Exact], int] = {}

    def frame(live: Array, is_open: Array, gap: int, missing: Exact) -> _Frame:
        live = live[is_open[items[:, live]].all(axis=0) & (reduced[live] <= gap)]
        held = items[:, live]
        # A permutation's open items need a column each, whose reduced costs must fit the gap.
        wanted = is_open & needed
        least = np.where(wanted, gap + 1, 0)
        np.minimum.at(least, held.ravel(), np.tile(reduced[live], d))
        if np.add.reduceat(np.where(wanted, least, 0).astype(object), starts).max() > gap:
            return _Frame(live, is_open, gap, missing, iter(()))
        choices = np.bincount(held.ravel(), minlength=len(is_open))
        item = int(np.where(wanted, choices, len(live) + 1).argmin())
        row, _ = every.place(item)
        return _Frame(live, is_open, gap, missing, iter(live[held[row] == item].tolist()))

    best = sum(values[k] for k in candidates.best)
    stack = [frame(np.arange(len(values)), np.ones(len(every), bool), candidates.gap, best)]
    while stack:
        tick(d * len(stack[-1].live))
        top = stack[-1]
        top.placed = next(top.options, -1)
        if top.placed < 0:
            stack.pop()
            if len(remembered) < MAX_REMEMBERED and not (listing and top.count):
                remembered[np.packbits(top.open).tobytes(), top.missing] = top.count
            if stack:
                stack[-1].count += top.count
            continue
        is_open = top.open.copy()
        is_open[items[:, top.placed]] = False
        missing = top.missing - values[top.placed]
        whole = len(stack) == every.count
        count = (
            int(missing == 0)
            if whole
            else remembered.get((np.packbits(is_open).tobytes(), missing))
        )
        if count is None:
            stack.append(frame(top.live, is_open, top.gap - int(reduced[top.placed]), missing))
        elif count:
            top.count += count
            columns = items[:, [each.placed for each in stack]] - starts[:, None]
            if not found(count, completed(columns, every.sides.max()) if listing else None):
                return


def _optimal_columns(search: Search) -> ColumnList:
    """Tuples that include every column of a shuffle as good as the best."""
    is_listed = search.problem.objective.is_listed
    if (
        is_listed
        or can_list(search, multisets=False)
        or not (graph := cheaper_graph(search, False))
    ):
        return list_all(search, multisets=False)
    priced = PricedGraph(search, graph, to_the_end=True)
    cutoff = priced.ladder.cost_to_match(search.problem.sign * search.value)
    columns = priced.columns_within(cutoff, priced.most_columns)
    if columns is not None and graph.multisets:
        columns = _every_order(columns)
    if columns is None:
        raise LimitError(
            f"optimal shuffles may use more columns than the limit of {priced.most_columns:,}"
        )
    return ColumnList.of(search, Items.of_board(len(columns), graph.n, multisets=False), columns)


def _every_order(multisets: Array) -> Array | None:
    columns = multisets
    for i in range(1, len(columns)):
        if (i + 1) * columns.shape[1] > max_columns():
            return None
        # Entry i goes to each place among those before it.
        orders = [[*range(k), i, *range(k, i), *range(i + 1, len(columns))] for k in range(i + 1)]
        columns = np.unique(np.hstack([columns[order] for order in orders]), axis=1)
    return columns
