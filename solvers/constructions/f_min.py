"""The greatest f_min: arithmetic progressions, where N = dK + R."""

import numpy as np

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.constructions.patterns import groups, outside
from shufflesearch.solvers.core.matching import decompose


def _wide_starts(d: int, n: int) -> int:
    """How many progressions of d values with difference K + 1 fit on the board."""
    return max(0, n - (d - 1) * (n // d + 1))


def shuffle(d: int, n: int) -> Array:
    """R copies of each progression with difference K + 1; the other blocks in groups."""
    k, r = divmod(n, d)
    starts = np.repeat(np.arange(_wide_starts(d, n)), r)
    if not len(starts):
        return groups(d, n)
    wide = starts + (k + 1) * np.arange(d)[:, None]
    others = np.repeat(np.arange(n), d - np.bincount(wide.ravel(), minlength=n))
    return decompose(np.hstack([wide, others.reshape(d, -1)]))


def potentials(d: int, n: int) -> Potentials:
    """Those of f_max, less one on the values that no such progression reaches, over d − 1."""
    width = _wide_starts(d, n)
    if not width:
        return Potentials(1, np.zeros((1, n), np.int64))
    unreached = np.arange(n) % (n // d + 1) >= width
    return Potentials(d - 1, (outside(n, width - 1) - unreached)[None])
