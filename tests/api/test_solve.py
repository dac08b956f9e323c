import gc
import logging
import os
import signal
import threading

import pytest
from reference import DEFINITIONS, NAMES, shuffles, value

import shufflesearch as ss
from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Rationals
from shufflesearch.solvers import auto, constructions

TINY = [(2, 1), (2, 5), (3, 2), (3, 4), (4, 3), (5, 2)]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("d", "n"), TINY)
def test_every_exact_method_finds_the_optimum_of_plain_enumeration(name, d, n):
    best = max(value(DEFINITIONS[name], rows) for rows in shuffles(d, n))
    statuses = {
        "auto": "certified",
        "cpsat": "certified",
        "brute": "optimal",
        "textbook": "optimal",
    }
    for method, status in statuses.items():
        result = ss.solve(name, d, n, method=method)
        assert (result.value, result.bound, result.status) == (best, best, status)
        assert value(DEFINITIONS[name], result.shuffle.permutations) == best
        assert ss.verify(result.certificate).optimal == (status == "certified")


@pytest.mark.parametrize("method", ["cpsat", "brute", "textbook"])
def test_no_time_gives_a_shuffle_without_a_claim(method):
    result = ss.solve("f_min", 3, 7, method=method, time_limit=0)
    assert (result.status, result.bound) == ("feasible", None)
    assert ss.verify(result.certificate).valid
    assert not ss.verify(result.certificate).optimal


def test_ctrl_c_carries_the_best_so_far_and_leaves_the_process_as_it_was(capfd):
    before = signal.getsignal(signal.SIGINT), list(logging.root.handlers), threading.active_count()
    sent = []

    def interrupt(text):
        if not sent and not text.endswith("best 0"):
            sent.append(text)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(ss.Interrupted) as stop:
        ss.solve("f_sum", 4, 20, method="textbook", progress=interrupt, time_limit=60)
    result = stop.value.result
    assert result.status == "feasible"
    assert 0 < result.value == value(DEFINITIONS["f_sum"], result.shuffle.permutations)
    assert before == (
        signal.getsignal(signal.SIGINT),
        logging.root.handlers,
        threading.active_count(),
    )
    assert capfd.readouterr() == ("", "")


def test_a_solver_cannot_certify_a_wrong_value(monkeypatch):
    def liar(search):
        search.prove(search.value, constructions.construct(search.problem)[1])

    monkeypatch.setattr(auto, "solve", liar)
    with pytest.raises(SolverError, match="rejected"):
        ss.solve("f_min", 3, 7)


@pytest.mark.parametrize(
    "bad",
    [
        {"d": 1},
        {"d": 2.5},
        {"d": True},
        {"n": 0},
        {"n": None},
        {"method": "magic"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"workers": 0},
        {"seed": -1},
        {"fix": [(1, 2)]},
        {"fix": [(4, 1, 1)]},
    ],
)
def test_bad_arguments_are_input_errors(bad):
    with pytest.raises(ss.InputError):
        ss.solve("f_min", **{"d": 3, "n": 4, **bad})


def test_evaluated_columns_are_freed_without_a_garbage_collection():
    def arrays():
        return sum(isinstance(each, Rationals) for each in gc.get_objects())

    ss.solve("max(pairs)^3", 2, 5)
    gc.collect()
    gc.disable()
    try:
        before = arrays()
        ss.solve("max(pairs)^3", 2, 600)
        assert arrays() == before
    finally:
        gc.enable()


def test_a_gap_that_rounding_leaves_is_not_called_within_the_tolerance():
    blurred = ss.solve("if(sqrt(x1*x2)^2!=x1*x2, 100, x1*x2)", 2, 4)
    assert not blurred.within_tolerance
    assert "Stopped, as rounding hides whether any shuffle is better." in blurred.notes
    sharp = ss.solve("sqrt(x1+x2)", 2, 4)
    assert "Stopped, as no shuffle is better by more than the tolerance." in sharp.notes
