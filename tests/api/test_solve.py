import gc
import logging
import os
import signal
import threading
from types import SimpleNamespace

import pytest
from reference import DEFINITIONS, NAMES, formula, shuffles, value

import shufflesearch as ss
from shufflesearch.errors import LimitError, SolverError
from shufflesearch.exact.arrays import Rationals
from shufflesearch.model.objectives.base import BUILT_IN, Distance
from shufflesearch.solvers import auto, constructions
from shufflesearch.solvers.constructions import CONSTRUCTIONS, patterns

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


@pytest.mark.parametrize("name", NAMES)
def test_certified_optima_match_the_formulas(name):
    for d, n in [(d, n) for d in range(2, 10) for n in range(1, 41)] + [(12, 997), (100, 201)]:
        result = ss.solve(name, d, n)
        assert (result.value, result.status) == (formula(name, d, n), "certified")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("d", "n"), [(3, 11), (4, 7), (5, 6)])
def test_cpsat_needs_no_construction(name, d, n, monkeypatch):
    monkeypatch.setattr(constructions, "CONSTRUCTIONS", {})
    result = ss.solve(name, d, n, method="cpsat")
    assert (result.value, result.status) == (formula(name, d, n), "certified")


def test_published_maxima_of_two_permutations():
    assert [ss.solve("f_max", 2, n).value for n in range(1, 8)] == [0, 2, 4, 8, 12, 18, 24]


@pytest.mark.parametrize("method", ["auto", "cpsat", "brute", "textbook"])
def test_least_distance_is_zero(method):
    result = ss.solve("g_sum", 3, 4, minimize=True, method=method)
    assert (result.value, result.bound, result.proved) == (0, 0, True)


def test_the_papers_bound_is_not_tight():
    result = ss.solve("MIN", 3, 7)
    assert (result.value, result.paper_bound, str(result.integral)) == (15, 16, "15/49")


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
    ("d", "n", "method", "limit"),
    [
        (101, 2, "auto", "100"),
        (2, 20_001, "auto", "20,000"),
        (13, 20_000, "auto", "250,000"),
        (3, 8, "brute", "30,000,000"),
        (100, 2000, "brute", "30,000,000"),
        (6, 3000, "cpsat", "3,000,000"),
        (3, 201, "textbook", "200"),
    ],
)
def test_sizes_past_a_limit_are_refused_by_name(d, n, method, limit):
    with pytest.raises(LimitError, match=limit):
        ss.solve("f_min", d, n, method=method)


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


def test_the_limit_on_columns_can_be_set(monkeypatch):
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "35")
    assert ss.solve("prod(x)", 3, 5, minimize=True).value == 89
    with pytest.raises(LimitError, match="limit of 35"):
        ss.solve("prod(x)", 3, 6, method="brute")


def test_certify_keeps_an_optimal_shuffle_and_beats_a_poor_one():
    mine = ss.Shuffle([[1, 2, 3, 4], [3, 4, 2, 1]])
    assessment = ss.certify("f_max", mine)
    assert (assessment.optimal, assessment.optimum, assessment.result.shuffle) == (True, 8, mine)
    assessment = ss.certify("f_max", [[1, 2, 3, 4], [2, 1, 4, 3]])
    assert (assessment.optimal, assessment.value, assessment.optimum) == (False, 4, 8)


def test_a_new_built_in_takes_one_line_and_one_construction(monkeypatch):
    ends = Distance("ends", False, "abs(x1-xd)", lambda x: abs(x[0] - x[-1]))
    monkeypatch.setitem(BUILT_IN, "ends", ends)
    assert ss.solve("ends", 4, 7).value == 24
    known = SimpleNamespace(
        shuffle=patterns.zigzag, potentials=lambda d, n: patterns.from_middle(n, [1, 0, 0, 1])
    )
    monkeypatch.setitem(CONSTRUCTIONS, ends, known)
    result = ss.solve("ends", 4, 101)
    assert (result.value, result.certificate.to_json()["proof"]["kind"]) == (5100, "potentials")
    assert not ss.verify(result.certificate.to_json() | {"bound": 5099})
    limit = ss.limit("ends", 2, tolerance=0.01).C
    assert limit.lower <= 0.5 <= limit.upper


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
