from functools import partial

import pytest

import shufflesearch as ss
from shufflesearch.model.clock import OutOfTime
from shufflesearch.solvers.core import search
from shufflesearch.solvers.heuristics import local
from shufflesearch.solvers.margins import finite
from shufflesearch.solvers.trees import proof_tree


def test_where_nothing_fits_auto_gives_a_shuffle_a_bound_and_the_cause(monkeypatch):
    optimum = ss.solve("sum(pairs^3)", 4, 9).value
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "50")
    monkeypatch.setattr(finite, "_SECONDS", 0.5)
    result = ss.solve("sum(pairs^3)", 4, 9)
    assert result.value <= optimum <= result.bound
    assert (result.status, "local search" in result.notes[0]) == ("feasible", True)
    assert ss.verify(result.certificate)


def test_constraints_on_a_board_too_large_to_list():
    result = ss.solve("g_sum", 6, 20, fix=[(2, 1, 15)], forbid=[(3, 2, 2)])
    assert (result.value, result.status, result.shuffle.permutations[1][0]) == (
        1000,
        "certified",
        15,
    )


def test_a_constraint_costs_a_large_board_two_columns_at_most(monkeypatch):
    monkeypatch.setattr(local, "solve", lambda search: None)
    result = ss.solve("f_min", 50, 500, fix=[(2, 1, 5)])
    assert result.shuffle.permutations[1][0] == 5
    assert result.bound - 20 <= result.value <= result.bound == 5000


def test_infeasible_constraints_exit_with_one(cli):
    result = cli("solve f_min -d 2 -n 3 --fix 2:1=3 --fix 2:2=3 --json", code=1)
    assert (result["status"], result["value"], result["permutations"]) == ("infeasible", None, None)


@pytest.mark.parametrize("time_limit", [None, 1000])
def test_a_completed_search_is_optimal_while_the_tree_goes_on(time_limit, monkeypatch):
    monkeypatch.setattr(proof_tree, "can_cut", lambda listed: False)
    monkeypatch.setattr(proof_tree, "Effort", partial(proof_tree.Effort, next_heuristics=5))
    monkeypatch.setattr(proof_tree, "_NODES_BEFORE_FINISHING", 0)
    monkeypatch.setattr(proof_tree, "_NODES_A_FINISHING_SECOND", 0.1)
    monkeypatch.setattr(search, "CERTIFYING_SECONDS", 0)
    if time_limit:  # it passes as soon as the search is complete
        monkeypatch.setattr(search.Search, "vouch", vouch_and_run_out)
    result = ss.solve("sum(x^2)%7", 3, 9, workers=1, time_limit=time_limit)
    assert (result.value, result.bound, result.status) == (50, 50, "optimal")
    assert ss.verify(result.certificate)


def vouch_and_run_out(self, vouch=search.Search.vouch):
    vouch(self)
    raise OutOfTime


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": 0},
        {"tolerance": 0.5},
        {"method": "local"},
        {"method": "cpsat", "time_limit": 0},
        {"bottleneck": True, "method": "local"},
    ],
)
def test_a_feasible_result_says_why_its_search_ended(options):
    result = ss.solve("sum(x^2)%7", 3, 9, **options)
    assert result.status == "feasible"
    assert any(note.startswith("Stopped") for note in result.notes)
