import os
import signal
import subprocess
import sys

import pytest
from clusters import HARD, DaskCluster
from reference import formula
from waiting import until

import shufflesearch as ss
from shufflesearch.api.table import cases


def methods(table):
    return [row.result.method for row in table.rows]


def test_a_process_that_dies_costs_only_its_own_case(monkeypatch):
    from shufflesearch.api.table import runners

    def fatal(task, stop, work=cases.work):
        return os.kill(os.getpid(), signal.SIGKILL) if task.problem.n == 2 else work(task)

    monkeypatch.setattr(runners, "work", fatal)
    table = ss.table("f_max", 2, range(1, 6), jobs=2)
    assert [row.status for row in table.rows] == ["certified", "failed", *["certified"] * 3]


def test_a_table_outlives_a_worker_and_then_the_scheduler(tmp_path):
    def progress(text):
        if text.startswith("5 of"):
            cluster.workers[0].kill()
        if text.startswith("20 of"):
            cluster.scheduler.kill()

    sizes = range(300, 360)
    with DaskCluster(tmp_path, workers=2) as cluster:
        options = {"scheduler": cluster.address, "store": tmp_path / "store"}
        assert ss.table("g_min", 6, sizes[:2], **options).warnings == []
        assert methods(ss.table("g_min", 6, sizes[:2], **options)) == ["store"] * 2
        table = ss.table("g_min", 6, sizes, progress=progress, **options)
    assert [(row.status, row.result.value) for row in table.rows] == [
        ("certified", formula("g_min", 6, n)) for n in sizes
    ]
    assert table.warnings == [
        f"The work went on without the Dask cluster at {cluster.address}: its scheduler has gone."
    ]
    assert len(list(options["store"].glob("*.json"))) == len(sizes)


def test_a_worker_serves_one_table_after_another(tmp_path, monkeypatch):
    """One test, since starting a cluster takes longer than any of these tables."""

    def watch_searches():
        from shufflesearch.api import solve

        def watched(*arguments, run=solve.run_method):
            (tmp_path / "searching").touch()
            run(*arguments)

        solve.run_method = watched

    def signalled(number):
        (tmp_path / "searching").unlink(missing_ok=True)
        call = ["table", HARD, "-d4", "-n25-26", "--format=csv", "--scheduler", cluster.address]
        command = [sys.executable, "-m", "shufflesearch", *call]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            until((tmp_path / "searching").exists)
            process.send_signal(number)
            return process.communicate()[0]

    with DaskCluster(tmp_path, workers=1) as cluster:
        cluster.client.run(watch_searches)
        assert signalled(signal.SIGKILL) == ""
        until(lambda: not cluster.busy_threads())
        statuses = [line.split(",")[-1] for line in signalled(signal.SIGTERM).splitlines()[1:]]
        assert sorted(statuses) == ["feasible", "unfinished"]

        def error():
            table = ss.table(HARD, 4, 3, method="brute", scheduler=cluster.address)
            return table.rows[0].error

        monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "50")
        assert "limit of 50" in error()
        monkeypatch.delenv("SHUFFLESEARCH_MAX_COLUMNS")
        assert error() is None


def test_a_worker_without_this_version_is_named_and_stays_up(tmp_path):
    def pretend(version):
        import types

        package = types.SimpleNamespace(__version__=version)
        sys.modules["shufflesearch"] = package if version else None

    with DaskCluster(tmp_path, workers=1) as cluster:
        options = {"scheduler": cluster.address}
        # It passes the check on connecting, as a worker does that joins later.
        table = ss.table(
            "f_max", 2, 3, progress=lambda _: cluster.client.run(pretend, None), **options
        )
        assert table.rows[0].error.startswith("a Dask worker lacks shufflesearch")
        for version, fault in ((None, "lacks shufflesearch"), ("0.1.0", "has shufflesearch 0.1.0")):
            cluster.client.run(pretend, version)
            for call in (ss.table, ss.solve):
                with pytest.raises(ss.InputError, match=f"{fault}.*install {ss.__version__}"):
                    call("f_max", 2, 3, **options)
        assert cluster.workers[0].poll() is None


def test_a_daemonic_dask_worker_shares_a_large_tree():
    from distributed import Client, LocalCluster

    def share_early():
        from shufflesearch.solvers.trees import parallel

        parallel.NODES_ALONE = 3

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster:
        with Client(cluster, set_as_default=False) as client:
            client.run(share_early)
        (row,) = ss.table(HARD, 4, 10, workers=2, scheduler=cluster.scheduler_address).rows
    assert (row.status, row.error) == ("certified", None)
    assert len(row.result.certificate.to_json()["proof"]["nodes"]) > 10
