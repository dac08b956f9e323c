"""Where to branch. The choice affects the size of the tree, never its soundness."""

from collections.abc import Callable

import numpy as np

from shufflesearch.certificates.proofs import Branch, Column, Pair
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.columns.relaxation import Pricing
from shufflesearch.solvers.trees.counts import doubtful_count, fractional_weight
from shufflesearch.solvers.trees.give import Give

Rule = Callable[[ColumnList, Array, Pricing, Array], Branch]

_TIED = 1e-3  # a slack below this share of the gap is only the rounding of prices
_TIES_AN_ITEM = 2  # a basis has one column an item, so twice that shows real ties
_COLUMNS_AN_ITEM = 30  # those of greater slack add next to nothing to the give


def choose(listed: ColumnList, live: Array, pricing: Pricing, slack: Array) -> Branch:
    """Branch where the LP is undecided and can least easily give way.

    `slack` is each live column's, as a share of the gap below the cap.
    """
    usable = np.isin(pricing.used, live)
    used, amounts = pricing.used[usable], pricing.amounts[usable]
    if np.abs(amounts - np.rint(amounts)).max(initial=0) < TOLERANCE:
        # Only rounding keeps this node open, so place columns until values are exact.
        return greedy(listed, live, pricing, slack)
    if _has_ties(listed, slack) or listed.items.multisets:
        if count := fractional_weight(listed, live, used, amounts):
            return count
    give = Give(listed, live, slack, used, amounts, _COLUMNS_AN_ITEM * len(listed.items)).of_used()
    if listed.items.multisets:
        return _column(listed, used[(amounts / give).argmax()])
    return _doubtful_pair(listed, used, amounts, give) or greedy(listed, live, pricing, slack)


def in_boxes(listed: ColumnList, live: Array, pricing: Pricing, slack: Array) -> Branch:
    """On the most doubtful count. That blocks refining, which untied real values may need."""
    usable, count = np.isin(pricing.used, live), None
    if listed.items.multisets or not listed.costs.rounded or _has_ties(listed, slack):
        count = doubtful_count(listed, live, slack, pricing.used[usable], pricing.amounts[usable])
    return count or choose(listed, live, pricing, slack)


def _has_ties(listed: ColumnList, slack: Array) -> bool:
    """In a refined list the tied columns have many different weights, so counts only multiply."""
    return listed.costs.base is None and (slack < _TIED).sum() > _TIES_AN_ITEM * len(listed.items)


def greedy(listed: ColumnList, live: Array, pricing: Pricing, slack: Array) -> Branch:
    """The column that the LP uses most. This reaches good shuffles soon, and proofs late."""
    usable = np.isin(pricing.used, live)
    if not usable.any():
        return _column(listed, live[slack.argmin()])
    return _column(listed, pricing.used[usable][pricing.amounts[usable].argmax()])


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
