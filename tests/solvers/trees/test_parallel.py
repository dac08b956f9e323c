import multiprocessing
import os
import signal

import pytest
from sample_trees import table

import shufflesearch as ss
from shufflesearch.solvers.trees import parallel


@pytest.fixture
def small_shares(monkeypatch):
    monkeypatch.setattr(parallel, "NODES_ALONE", 5)


def test_a_tree_shared_among_processes_is_whole_though_one_dies(monkeypatch, small_shares):
    tensor = table(1, 4, 10, 10**6)
    alone = ss.solve(tensor=tensor, minimize=True, workers=1)
    pools, start, submit = [], parallel.process_pool, parallel.Helpers._submit

    def fatal(helpers, *arguments):
        return helpers.pool.submit(os._exit, 1) if len(pools) == 1 else submit(helpers, *arguments)

    monkeypatch.setattr(
        parallel, "process_pool", lambda size: pools.append(start(size)) or pools[-1]
    )
    monkeypatch.setattr(parallel.Helpers, "_submit", fatal)
    shared = ss.solve(tensor=tensor, minimize=True, workers=2)
    assert (shared.value, ss.verify(shared.certificate).optimal) == (alone.value, True)
    assert (len(pools), multiprocessing.active_children()) == (2, [])


def test_a_tree_on_a_cluster_that_loses_a_worker(tmp_path, small_shares):
    from distributed import Client, LocalCluster

    def die_in_the_first_share(mark):
        from shufflesearch.solvers.trees import parallel

        def fatal(*arguments, search=parallel.TreeSearch, **options):
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                return search(*arguments, **options)
            os.kill(os.getpid(), signal.SIGKILL)

        parallel.TreeSearch = fatal

    tensor, mark = table(1, 4, 10, 10**6), tmp_path / "killed"
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        with Client(cluster, set_as_default=False) as client:
            client.run(die_in_the_first_share, mark)
        shared = ss.solve(tensor=tensor, minimize=True, scheduler=cluster.scheduler_address)
    assert mark.exists()
    assert shared.value == ss.solve(tensor=tensor, minimize=True, workers=1).value
    assert ss.verify(shared.certificate.to_json()).optimal
