import json
import os
import signal
import subprocess
import sys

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


def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    started = []

    def start(role, *arguments):
        folder = tmp_path / f"{role}{len(started)}"
        folder.mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments]
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        started.append(
            subprocess.Popen([*command, *loopback], cwd=folder, stderr=subprocess.DEVNULL)
        )

    def progress(text):
        if text.startswith("10 of"):
            started[-1].kill()

    try:
        start("scheduler", "--port", "0", "--scheduler-file", note := tmp_path / "scheduler.json")
        address = json.loads(
            until(
                lambda: (
                    note.exists() and note.read_text().strip().endswith("}") and note.read_text()
                )
            )
        )["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        options = {"scheduler": address, "store": tmp_path / "store"}
        table = ss.table("g_min", 6, range(300, 360), progress=progress, **options)
        assert started[-1].wait() == -signal.SIGKILL
        assert [(row.status, row.result.value) for row in table.rows] == [
            ("certified", formula("g_min", 6, n)) for n in range(300, 360)
        ]
        assert methods(ss.table("g_min", 6, range(300, 305), **options)) == ["store"] * 5
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_daemonic_dask_worker_shares_a_large_tree():
    from distributed import Client, LocalCluster

    def share_early():
        from shufflesearch.solvers.trees import parallel

        parallel.NODES_ALONE = 3

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster:
        with Client(cluster, set_as_default=False) as client:
            client.run(share_early)
        text = "(x1*x2*7919+x2*x3*x3*104729+x1*x4*x3*1299709+x4^3*x2)%1000003"
        (row,) = ss.table(text, 4, 10, workers=2, scheduler=cluster.scheduler_address).rows
    assert (row.status, row.error) == ("certified", None)
    assert len(row.result.certificate.to_json()["proof"]["nodes"]) > 10
