"""d = 2 on a list of entries: an assignment in floats, and then exactly on the nearly tight."""

from math import frexp, prod

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.forms.listing import listing, table_of
from shufflesearch.model.forms.matrix import ERROR
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.tables.refinement import Pairs
from shufflesearch.solvers.tables.sparse import Bipartite

_AT_ONCE = 2**16  # entries that stay in the cache


def solve(search: Search) -> None:
    pairs, (cells, gains) = Pairs(search), listing(search.problem)
    largest = max(gains.max(), -gains.min())
    if search.problem.n > 2 * pairs.height and pairs.height * search.problem.n <= 2 * len(gains):
        kept = _best_of_each_row(pairs, cells, gains, 4 * ERROR * largest)
        cells, gains = cells[:, kept], gains[kept]
    a, b = cells[pairs.order]
    if pairs.order.step < 0:
        order = a.astype(np.min_scalar_type(pairs.height)).argsort(kind="stable")
        a, b, gains = a[order], b[order], gains[order]
    graph = Bipartite(a, b, pairs.height, search.problem.n)
    unit = 2.0 ** max(frexp(largest)[1] - graph.bits, -1070)
    costs = np.rint(gains / -unit).astype(np.int64)
    partner, (u, v) = graph.assign(costs, search.meter)
    pairs.offer(partner)
    error = unit + ERROR * largest
    # The assignment is within so many errors of the bound, and duals move by less than twice that.
    near = costs - u[a] - v[b] <= 8 * pairs.height * error / unit
    pairs.refine(a[near], b[near], partner, unit * u, unit * v, error)


def _best_of_each_row(pairs: Pairs, cells: Array, gains: Array, blur: float) -> Array:
    """The places of the entries that can matter in a matrix with far more columns than rows.

    With h rows, one of a row's h + 1 best columns stays out. So no worse column is taken by that
    row, or tempts it.
    """
    shape = table_of(pairs.search.problem).shape
    pairs.search.tick(2 * len(gains))
    is_full, is_tall = len(gains) == prod(shape), shape[0] > shape[1]
    if is_full:
        matrix = gains.reshape(shape)
    else:
        matrix = np.full(shape, -np.inf)
        matrix[tuple(cells)] = gains
    rows, rank = matrix.T if is_tall else matrix, -pairs.height - 1
    pieces = np.array_split(rows, min(len(rows), 1 + rows.size // _AT_ONCE))
    least = np.concatenate([np.partition(each.copy(), rank)[:, rank] - blur for each in pieces])
    is_kept = matrix >= (least if is_tall else least[:, None])
    return np.flatnonzero(is_kept if is_full else is_kept[tuple(cells)])
