"""Counts that the LP leaves fractional: of the columns of one weight, or in one box.

Where many columns tie, others step in for any that is ruled out. Then only a limit on how many
there are of a kind moves the bound.
"""

import numpy as np

from shufflesearch.certificates.proofs import Box, Count
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.conditions import inside
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import FIRST_COLUMNS_AN_ITEM
from shufflesearch.solvers.trees.give import Give

_CLEARLY_FRACTIONAL = 1e-3  # a count closer to a whole number would hardly move the bound
_MOST_BOXES = 400  # to choose among; judging them takes about as long as a node's LP


def fractional_weight(listed: ColumnList, live: Array, used: Array, amounts: Array) -> Count | None:
    """A weight that several columns share, and of which the LP takes no whole number."""
    classes, index = np.unique(listed.costs.classes[used], return_inverse=True)
    totals = np.bincount(index, amounts)
    fractions = _fraction(totals)
    k = fractions.argmax()
    shared = (listed.costs.classes[live] == classes[k]).sum() > 1
    if shared and fractions[k] > _CLEARLY_FRACTIONAL:
        return Count(listed.costs.weight_of_class(int(classes[k])), int(totals[k]))
    return None


def doubtful_count(
    listed: ColumnList, live: Array, reduced: Array, used: Array, amounts: Array
) -> Count | None:
    """The weight or the box whose count is most in doubt, for its give."""
    if not len(undecided := np.flatnonzero(_fraction(amounts) > _CLEARLY_FRACTIONAL)):
        return None
    give = Give(listed, live, reduced, used, amounts, FIRST_COLUMNS_AN_ITEM * len(listed.items))
    columns, classes = listed.incidence.columns[:, give.places], listed.costs.classes[give.places]
    lows, highs = _boxes(listed, columns[:, undecided])
    fractions = _fraction(inside(lows, highs, columns[:, : len(used)]) @ amounts)
    if not len(best := np.flatnonzero(fractions > _CLEARLY_FRACTIONAL)):
        return None
    lows, highs, kinds = lows[best], highs[best], np.unique(classes[undecided])
    counted = np.concatenate([classes == kinds[:, None], inside(lows, highs, columns)])
    totals = counted[:, : len(used)] @ amounts
    doubt = np.where(_fraction(totals) > _CLEARLY_FRACTIONAL, totals % 1 * (1 - totals % 1), 0)
    k = int((doubt / give.of_counts(counted)).argmax())
    if k < len(kinds):
        return Count(listed.costs.weight_of_class(int(kinds[k])), int(totals[k]))
    box = Box(tuple(lows[k - len(kinds)].tolist()), tuple(highs[k - len(kinds)].tolist()))
    return Count(box, int(totals[k]))


def _fraction(totals: Array) -> Array:
    return np.abs(totals - np.rint(totals))


def _boxes(listed: ColumnList, columns: Array) -> tuple[Array, Array]:
    """Around each column x: itself; y_i ≤ x_i; y_i = x_i and y_j = x_j; y_i ≥ x_i and y_j ≤ x_j."""
    d, count = columns.shape
    one = np.eye(d, dtype=bool)
    later, earlier = (one[rows] for rows in np.tril_indices(d, -1))
    has_low = np.concatenate([np.ones((1, d), bool), np.zeros_like(one), later | earlier, later])
    has_high = np.concatenate([np.ones((1, d), bool), one, later | earlier, earlier])
    chosen = np.arange(len(has_low) * count)
    if len(chosen) > _MOST_BOXES:
        chosen = listed.search.random.choice(len(chosen), _MOST_BOXES, replace=False)
    shapes, entries = chosen // count, columns.T[chosen % count]
    tops = listed.incidence.tops
    return np.where(has_low[shapes], entries, 0), np.where(has_high[shapes], entries, tops)
