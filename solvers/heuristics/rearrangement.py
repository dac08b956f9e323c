"""Making the sums of the columns equal, by the Rearrangement Algorithm and what improves on it.

Its move orders one block of variables oppositely to the sum of the others (Puccetti and
Rüschendorf, 2012; blocks after Bernard and McLeish, 2016). No convex measure of the sums' spread
rises by that, and the least sum does not fall. Where such moves are stuck, small groups of columns
are shuffled and rearranged, all groups at once, and each is kept if it gained.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.aggregate import Aggregate, aggregate
from shufflesearch.model.problems.gap import relative_gap
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.chains import levelling_chain

# Effort counts the entries that were sorted; a second has about 30 million.
_EFFORT_AN_ENTRY, _MOST_EFFORT, _QUICK_SHARE = 10_000, 80_000_000, 30
_LEAST_EFFORT_AN_ENTRY = 30  # ten sweeps, with their blocks
_LONG_WORK = 4  # times the first descent's, against which a second bound costs little
_SLIGHT_GAP = Fraction(1, 10**4)  # below the sampling error of most tables
_FAIR_SHARE = Fraction(1, 4)  # of the gap, for twice the wait
_MOVE_OVERHEAD = 500  # entries that take as long as a move's fixed costs
_CLOSING_SECONDS = 3e-7  # for each entry, to evaluate the result and check its bound
_STALE_SWEEPS = 3  # with no gain in so many, only ties are being moved
_FAINT_GAIN = 1e-6  # of the spread that is left; a sweep that gains less is stale
_RESTARTS = 6  # as far as a quarter of the effort allows
_GROUP_SIZES = (6, 12, 24, 48)  # smaller groups gain more often, and larger ones more
_LARGEST_BLOCK = 4  # its sums already lie so close that larger ones level no better
_GROUP_SWEEPS = 3  # a group is so small that more seldom change it
_FEW_UNITS = 6  # a descent on whole numbers ends within this spread, if the sums can be level
_MANY_VARIABLES = 30  # with so many the sums are level to many digits after the first descent


def rearrange(
    search: Search,
    quickly: bool = False,
    bound: Callable[[Search], None] | None = None,
    is_all: bool = False,
) -> bool:
    """Offer a rearranged shuffle. False if the objective is not of a kind that this serves.

    Before long work on the worst column, `bound` may show that the first descent is enough.
    If this `is_all` the search, it ends in good time unless a time limit or a tolerance is given.
    """
    problem = search.problem
    form = None if problem.constrained else aggregate(problem.objective, problem.n)
    if form is not None:
        form.tabulate(search.clock.tick)
    if form is None or form.summands is None:
        return False
    rises, bends = form.shape
    if not (rises if problem.bottleneck else bends):
        return False
    if not problem.bottleneck and bends == problem.sign:
        search.offer_if_allowed(form.summands.low.argsort(axis=1, kind="stable"))
        return True
    table = _Table(search, form, problem.sign * rises if problem.bottleneck else 0)
    quick, full = _efforts(problem.d, problem.n)
    is_patient = search.tolerance is not None or search.clock.left < np.inf
    if bound and is_all and not is_patient:
        _while_it_pays(table, quick, full, bound)
        return True
    if bound and problem.bottleneck and not quickly and full > _LONG_WORK * quick:
        table.offer_after(quick)
        bound(search)
    if not search.closed:
        table.offer_after(quick if quickly else full)
    return True


def _while_it_pays(
    table: "_Table", effort: int, most: int, bound: Callable[[Search], None]
) -> None:
    """Double the effort while that closes a fair share of a gap that is not yet slight."""
    search = table.search
    table.offer_after(effort)
    while _LONG_WORK * effort <= most and not table.is_nearly_level():
        bound(search)
        if not search.proved:
            break
        before, limit, effort = search.value, search.proved[0], 2 * effort
        if search.closed:
            return
        table.offer_after(effort)
        closed = Fraction(search.value - before) / (limit - before)
        if closed < _FAIR_SHARE or relative_gap(search.value, limit) <= _SLIGHT_GAP:
            return
    table.offer_after(most)


def _efforts(d: int, n: int) -> tuple[int, int]:
    """For a first shuffle, and for the last word."""
    least, most = _LEAST_EFFORT_AN_ENTRY * d * n, min(_EFFORT_AN_ENTRY * d * n, _MOST_EFFORT)
    if d > _MANY_VARIABLES:
        return least, max(least, min(most, least + _MOST_EFFORT // _QUICK_SHARE))
    return max(least, most // _QUICK_SHARE), max(least, most)


class _Table:
    """The summands in the order of a shuffle. With a `side`, the least side · sum is to rise."""

    def __init__(self, search: Search, form: Aggregate, side: int) -> None:
        assert form.summands
        self.search, self.random, self.side = search, search.random, side
        self.summands = form.summands.low * (side or 1)
        self.d, self.n = self.summands.shape
        self.mean = float(self.summands.mean()) * self.d
        self.unit = float(form.summands.scale) if form.is_product and not side else 0
        self.work = 0
        self.best: tuple[Any, Array] = np.inf, rows_of(search.shuffle)

    def _tick(self) -> None:
        self.search.clock.tick(grace=-_CLOSING_SECONDS * self.d * self.n)
        self.search.report("rearranging")

    def loss(self, sums: Array) -> Array:
        """Along the last axis: the least sum negated, or else a convex measure of spread."""
        if self.side:
            return -sums.min(axis=-1)
        centred = sums - self.mean
        return (np.expm1(np.minimum(centred / self.unit, 600)) if self.unit else centred**2).sum(
            axis=-1
        )

    def offer_after(self, effort: int) -> None:
        try:
            self.improve(effort)
        finally:
            if self.best[0] < np.inf:
                self.search.offer_if_allowed(self.best[1])

    def improve(self, effort: int) -> None:
        for _ in range(_RESTARTS):
            self._tick()
            self.descend(self.random.permuted(self.best[1], axis=1), effort)
            self.level(effort)
            if 4 * self.work > effort or self._is_level():
                break
        while self.work < effort and not self._is_level():
            rows = self.best[1].copy()
            self.shake(rows)
            self.descend(rows, self.work + 1)

    def level(self, effort: int) -> None:
        """Where the sums differ by a few units only, pass those on one by one."""
        rows = self.best[1].copy()
        entries = self._entries(rows)
        while self.work < effort and 1 < np.ptp(entries.sum(axis=0)) <= _FEW_UNITS:
            self._tick()
            self.work += self.d * self.n
            if not (swaps := levelling_chain(entries)):
                break
            for i, pair in swaps:
                rows[i, pair], entries[i, pair] = rows[i, pair[::-1]], entries[i, pair[::-1]]
        if (loss := self.loss(entries.sum(axis=0))) < self.best[0]:
            self.best = loss, rows

    def is_nearly_level(self) -> bool:
        """A few more swaps may then meet the bound exactly, which is worth the wait."""
        return bool(np.ptp(self._entries(self.best[1]).sum(axis=0)) <= _FEW_UNITS)

    def _is_level(self) -> bool:
        sums = self._entries(self.best[1]).sum(axis=0)
        return bool(np.ptp(sums) <= 1)

    def _entries(self, rows: Array) -> Array:
        return np.take_along_axis(self.summands, rows, axis=1)

    def descend(self, rows: Array, effort: int) -> None:
        """Sweep over the variables and some blocks, until nothing gains or the effort is spent."""
        entries = self._entries(rows)
        sums, spread, stale = entries.sum(axis=0), np.inf, 0
        while stale < _STALE_SWEEPS and self.work < effort:
            for i in range(self.d):
                self._tick()
                self._oppose(rows, entries, sums, [i])
            for _ in range(self.d // 2 if self.d > 3 else 0):
                size = self.random.integers(2, min(self.d // 2, _LARGEST_BLOCK) + 1)
                self._oppose(
                    rows, entries, sums, self.random.choice(self.d, size, replace=False).tolist()
                )
            before, spread = spread, float(((sums - self.mean) ** 2).sum())
            stale = stale + 1 if before - spread <= _FAINT_GAIN * self._roughness(sums) else 0
            if (loss := self.loss(sums)) <= self.best[0]:
                self.best = loss, rows.copy()

    def _roughness(self, sums: Array) -> float:
        """The spread of the sums without their outliers, which no move can level."""
        return float(np.median(np.abs(sums - np.median(sums))) ** 2) * self.n

    def _oppose(self, rows: Array, entries: Array, sums: Array, block: list[int]) -> None:
        own = entries[block].sum(axis=0)
        sums -= own
        source = np.empty(self.n, np.int64)
        source[sums.argsort()] = own.argsort()[::-1]
        for i in block:
            rows[i], entries[i] = rows[i][source], entries[i][source]
        sums += own[source]
        self.work += (1 + len(block) // 2) * self.n + _MOVE_OVERHEAD

    def shake(self, rows: Array) -> None:
        """Groups are neighbours in one variable, as those can trade values at little cost."""
        random, entries = self.random, self._entries(rows)
        size = min(int(random.choice(_GROUP_SIZES)), self.n)
        ranks = entries[random.integers(self.d)].argsort().argsort()
        order = np.argsort(ranks + random.random(self.n) * size * 4.0 ** random.integers(5))
        groups = np.roll(order, -random.integers(self.n % size + 1))[
            : self.n // size * size
        ].reshape(-1, size)
        old = entries[:, groups]
        places = np.broadcast_to(np.arange(size), old.shape).copy()
        shaken = random.choice(self.d, max(1, self.d // 2 - 1), replace=False)
        places[shaken] = random.permuted(places[shaken], axis=2)
        new = np.take_along_axis(old, places, axis=2)
        sums, rising = new.sum(axis=0), old.argsort(axis=2)
        for i in [*np.setdiff1d(np.arange(self.d), shaken), *shaken] * _GROUP_SWEEPS:
            self._tick()
            sums -= new[i]
            np.put_along_axis(places[i], (-sums).argsort(axis=1), rising[i], axis=1)
            new[i] = np.take_along_axis(old[i], places[i], axis=1)
            sums += new[i]
            self.work += self.n + _MOVE_OVERHEAD
        gained = self.loss(sums) <= self.loss(old.sum(axis=0))
        rows[:, groups[gained]] = np.take_along_axis(
            rows[:, groups[gained]], places[:, gained], axis=2
        )
