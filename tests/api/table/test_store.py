import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
from reference import FIXTURES, formula
from waiting import until

import shufflesearch as ss

COMMAND = [sys.executable, "-m", "shufflesearch", "table"]


def stored(folder):
    return sorted(Path(folder).glob("*.json"))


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
    assert (methods(table), table.warnings) == (["auto"], [])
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


def test_kill_9_and_then_two_runs_at_once(tmp_path):
    command = [
        *COMMAND,
        "g_min",
        "f_min",
        "-d",
        "2-4",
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
    assert len(stored(tmp_path)) == 360


def test_a_space_that_parts_two_words_keeps_two_problems_apart(tmp_path):
    texts = "sum(x or(x>1))", "sum(xor(x>1))"
    values = [ss.table(text, 3, 4, store=tmp_path, jobs=1).rows[0].result.value for text in texts]
    assert values == [ss.solve(text, 3, 4).value for text in texts]
    assert values[0] != values[1]
