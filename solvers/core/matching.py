"""Perfect matchings: König's decomposition, and a first shuffle that obeys the constraints."""

import numpy as np

from shufflesearch.certificates.proofs import Hall
from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_MATRIX_N


def largest_matching(left: Array, right: Array, height: int, width: int) -> Array:
    """Each of the rows' partner among the edges (left, right), or −1."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    # Dinic's algorithm needs no recursion and stays fast on the long paths of structured boards.
    source, sink = height + width, height + width + 1
    tails = np.concatenate([np.full(height, source), left, height + np.arange(width)])
    heads = np.concatenate(
        [np.arange(height), height + right.astype(np.int64), np.full(width, sink)]
    )
    arcs = np.ones(len(tails), np.int32), (tails.astype(np.int32), heads.astype(np.int32))
    network = csr_array(arcs, shape=(sink + 1,) * 2)
    flow = maximum_flow(network, source, sink, method="dinic").flow.tocoo()
    used = (flow.data > 0) & (flow.row < height)
    partner = np.full(height, -1)
    partner[flow.row[used]] = flow.col[used] - height
    return partner


def perfect_matching(n: int, left: Array, right: Array) -> Array | None:
    """A permutation p of 0..n−1 with every (a, p[a]) among the edges (left, right), if any."""
    partner = largest_matching(left, right, n, n)
    return partner if partner.min() >= 0 else None


def decompose(columns: Array) -> Array:
    """Reorder the entries within each column of a d × N array so that every row is a permutation.

    If each value occurs d times, columns and values form a d-regular bipartite multigraph, which
    by König's theorem is a union of d perfect matchings.
    """
    rows = np.array(columns, np.int64)
    d, n = rows.shape
    every = np.arange(n)
    for i in range(d):
        rest = rows[i:]
        if np.bincount(rest[0], minlength=n).all():
            continue
        matched = perfect_matching(n, np.tile(every, d - i), rest.ravel())
        if matched is None:
            raise SolverError("the columns do not use every value equally often")
        rest[(rest == matched).argmax(axis=0), every] = rest[0]
        rest[0] = matched
    return rows


def first_shuffle(problem: Problem) -> Shuffle | Hall:
    """A shuffle that obeys the constraints, or the proof that there is none.

    Each constraint ties one permutation to σ_1, the identity, so each is a matching of its own.
    """
    rows = np.tile(np.arange(problem.n), (problem.d, 1))
    for i in sorted(problem.constrained_rows):
        among = _in_play(problem)
        allowed = problem.permits(i, among[:, None], among)
        if (matched := perfect_matching(len(among), *np.nonzero(allowed))) is None:
            return Hall(i, tuple(among[_crowded_positions(allowed)].tolist()))
        rows[i, among] = among[matched]
    return Shuffle(rows + 1)


def _in_play(problem: Problem) -> Array:
    """Past a matrix's size, the numbers that constraints name and as many others; they suffice."""
    if problem.n <= MAX_MATRIX_N:
        return np.arange(problem.n)
    named = np.unique([cell[1:] for cell in problem.fix + problem.forbid]) - 1
    return np.union1d(named, np.setdiff1d(np.arange(problem.n), named)[: len(named)])


def _crowded_positions(allowed: Array) -> Array:
    """Positions with too few values: all that a largest matching can leave without one."""
    from scipy.optimize import linear_sum_assignment

    positions, values = linear_sum_assignment(allowed, maximize=True)
    crowded = ~allowed[positions, values]
    added = crowded
    while added.any():
        added = allowed[added].any(axis=0)[values] & ~crowded
        crowded = crowded | added
    return np.flatnonzero(crowded)
