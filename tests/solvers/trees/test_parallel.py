import multiprocessing

import numpy as np

import shufflesearch as ss
from shufflesearch.solvers.trees import parallel


def table(seed, d, n, most=100):
    return np.random.default_rng(seed).integers(0, most, (n,) * d)


def test_a_tree_shared_among_processes_is_whole_and_leaves_none_behind(monkeypatch):
    tensor = table(0, 4, 12, 10**6)
    alone = ss.solve(tensor=tensor, minimize=True, workers=1)
    pools, start = [], parallel.process_pool
    monkeypatch.setattr(
        parallel, "process_pool", lambda size: pools.append(start(size)) or pools[-1]
    )
    monkeypatch.setattr(parallel, "NODES_ALONE", 5)
    shared = ss.solve(tensor=tensor, minimize=True, workers=2)
    assert (shared.value, ss.verify(shared.certificate).optimal) == (alone.value, True)
    assert (len(pools), multiprocessing.active_children()) == (1, [])
