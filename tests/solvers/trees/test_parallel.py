import logging
import multiprocessing
import os
import pickle
import signal
from functools import cache

import pytest
from clusters import DaskCluster
from sample_trees import table

import shufflesearch as ss
from shufflesearch.solvers.core import cluster as clusters
from shufflesearch.solvers.trees import parallel

TENSOR = table(1, 4, 10, 10**6)


@pytest.fixture(autouse=True)
def small_shares(monkeypatch):
    monkeypatch.setattr(parallel, "NODES_ALONE", 5)


@cache
def optimum():
    return ss.solve(tensor=TENSOR, minimize=True, workers=1).value


def notes_of_a_certified_solve(**options):
    result = ss.solve(tensor=TENSOR, minimize=True, **options)
    assert (result.value, ss.verify(result.certificate.to_json()).optimal) == (optimum(), True)
    return result.notes


def before_each_share(monkeypatch, action):
    """Returns a list with an entry for each share. `action` is told how many came before."""
    shares, submit = [], parallel.Helpers._submit

    def watched(helpers, tree_search, stack):
        action(len(shares))
        shares.append(tree_search.listed)
        return submit(helpers, tree_search, stack)

    monkeypatch.setattr(parallel.Helpers, "_submit", watched)
    return shares


@pytest.mark.parametrize(
    ("deaths", "notes"), [(1, ()), (100, ("Helper processes kept failing, and were given up.",))]
)
def test_a_tree_is_whole_however_many_processes_die(monkeypatch, deaths, notes):
    calls, submit = [], parallel.Pool.submit

    def fatal(pool, *call):
        calls.append(call)
        return submit(pool, os._exit, 1) if len(calls) <= deaths else submit(pool, *call)

    monkeypatch.setattr(parallel.Pool, "submit", fatal)
    assert notes_of_a_certified_solve(workers=2) == notes
    assert len(calls) > 1
    assert multiprocessing.active_children() == []


def test_a_cluster_is_sent_the_list_once_and_may_lose_its_workers(tmp_path, monkeypatch):
    def spy():
        from shufflesearch.solvers.trees import parallel

        def watched(*arguments, work=parallel._work):
            if (tmp_path / "die").exists():
                (tmp_path / "die").unlink()
                os.kill(os.getpid(), signal.SIGKILL)
            (tmp_path / f"limit {os.environ.get('SHUFFLESEARCH_MAX_COLUMNS')}").touch()
            return work(*arguments)

        parallel._work = watched

    sizes, packed = [], clusters._packed
    monkeypatch.setattr(clusters, "_packed", lambda it: sizes.append(len(packed(it))) or packed(it))
    shares = before_each_share(monkeypatch, lambda _: None)
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "4000000")
    with DaskCluster(tmp_path, workers=2) as cluster:
        cluster.client.run(lambda: os.environ.pop("SHUFFLESEARCH_MAX_COLUMNS"))
        cluster.client.run(spy)
        options = {"scheduler": cluster.address, "workers": 1}
        assert notes_of_a_certified_solve(**options) == ()
        assert len(shares) > 2
        assert sum(size > len(pickle.dumps(shares[0].incidence)) for size in sizes) == 1
        assert [path.name for path in tmp_path.glob("limit *")] == ["limit 4000000"]

        (tmp_path / "die").touch()
        assert notes_of_a_certified_solve(**options) == ()
        assert not (tmp_path / "die").exists()

        (tmp_path / "die").touch()
        monkeypatch.setattr(clusters, "_SILENT_SECONDS", 1)
        (note,) = notes_of_a_certified_solve(**options)
        assert note.endswith("it has no worker.")


@pytest.mark.parametrize(
    ("name", "workers", "share", "reason"),
    [("SIGKILL", 1, 1, "has gone"), ("SIGTERM", 0, 0, "has gone"), ("SIGSTOP", 1, 0, "is silent")],
)
def test_the_search_goes_on_here_when_the_scheduler_is_lost(
    tmp_path, monkeypatch, caplog, name, workers, share, reason
):
    def lose(before):
        if before == share:
            cluster.scheduler.send_signal(getattr(signal, name))

    with DaskCluster(tmp_path, workers) as cluster:
        cluster.client.close()
        monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
        before_each_share(monkeypatch, lose)
        if name == "SIGSTOP":
            monkeypatch.setattr(clusters, "_SILENT_SECONDS", 1)
        (note,) = notes_of_a_certified_solve(scheduler=cluster.address, workers=1)
    assert note.endswith(f"{cluster.address}: its scheduler {reason}.")
    assert "CancelledError" not in caplog.text
