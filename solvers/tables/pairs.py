"""d = 2 on a list of entries: an assignment in floats, and then exactly on the nearly tight."""

from math import frexp

import numpy as np

from shufflesearch.model.forms.listing import listing
from shufflesearch.model.forms.matrix import ERROR
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.tables.refinement import Pairs
from shufflesearch.solvers.tables.sparse import Bipartite


def solve(search: Search) -> None:
    pairs, (cells, gains) = Pairs(search), listing(search.problem)
    a, b = cells[pairs.order]
    if pairs.order.step < 0:
        order = a.astype(np.min_scalar_type(pairs.height)).argsort(kind="stable")
        a, b, gains = a[order], b[order], gains[order]
    graph = Bipartite(a, b, pairs.height, search.problem.n)
    largest = max(gains.max(), -gains.min())
    unit = 2.0 ** max(frexp(largest)[1] - graph.bits, -1070)
    costs = np.rint(gains / -unit).astype(np.int64)
    partner, (u, v) = graph.assign(costs, search.meter)
    pairs.offer(partner)
    error = unit + ERROR * largest
    # The assignment is within so many errors of the bound, and duals move by less than twice that.
    near = costs - u[a] - v[b] <= 8 * pairs.height * error / unit
    pairs.refine(a[near], b[near], partner, unit * u, unit * v, error)
