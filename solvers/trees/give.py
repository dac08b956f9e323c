"""How freely the LP's amounts can change while every need stays met.

Let the amounts vary independently, with variances w that are large for used columns and fall with
the reduced cost. Given the needs A, the variance of a count gᵀx falls to gᵀWg − bᵀ(A W Aᵀ)⁻¹b,
where b = A W g. Branching where this *give* is least makes trees several times smaller than
branching on the most fractional.
"""

import numpy as np
from scipy.linalg import lapack

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import TOLERANCE

MOST_ITEMS = 1500
"""With more, the matrix takes longer to factor than many LPs take to solve."""

# The variances were tuned on random tables, for the fewest nodes.
_VARIANCE_OF_USED = 25
_FALL = 3
_RIDGE = 1e-3  # the needs of the d permutations are dependent, so A W Aᵀ alone is singular


class Give:
    """Among the `places` of the used columns, which come first, and of the cheapest live ones."""

    def __init__(
        self,
        listed: ColumnList,
        live: Array,
        reduced: Array,
        used: Array,
        amounts: Array,
        most: int,
    ) -> None:
        count, self.meter = len(listed.items), listed.search.meter
        self.meter.count(count**3 / 100 + 10 * most)
        few = np.argpartition(reduced, most)[:most] if len(live) > most else slice(None)
        self.used, self.places = len(used), np.concatenate([used, live[few]])
        self.variances = np.concatenate(
            [1 + _VARIANCE_OF_USED * amounts, np.exp(-_FALL * reduced[few])]
        )
        self.items = items = listed.incidence.holds[:, self.places].astype(np.int64)
        cells = items[:, None] * count + items
        normal = np.bincount(cells.ravel(), np.tile(self.variances, len(items) ** 2), count**2)
        # With A W Aᵀ = L Lᵀ, the quadratic form is the squared length of L⁻¹b.
        lower, _ = lapack.dpotrf(normal.reshape(count, count) + _RIDGE * np.eye(count), lower=True)
        self.inverse, _ = lapack.dtrtri(lower, lower=True)

    def of_used(self) -> Array:
        own = self.variances[: self.used]
        form = (self.inverse.T[self.items[:, : self.used]].sum(axis=0) ** 2).sum(axis=1)
        return np.maximum(own - own**2 * form, TOLERANCE)

    def of_counts(self, counted: Array) -> Array:
        """Each row says which of the places it counts."""
        self.meter.count((len(self.inverse) + len(counted)) * len(self.places))
        weighted = counted * self.variances
        form = ((weighted @ self.inverse.T[self.items].sum(axis=0)) ** 2).sum(axis=1)
        return np.maximum(weighted.sum(axis=1) - form, TOLERANCE)
