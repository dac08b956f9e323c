"""How many of each variable's greatest values to set aside, for the bound on the least sum."""

import numpy as np

from shufflesearch.certificates.proofs import Corner, Tails
from shufflesearch.exact.arrays import Array


def best_tails(summands: Array) -> Tails:
    """Descend from the best equal numbers."""
    d, n = summands.shape
    falling = np.sort(summands, axis=1)[:, ::-1]
    # Summed from the small end, so that the great values do not swamp the others.
    after = np.zeros((d, n + 1))
    after[:, :n] = falling[:, ::-1].cumsum(axis=1, dtype=float)[:, ::-1]
    every = np.arange(d)

    def means(k: Array, m: int) -> Array:
        return (after[every, k] - after[every, np.minimum(k + m, n)]) / m

    def bound(k: Array) -> float:
        return float(means(k, n - k.sum()).sum()) if k.sum() < n else np.inf

    def descend(k: Array) -> Array:
        step = max(1, n // d)
        while step:
            best = min(neighbours(k, step), key=bound, default=k)
            if bound(best) < bound(k):
                k = best
            else:
                step //= 2
        return k

    def neighbours(k: Array, step: int) -> list[Array]:
        """The best change of one number each way, and the best exchange between two."""
        m, found = n - k.sum(), []
        changes = {}
        for change in (step, -step):
            possible = (k + change >= 0) & (k + change < n)
            for width in (m, m - change) if m > change else (m,):
                gains = means(np.clip(k + change, 0, n - 1), width) - means(k, width)
                best = np.where(possible, gains, np.inf).argmin()
                changes[change, width] = np.where((every == best) & possible, change, 0)
            found += [k + changes[change, m - change]] if m > change else []
        return [*found, k + changes[step, m] + changes[-step, m]]

    equal = np.arange((n - 1) // d + 1)
    totals = after.sum(axis=0)
    start = ((totals[equal] - totals[n - (d - 1) * equal]) / (n - d * equal)).argmin()
    return Tails(tuple(descend(np.full(d, start)).tolist()))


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
