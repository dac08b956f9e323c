"""Which values of each variable to set aside, or to hold, for the bound on the least sum."""

from typing import Any

import numpy as np

from shufflesearch.certificates.proofs import Corner, Tails
from shufflesearch.exact.arrays import Array


def best_tails(summands: Array) -> Tails:
    """Counts for Lemma 7. Where the two kinds tie, setting aside keeps to an older format."""
    falling = np.sort(summands, axis=1)[:, ::-1]
    aside, held = _Counts(falling, held=False), _Counts(falling, held=True)
    found = [(kind, kind.descend(start)) for kind in (aside, held) for start in kind.starts()]
    kind, k = min(found, key=lambda each: each[0].bound(each[1]))
    return Tails(tuple(k.tolist()), kind.held)


class _Counts:
    """The bounds of one kind, as a function of the counts k."""

    def __init__(self, falling: Array, held: bool) -> None:
        self.held, (self.d, self.n) = held, falling.shape
        self.every = np.arange(self.d)
        # Summed from the small end, so that the great values do not swamp the others.
        self.least = np.zeros((self.d, self.n + 1))
        self.least[:, 1:] = falling[:, ::-1].cumsum(axis=1, dtype=float)

    def columns(self, total: Any) -> Any:
        """How many are averaged, if the counts have this total."""
        return total if self.held else self.n - total

    def totals(self, least: Array, k: Any, m: Any) -> Array:
        """Of the m values that each variable counts with, from the totals of its `least` ones."""
        n, every = self.n, np.arange(len(least))
        if self.held:
            return least[every, k] + least[every, n] - least[every, np.clip(n - m + k, 0, n)]
        return least[every, n - k] - least[every, np.maximum(n - k - m, 0)]

    def bound(self, k: Array) -> float:
        if not 1 <= (m := self.columns(k.sum())) <= self.n:
            return np.inf
        return float(self.totals(self.least, k, m).sum() / m)

    def starts(self) -> list[Array]:
        """The best equal counts, and the best choice of one column with an extreme value."""
        starts = []
        equal = np.arange(self.n // self.d + 1)
        equal = equal[self.columns(self.d * equal) >= 1]
        if len(equal):
            m = self.columns(self.d * equal)
            means = self.totals(self.least.sum(axis=0, keepdims=True), equal, m) / m
            starts.append(np.full(self.d, equal[means.argmin()]))
        ranges = self.least[:, -1] - self.least[:, -2] - self.least[:, 1]
        return [*starts, np.where(self.every == ranges.argmax(), self.columns(1), 0)]

    def descend(self, k: Array) -> Array:
        step = max(1, self.n // self.d)
        while step:
            best = min(self._neighbours(k, step), key=self.bound)
            if self.bound(best) < self.bound(k):
                k = best
            else:
                step //= 2
        return k

    def _neighbours(self, k: Array, step: int) -> list[Array]:
        """The best change of one count each way, and the best exchange between two."""

        def best_change(change: int, m: int) -> Array:
            possible = (k + change >= 0) & (k + change <= self.n) & (1 <= m <= self.n)
            changed = self.totals(self.least, np.clip(k + change, 0, self.n), np.clip(m, 1, self.n))
            gains = changed - self.totals(self.least, k, np.clip(m, 1, self.n))
            best = np.where(possible, gains, np.inf).argmin()
            return np.where((self.every == best) & possible, change, 0)

        singles = [k + best_change(c, self.columns(k.sum() + c)) for c in (step, -step)]
        m = self.columns(k.sum())
        return [*singles, k + best_change(step, m) + best_change(-step, m)]


def least_corner(summands: Array, rows: Array) -> Corner | None:
    """The values above those of a least column, if they are fewer than N: it is then optimal."""
    entries = np.take_along_axis(summands, rows, axis=1)
    sums, n = entries.sum(axis=0), summands.shape[1]
    least = entries[:, sums == sums.min()]
    ranks = np.array(
        [
            n - np.sort(row).searchsorted(own, "right")
            for row, own in zip(summands, least, strict=True)
        ]
    )
    fewest = ranks[:, ranks.sum(axis=0).argmin()]
    return Corner(tuple(fewest.tolist())) if fewest.sum() < n else None
