import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from reference import FIXTURES, NAMES, ROOT, formula

import shufflesearch as ss
from shufflesearch.api.table import cases
from shufflesearch.solvers import auto

COMMAND = [sys.executable, "-m", "shufflesearch", "table"]


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def stored(folder):
    return sorted(Path(folder).glob("*.json"))


def test_a_table_on_two_jobs_matches_the_formulas(cli):
    rows = cli("table", *NAMES, "-d 2-4 -n 1-5,9 --jobs 2 --json")["rows"]
    assert [(r["objective"], r["d"], r["n"], r["value"], r["status"]) for r in rows] == [
        (name, d, n, formula(name, d, n), "certified")
        for name in NAMES
        for d in (2, 3, 4)
        for n in (1, 2, 3, 4, 5, 9)
    ]


@pytest.fixture(scope="module")
def mixed():
    """A table with a proved, an unproved and a failed case."""
    table = ss.table("-x1^2*x2 % 7 < 3", 2, [2, 3, 4], jobs=1)
    table.rows[2].result, table.rows[2].error = None, "out of memory"
    table.rows[1].result = ss.solve(table.rows[1].objective, 2, 3, method="local")
    return table


@pytest.mark.parametrize(
    ("style", "parts"),
    [
        ("text", ["1*", "failed", "not proved"]),
        ("csv", ["'-x1^2*x2 % 7 < 3,2,3,max,1,,feasible", "2,4,max,,,failed"]),
        ("markdown", [r"-x1\^2\*x2 % 7 \< 3", r"| 3 | 1\* |", "not proved"]),
        ("latex", [r"-{}x1\textasciicircum{}2*x2 \% 7 \textless{} 3", "3 & $1^*$", "not proved"]),
        ("json", ['"status": "feasible"', '"status": "failed"']),
        ("bfile", ["\n2 0\n# term 3 is left out: not proved\n# term 4"]),
    ],
)
def test_each_format_marks_what_is_unproved_and_escapes_the_expression(mixed, style, parts):
    text = mixed.format(style)
    assert [part for part in parts if part not in text] == []


def test_a_failing_case_does_not_end_the_rest(cli):
    table = cli("table x3/(N-2) -d 2-3 -n 1-3 --jobs 2 --json", code=2)
    assert [row["status"] for row in table["rows"]] == ["failed"] * 3 + [
        "certified",
        "infeasible",
        "certified",
    ]
    assert "division by zero" in table["rows"][4]["notes"][0]


def test_a_conjecture_is_confirmed_or_refuted_with_a_shuffle(cli):
    call = "table f_min -d 2-4 -n 1-12 --jobs 1 --check"
    assert "holds in all 36" in cli(call, "N*K+R*max(0,K+R+1-d)")
    assert "holds in all 36" in cli(call, "value<=N^2/d")
    output = cli(call, "(N^2-K*N-K*R-R)//(d-1)", code=1)
    assert "d = 3, N = 2: the formula gives 1, but the optimum is 0" in output
    assert "σ3" in output
    assert cli(call, "N*K --json", code=1)["check"]["counterexample"]["n"] == 3
    assert "untested" in cli("table f_min -d 3 -n 6 --method local --check N*K")
    assert "a shuffle reaches 15" in cli("table f_min -d 3 -n 7 --method local --check N*K", code=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("f_min -d 2-3 -n 1-3 --format bfile", "one sequence"),
        ("f_min -d 3-2 -n 1", "rising range"),
        ("f_min -d 2 -n 1-999999999", "100,000"),
        ("f_min -d 2 -n 1 --check N*Q", "unknown name 'Q'"),
        ("x1+ -d 2 -n 1-3", "character 4"),
    ],
)
def test_bad_calls(cli, call, message):
    assert message in cli("table", call, code=2)


def methods(table):
    return [row.result.method for row in table.rows]


def test_a_rerun_does_only_what_is_missing_or_damaged(tmp_path):
    ss.table("f_min", 3, range(4, 9), store=tmp_path, jobs=1)
    cut, false, foreign, good, _ = stored(tmp_path)
    cut.write_text(cut.read_text()[:50])
    false.write_text(json.dumps(json.loads(false.read_text()) | {"value": 99, "bound": 99}))
    shutil.copy(good, foreign)
    table = ss.table("f_min", 3, range(4, 10), store=tmp_path, jobs=1)
    assert methods(table) == ["auto", "auto", "auto", "store", "store", "auto"]
    assert [row.result.value for row in table.rows] == [
        formula("f_min", 3, n) for n in range(4, 10)
    ]
    assert len(table.warnings) == len(list(tmp_path.glob("*.damaged"))) == 3
    again = ss.table("f_min", 3, range(4, 10), store=tmp_path, jobs=1)
    assert (methods(again), again.warnings) == (["store"] * 6, [])


def test_a_better_result_is_never_replaced_by_a_worse(tmp_path):
    def kept(**options):
        result = ss.table("f_min", 3, 7, store=tmp_path, **options).rows[0].result
        (file,) = stored(tmp_path)
        claim = ss.verify(file).claim
        assert claim["value"] == result.value
        return result.value, claim["bound"]

    assert kept(method="brute", time_limit=0) == (0, None)
    assert kept(method="blocks") == (15, 16)
    assert kept(method="local", time_limit=0) == (15, 16)
    assert kept(method="brute") == (15, 16)
    assert kept() == (15, 15)


def test_a_run_with_a_lower_limit_leaves_a_sound_file_alone(tmp_path, monkeypatch):
    ss.table("prod(x)", 3, 5, store=tmp_path)
    with monkeypatch.context() as patch:
        patch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "10")
        table = ss.table("prod(x)", 3, 5, store=tmp_path)
    assert (table.rows[0].status, table.warnings) == ("feasible", [])
    assert methods(ss.table("prod(x)", 3, 5, store=tmp_path)) == ["store"]


def test_a_released_store_opens(tmp_path):
    shutil.copytree(FIXTURES / "store1", tmp_path / "store")
    table = ss.table(["g_max", "prod(x)"], 3, 4, store=tmp_path / "store", jobs=1)
    assert (methods(table), table.warnings) == (["store"] * 2, [])


def test_a_full_disk_loses_no_result_and_spoils_no_file(tmp_path, monkeypatch):
    ss.table("f_min", 3, 4, store=tmp_path)
    before = list(tmp_path.iterdir())

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    table = ss.table("f_min", 3, [4, 5], store=tmp_path, jobs=1)
    assert [row.status for row in table.rows] == ["certified"] * 2
    assert ["No space left" in warning for warning in table.warnings] == [True]
    assert list(tmp_path.iterdir()) == before


def test_ctrl_c_keeps_what_is_finished(cli, monkeypatch):
    solve = auto.solve

    def interrupted(search):
        if search.problem.n == 3:
            raise KeyboardInterrupt
        solve(search)

    monkeypatch.setattr(auto, "solve", interrupted)
    rows = cli("table f_max -d 2 -n 2-4 --jobs 1 --store kept --json", code=130)["rows"]
    assert [row["status"] for row in rows] == ["certified", "feasible", "unfinished"]
    assert len(stored("kept")) == 2


def test_kill_9_and_then_two_runs_at_once(tmp_path):
    command = [
        *COMMAND,
        "g_min",
        "f_min",
        "-d",
        "2-6",
        "-n",
        "1-60",
        "--jobs",
        "2",
        "--store",
        tmp_path,
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as first:
        until(lambda: len(stored(tmp_path)) > 20)
        children = psutil.Process(first.pid).children()
        first.kill()
    until(lambda: all(not child.is_running() or child.status() == "zombie" for child in children))
    finished = len(stored(tmp_path))
    for run in [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]:
        table = json.loads(run.communicate()[0])
        assert (run.returncode, table["warnings"]) == (0, [])
        assert all(
            row["value"] == formula(row["objective"], row["d"], row["n"]) for row in table["rows"]
        )
        assert sum(row["method"] == "store" for row in table["rows"]) >= finished
    assert len(stored(tmp_path)) == 600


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


def test_the_shipped_optima():
    rows = list(csv.DictReader((ROOT / "data" / "optima.csv").read_text().splitlines()))
    assert len(rows) == 6 * 7 * 60
    for k, row in enumerate(rows):
        case = row["objective"], int(row["d"]), int(row["n"])
        assert (int(row["value"]), row["status"]) == (formula(*case), "certified")
        assert k % 37 or ss.solve(*case).value == int(row["value"])


@pytest.mark.parametrize("d", [5, 6, 7, 8])
def test_the_shipped_products(d):
    lines = (ROOT / "data" / "products" / f"d{d}.txt").read_text().splitlines()[1:]
    terms = dict(map(int, line.split()) for line in lines)
    assert list(terms) == list(range(1, len(terms) + 1))
    for n in (4, 9, 13):
        result = ss.solve("prod(x)", d, n, minimize=True)
        assert (result.value, result.status) == (terms[n], "certified")


def test_a_real_optimum_is_written_between_two_decimals():
    least = ss.table("sqrt(x1+x2)", 2, 1, minimize=True).format("csv")
    assert least.splitlines()[1] == "sqrt(x1+x2),2,1,min,1.414213563,1.414213562,feasible"
    assert "1.414213562*" in ss.table("sqrt(x1+x2)", 2, 1).format()


def test_a_bfile_names_an_infeasible_term():
    text = ss.table("sum(1/pairs)", 3, [2, 3], jobs=1).format("bfile")
    assert "# term 2 is left out: no shuffle is allowed" in text


def test_only_a_bfile_of_sums_says_summed():
    for bottleneck in (False, True):
        table = ss.table("f_min", 3, 6, bottleneck=bottleneck)
        assert ("summed" in table.format("bfile")) != bottleneck
        assert table.format("csv").startswith("objective,d,n,sense,value,bound,status\n")
