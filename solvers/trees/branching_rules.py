"""Where to branch. The choice affects the size of the tree, never its soundness."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from shufflesearch.certificates.proofs import Branch, Column, Count, Pair
from shufflesearch.model.rationals import Array
from shufflesearch.solvers.relaxation import TOLERANCE, Pricing
from shufflesearch.solvers.table import Table

Rule = Callable[[Table, Array, Pricing, Array], Branch]


def choose(table: Table, live: Array, pricing: Pricing, slack: Array) -> Branch:
    """Branch where the LP is undecided and can least easily give way.

    `slack` is each live column's, as a share of the room below the cap.
    """
    usable = np.isin(pricing.used, live)
    used, amounts = pricing.used[usable], pricing.amounts[usable]
    if np.abs(amounts - np.rint(amounts)).max(initial=0) < TOLERANCE:
        # Only rounding keeps this node open, so place columns until values are exact.
        return greedy(table, live, pricing, slack)
    # Where many columns tie, others of the same cost step in for any that is ruled out. Then
    # only a limit on how many have that cost moves the bound.
    if table.multisets or (slack < 1e-3).sum() > 2 * len(table.need):
        costs, index = np.unique(table.cost[used], return_inverse=True)
        totals = np.bincount(index, amounts)
        k = np.abs(totals - np.rint(totals)).argmax()
        shared = (table.cost[live] == costs[k]).sum() > 1
        if shared and abs(totals[k] - np.rint(totals[k])) > 1e-3:
            return Count(table.top - int(costs[k]), int(totals[k]))
    give = _give(table, live, slack, used, amounts)
    if table.multisets:
        return _column(table, used[(amounts / give).argmax()])
    count, items = len(table.need), table.items[:, used].astype(np.int64)
    first, second = np.triu_indices(table.d, 1)
    pairs, index = np.unique((items[first] * count + items[second]).ravel(), return_inverse=True)
    share, give = (np.bincount(index, np.tile(each, len(first))) for each in (amounts, give))
    doubt = share * (1 - share)
    if doubt.max() < TOLERANCE:
        return greedy(table, live, pricing, slack)
    a, b = divmod(int(pairs[((doubt >= TOLERANCE) * doubt / give).argmax()]), count)
    return Pair(*divmod(a, table.n), *divmod(b, table.n))


def greedy(table: Table, live: Array, pricing: Pricing, slack: Array) -> Branch:
    """The column that the LP uses most. This reaches good shuffles soon, and proofs late."""
    usable = np.isin(pricing.used, live)
    if not usable.any():
        return _column(table, live[slack.argmin()])
    return _column(table, pricing.used[usable][pricing.amounts[usable].argmax()])


def _column(table: Table, place: int) -> Column:
    return Column(tuple(table.columns[:, place].tolist()))


def _give(table: Table, live: Array, slack: Array, used: Array, amounts: Array) -> Array:
    """How freely the amount of each used column can change while every need stays met.

    Let the amounts vary independently, with variances w that are large for used columns and fall
    with the slack. Given the needs, that of column a falls to w − w²·aᵀ(A W Aᵀ)⁻¹a. On random
    tables this estimate gives trees several times smaller than branching on the most fractional.
    """
    count = len(table.need)
    few = (
        np.argpartition(slack, 30 * count)[: 30 * count] if len(live) > 30 * count else slice(None)
    )
    own = 1 + 25 * amounts
    weights = np.concatenate([np.exp(-3 * slack[few]), own])
    items = table.items[:, np.concatenate([live[few], used])].astype(np.int64)
    cells = items[:, None] * count + items
    normal = np.bincount(cells.ravel(), np.tile(weights, table.d**2), count**2).reshape(
        count, count
    )
    # With A W Aᵀ = L Lᵀ, the quadratic form is the squared length of L⁻¹a.
    lower, _ = lapack.dpotrf(normal + 1e-3 * np.eye(count), lower=True)
    inverse, _ = lapack.dtrtri(lower, lower=True)
    form = (inverse.T[items[:, -len(used) :]].sum(axis=0) ** 2).sum(axis=1)
    return np.maximum(own - own**2 * form, 1e-6)
