"""Sparse and lopsided cost tables, beside SciPy's solvers and HiGHS, which give no proof."""

import resource
import sys
from functools import partial

import numpy as np
from measure import heading, row, timed
from scipy.optimize import LinearConstraint, linear_sum_assignment, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree

import shufflesearch as ss

SECONDS = 60
JITTER, CALIPER = 0.2, 1.26  # in mean spacings; this leaves about 25 triples a point


def triples(n, seed=0):
    """Three noisy copies of n points, and the perimeters of the triples within a caliper."""
    random, spacing = np.random.default_rng(seed), n**-0.5
    centres = random.random((n, 2))
    groups = [centres + random.normal(0, JITTER * spacing, (n, 2)) for _ in range(3)]
    near = [KDTree(each).query_ball_point(groups[0], CALIPER * spacing) for each in groups[1:]]
    cells = np.array([(a, b, c) for a in range(n) for b in near[0][a] for c in near[1][a]]).T
    points = np.array([each[indices] for each, indices in zip(groups, cells, strict=True)])
    sides = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=2)
    kept = sides.max(axis=0) < CALIPER * spacing
    return coo_array((sides.sum(axis=0)[kept], tuple(cells[:, kept])), shape=(n,) * 3)


def band(n):
    rows = np.repeat(np.arange(n), 7)
    columns = rows + np.tile(np.arange(-3, 4), n)
    kept = (columns >= 0) & (columns < n)
    return coo_array((np.random.default_rng(0).random(kept.sum()), (rows[kept], columns[kept])))


def scattered(n):
    random = np.random.default_rng(0)
    columns = np.column_stack([random.permutation(n), random.integers(n, size=(n, 9))])
    cells = np.divmod(np.unique(n * np.arange(n)[:, None] + columns), n)
    return coo_array((random.random(len(cells[0])), cells))


def normal(*shape):
    return np.random.default_rng(0).normal(size=shape)


def highs(table):
    items = np.array(table.coords) + table.shape[0] * np.arange(3)[:, None]
    rows = coo_array((np.ones(items.size), (items.ravel(), np.tile(np.arange(table.nnz), 3))))
    options = {"mip_rel_gap": 0, "time_limit": SECONDS}
    cover = LinearConstraint(rows, 1, 1)
    milp(table.data, constraints=cover, integrality=np.ones(table.nnz), options=options)


def sparse_peer(table):
    min_weight_full_bipartite_matching(table.tocsr())


CASES = [
    ("5,000 × 300 normal floats", partial(normal, 5000, 300), linear_sum_assignment),
    ("10 × 100,000 normal floats", partial(normal, 10, 100_000), linear_sum_assignment),
    ("seven diagonals, N = 15,000", partial(band, 15_000), sparse_peer),
    ("triples, 1,000 points a group", partial(triples, 1000), highs),
    ("triples, 10,000 points a group", partial(triples, 10_000), highs),
    ("ten random entries a row, N = 100,000", partial(scattered, 100_000), sparse_peer),
]


def quickest(call):
    """The best of three runs, if the first takes under two seconds."""
    first = timed(call)
    runs = [first] if first[1] > 2 else [first, timed(call), timed(call)]
    return min(runs, key=lambda run: run[1])


def main(*chosen):
    for shape in (2, 3), (2, 3, 3):  # so that no import is timed
        ss.solve(tensor=normal(*shape))
    heading("In one process", "Table", "Entries", "Status", "Seconds", "Peak MB", "Peer's seconds")
    for name, make, peer in [CASES[int(k)] for k in chosen] or CASES:
        table = make()
        result, ours = quickest(partial(ss.solve, tensor=table, minimize=True))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        _, theirs = quickest(partial(peer, table))
        row(name, f"{table.size:,}", result.status, f"{ours:.2f}", peak, f"{theirs:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
