"""Where to branch. The choice affects the size of the tree, never its soundness."""

from collections.abc import Callable

import numpy as np

from shufflesearch.certificates.proofs import Branch, Column, Pair
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.columns.relaxation import Pricing
from shufflesearch.solvers.trees.counts import doubtful_count, fractional_weight
from shufflesearch.solvers.trees.give import MOST_ITEMS, Give

Rule = Callable[[ColumnList, Array, Pricing, Array], Branch]

_TIED = 1e-3  # a reduced cost below this share of the gap is only the rounding of duals
CHEAP_COLUMNS_AN_ITEM = 30
"""Those of greater reduced cost add next to nothing to the give, or to a dive."""


def choose(listed: ColumnList, live: Array, pricing: Pricing, reduced: Array) -> Branch:
    """Branch where the LP is undecided and can least easily give way.

    `reduced` has each live column's reduced cost, as a share of the gap below the cutoff.
    """
    usable = np.isin(pricing.used, live)
    used, amounts = pricing.used[usable], pricing.amounts[usable]
    if np.abs(amounts - np.rint(amounts)).max(initial=0) < TOLERANCE:
        # Only rounding keeps this node open, so place columns until values are exact.
        return greedy(listed, live, pricing, reduced)
    if _has_ties(listed, reduced) or listed.items.multisets:
        if count := fractional_weight(listed, live, used, amounts):
            return count
    give = np.ones(len(used))
    if (items := len(listed.items)) <= MOST_ITEMS:
        give = Give(listed, live, reduced, used, amounts, CHEAP_COLUMNS_AN_ITEM * items).of_used()
    if listed.items.multisets:
        return _column(listed, used[(amounts / give).argmax()])
    return _doubtful_pair(listed, used, amounts, give) or greedy(listed, live, pricing, reduced)


def in_boxes(listed: ColumnList, live: Array, pricing: Pricing, reduced: Array) -> Branch:
    """On the most doubtful count. That blocks refining, which untied real values may need."""
    usable, count = np.isin(pricing.used, live), None
    if listed.items.multisets or not listed.costs.rounded or _has_ties(listed, reduced):
        count = doubtful_count(listed, live, reduced, pricing.used[usable], pricing.amounts[usable])
    return count or choose(listed, live, pricing, reduced)


def _has_ties(listed: ColumnList, reduced: Array) -> bool:
    """In a refined list the tied columns have many different weights, so counts only multiply."""
    # A basis has one column an item, so twice that shows real ties.
    return listed.costs.base is None and (reduced < _TIED).sum() > 2 * len(listed.items)


def greedy(listed: ColumnList, live: Array, pricing: Pricing, reduced: Array) -> Branch:
    """The column that the LP uses most. This reaches good shuffles soon, and proofs late."""
    usable = np.isin(pricing.used, live)
    if not usable.any():
        return _column(listed, live[reduced.argmin()])
    return _column(listed, pricing.used[usable][pricing.amounts[usable].argmax()])


def _doubtful_pair(listed: ColumnList, used: Array, amounts: Array, give: Array) -> Pair | None:
    """Two items that the LP puts in one column only in part, and with the least give."""
    count, items = len(listed.items), listed.incidence.holds[:, used].astype(np.int64)
    first, second = np.triu_indices(len(listed.incidence.holds), 1)
    pairs, index = np.unique((items[first] * count + items[second]).ravel(), return_inverse=True)
    share, give = (np.bincount(index, np.tile(each, len(first))) for each in (amounts, give))
    doubt = share * (1 - share)
    # Two spare items may both stay out, so that neither side of their branching would move the LP.
    doubt[np.isin(np.divmod(pairs, count), listed.items.spare).all(axis=0)] = 0
    if doubt.max() < TOLERANCE:
        return None
    a, b = divmod(int(pairs[np.where(doubt >= TOLERANCE, doubt / give, 0).argmax()]), count)
    return Pair(*listed.items.place(a), *listed.items.place(b))


def _column(listed: ColumnList, place: int) -> Column:
    return Column(tuple(listed.incidence.columns[:, place].tolist()))
