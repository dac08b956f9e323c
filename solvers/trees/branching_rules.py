"""Where to branch. The choice affects the size of the tree, never its soundness."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from shufflesearch.certificates.proofs import Branch, Column, Count, Pair
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.columns.relaxation import Pricing

Rule = Callable[[ColumnList, Array, Pricing, Array], Branch]

_TIED = 1e-3  # a slack below this share of the gap is only the rounding of prices
_TIES_AN_ITEM = 2  # a basis has one column an item, so twice that shows real ties
_CLEARLY_FRACTIONAL = 1e-3  # a count closer to a whole number would hardly move the bound

# The estimate of give. The variances were tuned on random tables, for the fewest nodes.
_COLUMNS_AN_ITEM = 30  # those of greater slack add next to nothing
_VARIANCE_OF_USED = 25
_FALL_WITH_SLACK = 3
_RIDGE = 1e-3  # the needs of the d permutations are dependent, so A W Aᵀ alone is singular


def choose(listed: ColumnList, live: Array, pricing: Pricing, slack: Array) -> Branch:
    """Branch where the LP is undecided and can least easily give way.

    `slack` is each live column's, as a share of the gap below the cap.
    """
    usable = np.isin(pricing.used, live)
    used, amounts = pricing.used[usable], pricing.amounts[usable]
    if np.abs(amounts - np.rint(amounts)).max(initial=0) < TOLERANCE:
        # Only rounding keeps this node open, so place columns until values are exact.
        return greedy(listed, live, pricing, slack)
    # Where many columns tie, others of the same cost step in for any that is ruled out. Then
    # only a limit on how many have that cost moves the bound.
    # In a refined list the tied columns have many different weights, so counts only multiply.
    tied = listed.costs.base is None and (slack < _TIED).sum() > _TIES_AN_ITEM * len(listed.items)
    if tied or listed.items.multisets:
        count = _fractional_count(listed, live, used, amounts)
        if count:
            return count
    give = _give(listed, live, slack, used, amounts)
    if listed.items.multisets:
        return _column(listed, used[(amounts / give).argmax()])
    return _doubtful_pair(listed, used, amounts, give) or greedy(listed, live, pricing, slack)


def greedy(listed: ColumnList, live: Array, pricing: Pricing, slack: Array) -> Branch:
    """The column that the LP uses most. This reaches good shuffles soon, and proofs late."""
    usable = np.isin(pricing.used, live)
    if not usable.any():
        return _column(listed, live[slack.argmin()])
    return _column(listed, pricing.used[usable][pricing.amounts[usable].argmax()])


def _fractional_count(listed: ColumnList, live: Array, used: Array, amounts: Array) -> Count | None:
    """A weight that several columns share, and of which the LP takes no whole number."""
    classes, index = np.unique(listed.costs.classes[used], return_inverse=True)
    totals = np.bincount(index, amounts)
    fractions = np.abs(totals - np.rint(totals))
    k = fractions.argmax()
    shared = (listed.costs.classes[live] == classes[k]).sum() > 1
    if shared and fractions[k] > _CLEARLY_FRACTIONAL:
        return Count(listed.costs.weight_of_class(int(classes[k])), int(totals[k]))
    return None


def _doubtful_pair(listed: ColumnList, used: Array, amounts: Array, give: Array) -> Pair | None:
    """Two items that the LP puts in one column only in part, and with the least give."""
    count, items = len(listed.items), listed.incidence.holds[:, used].astype(np.int64)
    first, second = np.triu_indices(len(listed.incidence.holds), 1)
    pairs, index = np.unique((items[first] * count + items[second]).ravel(), return_inverse=True)
    share, give = (np.bincount(index, np.tile(each, len(first))) for each in (amounts, give))
    doubt = share * (1 - share)
    if short_side := listed.search.problem.objective.short_side:
        # Padding can be permuted freely, so only pairs with an index that must be used matter.
        side, length = short_side
        real = [
            (item // listed.search.problem.n == side) & (item % listed.search.problem.n < length)
            for item in np.divmod(pairs, count)
        ]
        doubt[~(real[0] | real[1])] = 0
    if doubt.max() < TOLERANCE:
        return None
    a, b = divmod(int(pairs[np.where(doubt >= TOLERANCE, doubt / give, 0).argmax()]), count)
    return Pair(*divmod(a, listed.search.problem.n), *divmod(b, listed.search.problem.n))


def _column(listed: ColumnList, place: int) -> Column:
    return Column(tuple(listed.incidence.columns[:, place].tolist()))


def _give(listed: ColumnList, live: Array, slack: Array, used: Array, amounts: Array) -> Array:
    """How freely the amount of each used column can change while every need stays met.

    Let the amounts vary independently, with variances w that are large for used columns and fall
    with the slack. Given the needs, that of column a falls to w − w²·aᵀ(A W Aᵀ)⁻¹a. On random
    tables this estimate gives trees several times smaller than branching on the most fractional.
    """
    count = len(listed.items)
    most = _COLUMNS_AN_ITEM * count
    few = np.argpartition(slack, most)[:most] if len(live) > most else slice(None)
    own = 1 + _VARIANCE_OF_USED * amounts
    weights = np.concatenate([np.exp(-_FALL_WITH_SLACK * slack[few]), own])
    items = listed.incidence.holds[:, np.concatenate([live[few], used])].astype(np.int64)
    cells = items[:, None] * count + items
    normal = np.bincount(
        cells.ravel(), np.tile(weights, len(listed.incidence.holds) ** 2), count**2
    )
    normal = normal.reshape(count, count)
    # With A W Aᵀ = L Lᵀ, the quadratic form is the squared length of L⁻¹a.
    lower, _ = lapack.dpotrf(normal + _RIDGE * np.eye(count), lower=True)
    inverse, _ = lapack.dtrtri(lower, lower=True)
    form = (inverse.T[items[:, -len(used) :]].sum(axis=0) ** 2).sum(axis=1)
    return np.maximum(own - own**2 * form, TOLERANCE)
