import json
import os
import subprocess
import sys
import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import shufflesearch as ss
from shufflesearch.solvers.core.blas import blas_threads, cores
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.limits.witnesses import Witnesses


def threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture
def three_threads():
    import scipy.linalg  # noqa: F401

    if not threads():
        pytest.skip("threadpoolctl cannot reach this BLAS")
    with threadpool_limits(3, "blas"):
        yield


@pytest.mark.parametrize(
    "call",
    [
        lambda: ss.solve("f_max", 2, 3, workers=1),
        lambda: ss.certify("f_max", [[1, 2], [2, 1]], workers=1),
        lambda: ss.crosscheck("f_max", 2, 2, workers=1),
        lambda: ss.optima("f_max", 2, 3, workers=1),
        lambda: ss.table("f_max", 2, 3),
        lambda: ss.replay("f_min", d=3, n=4) and ss.replay("f_sum", d=3, n=4),
        lambda: ss.limit("f_max", 2),
    ],
)
def test_each_search_has_one_thread_and_gives_the_others_back(call, three_threads, monkeypatch):
    seen = set()
    for kind in (Search, Witnesses):

        def watched(*arguments, start=kind.__init__, **keywords):
            seen.update(threads())
            start(*arguments, **keywords)

        monkeypatch.setattr(kind, "__init__", watched)
    call()
    assert (seen, threads()) == ({1}, {3})


def test_a_lower_limit_stands_and_an_error_ends_the_limit(three_threads):
    with blas_threads(8):
        assert threads() == {3}
    with pytest.raises(ss.InputError):
        ss.solve("f_max", 1, 3, workers=1)
    assert threads() == {3}


def test_calls_that_overlap_leave_everything_as_it_was(three_threads):
    before, first, second = dict(os.environ), blas_threads(2), blas_threads(1)
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert threads() == {1}
    second.__exit__(None, None, None)
    assert (threads(), dict(os.environ)) == ({3}, before)


def test_another_thread_may_set_a_limit_afterwards():
    def limit_there():
        with threadpool_limits(5, "blas"):
            seen.update(threads())

    ss.solve("f_max", 2, 3, workers=1)
    seen, thread = set(), threading.Thread(target=limit_there)
    thread.start()
    thread.join()
    assert seen == ({5} if threads() else set())


LATE = """
import sys, numpy, shufflesearch, threadpoolctl

def threads():
    return [each["num_threads"] for each in threadpoolctl.threadpool_info()]

def objective(x):
    global during
    import scipy.linalg
    during = threads()
    return x.sum(axis=1)

solve, before = shufflesearch.solve, threads()
assert "scipy.linalg" not in sys.modules
solve(objective, 2, 2, workers=1)
print([before, during, threads()])
"""


@pytest.mark.skipif(cores() == 1, reason="BLAS has one thread anyway")
def test_a_library_that_loads_during_the_call_is_limited_for_the_call():
    plain = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    output = subprocess.check_output([sys.executable, "-c", LATE], env=plain)
    before, during, after = json.loads(output)
    assert (during, after) == ([1] * len(after), before[:1] * len(after))
