"""Making the sums of the columns equal, by the Rearrangement Algorithm and what improves on it.

Its move orders one block of variables oppositely to the sum of the others (Puccetti and
Rüschendorf, 2012; blocks after Bernard and McLeish, 2016). No convex measure of the sums' spread
rises by that, and the least sum does not fall. Where such moves are stuck, small groups of columns
are shuffled and rearranged, all groups at once, and each is kept if it gained.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.aggregate import Aggregate, aggregate
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.core.meter import ENTRY
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.chains import levelling_chain

_FIRST_SWEEPS = 10  # after so many, a descent seldom gains much
_LEAST_GROUP = 6  # columns; smaller groups gain more often, and larger ones more
_GROUP_SWEEPS = 3  # a group is so small that more seldom change it
_FEW_UNITS = 6  # a descent on whole numbers ends within this spread, if the sums can be level


def table_of(search: Search) -> "Table | None":
    """None if the objective is not of a kind that rearrangement serves."""
    problem = search.problem
    form = aggregate(problem.objective, problem.n, search.meter.look)
    if form is None or problem.constrained:
        return None
    form.tabulate(search.meter.look)
    rises, bends = form.shape
    return Table(search, form) if (rises if problem.bottleneck else bends) else None


class Table:
    """The summands in the order of a shuffle. With a `side`, the least side · sum is to rise."""

    def __init__(self, search: Search, form: Aggregate) -> None:
        assert form.summands
        problem, (rises, bends) = search.problem, form.shape
        self.search, self.random = search, np.random.default_rng(search.seed)
        self.side = problem.sign * rises if problem.bottleneck else 0
        self.wants_spread = not problem.bottleneck and bends == problem.sign
        self.summands = form.summands.low * (self.side or 1)
        self.d, self.n = self.summands.shape
        self.mean = float(self.summands.mean()) * self.d
        self.unit = float(form.summands.scale) if form.is_product and not self.side else 0
        self.rows, self._least_loss, self._is_offered = rows_of(search.shuffle), np.inf, True
        search.meter.reserve(problem.effort(problem.n))

    def descend(self) -> None:
        """Offer the end of a first descent, from a random board."""
        if self.wants_spread:
            self.search.offer_if_allowed(self.summands.argsort(axis=1, kind="stable"))
            return
        try:
            self._sweep(self.random.permuted(self.rows, axis=1), _FIRST_SWEEPS)
            self._level()
        finally:
            self._offer()

    def improve(self) -> None:
        """Shake and descend, until the sums are level."""
        with self.offering() as offer_now_and_then:
            while not (self.wants_spread or self.is_level):
                rows = self.rows.copy()
                self._shake(rows)
                self._sweep(rows, 1)
                self._level()
                offer_now_and_then()

    @property
    def is_level(self) -> bool:
        return bool(np.ptp(self.entries(self.rows).sum(axis=0)) <= 1)

    @contextmanager
    def offering(self) -> Iterator[Callable[[], None]]:
        """A board's exact value is dear, so it is offered only now and then, and at the end."""
        meter, problem = self.search.meter, self.search.problem
        offered_at = meter.own

        def now_and_then() -> None:
            nonlocal offered_at
            if meter.own > offered_at + 4 * ENTRY * problem.effort(problem.n):
                self._offer()
                offered_at = meter.own

        try:
            yield now_and_then
        finally:
            self._offer()

    def _offer(self) -> None:
        if not self._is_offered:
            self._is_offered = True
            self.search.offer_if_allowed(self.rows)

    def keep(self, rows: Array, sums: Array) -> None:
        """Make this the board, unless it is worse."""
        if (loss := self.loss(sums)) <= self._least_loss:
            self._is_offered &= bool(loss == self._least_loss)
            self.rows, self._least_loss = rows.copy(), float(loss)

    def _tick(self, length: int) -> None:
        """For sorting so many numbers."""
        self.search.tick(length * length.bit_length() / 2)

    def loss(self, sums: Array) -> Array:
        """Along the last axis: the least sum negated, or else a convex measure of spread."""
        if self.side:
            return -sums.min(axis=-1)
        centred = sums - self.mean
        spreads = np.expm1(np.minimum(centred / self.unit, 600)) if self.unit else centred**2
        return spreads.sum(axis=-1)

    def _level(self) -> None:
        """Where the sums differ by a few units only, pass those on one by one."""
        rows = self.rows.copy()
        entries = self.entries(rows)
        while 1 < np.ptp(entries.sum(axis=0)) <= _FEW_UNITS:
            self._tick(entries.size)
            if not (swaps := levelling_chain(entries)):
                break
            for i, pair in swaps:
                rows[i, pair], entries[i, pair] = rows[i, pair[::-1]], entries[i, pair[::-1]]
        self.keep(rows, entries.sum(axis=0))

    def entries(self, rows: Array) -> Array:
        return np.take_along_axis(self.summands, rows, axis=1)

    def _sweep(self, rows: Array, sweeps: int) -> None:
        """Each time, oppose every variable to the others, and then some pairs of variables."""
        entries = self.entries(rows)
        sums = entries.sum(axis=0)
        for _ in range(sweeps):
            pairs = self.random.permutation(self.d)[: self.d // 2 * 2].reshape(-1, 2)
            for block in [*np.c_[: self.d], *(pairs if self.d > 3 else ())]:
                self._tick(self.n)
                own = entries[block].sum(axis=0)
                sums -= own
                source = np.empty(self.n, np.int64)
                source[sums.argsort()] = own.argsort()[::-1]
                for i in block:
                    rows[i], entries[i] = rows[i][source], entries[i][source]
                sums += own[source]
            self.keep(rows, sums)

    def _shake(self, rows: Array) -> None:
        """Groups are neighbours in one variable, as those can trade values at little cost."""
        random, entries = self.random, self.entries(rows)
        size = min(_LEAST_GROUP * 2 ** int(random.integers(4)), self.n)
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
            self._tick(self.n)
            sums -= new[i]
            np.put_along_axis(places[i], (-sums).argsort(axis=1), rising[i], axis=1)
            new[i] = np.take_along_axis(old[i], places[i], axis=1)
            sums += new[i]
        gained = self.loss(sums) <= self.loss(old.sum(axis=0))
        rows[:, groups[gained]] = np.take_along_axis(
            rows[:, groups[gained]], places[:, gained], axis=2
        )
