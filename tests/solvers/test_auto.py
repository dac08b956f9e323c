import numpy as np
import pytest

import shufflesearch as ss


def test_where_nothing_fits_auto_gives_a_shuffle_a_bound_and_the_cause(monkeypatch):
    optimum = ss.solve("sum(pairs^3)", 4, 9).value
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "50")
    result = ss.solve("sum(pairs^3)", 4, 9, work_limit=0.3)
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


def test_a_constraint_costs_a_large_board_two_columns_at_most():
    result = ss.solve("f_min", 50, 500, fix=[(2, 1, 5)], work_limit=0)
    assert result.shuffle.permutations[1][0] == 5
    assert result.bound - 20 <= result.value <= result.bound == 5000


def test_infeasible_constraints_exit_with_one(cli):
    result = cli("solve f_min -d 2 -n 3 --fix 2:1=3 --fix 2:2=3 --json", code=1)
    assert (result["status"], result["value"], result["permutations"]) == ("infeasible", None, None)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": 0},
        {"work_limit": 0},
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


@pytest.mark.parametrize(
    ("text", "n", "optimum"),
    [
        ("max(x)+min(steps)", 31, 1241),
        ("max(steps)-min(steps)", 31, 480),
        ("(x1*xd+sum(pairs))%N==0", 35, 35),
        ("(x1+x2-x3)%N==0", 26, 25),
    ],
)
def test_heuristics_supply_the_shuffle_that_meets_the_bound(text, n, optimum):
    result = ss.solve(text, 3, n, workers=1, work_limit=5)
    assert (result.value, result.status) == (optimum, "certified")


def test_auto_is_not_behind_local_search():
    call = {"objective": "abs(x1*x2-x3*N/2)", "d": 4, "n": 20, "minimize": True, "workers": 1}
    local = ss.solve(**call, method="local", work_limit=0.3)
    assert ss.solve(**call, work_limit=3).value <= local.value


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"work_limit": 0}])
@pytest.mark.parametrize(
    "call",
    [
        {"objective": "sum(x^2)%7", "d": 3, "n": 9},
        {"objective": "gcd(x)", "d": 12, "n": 300},
        {"objective": "lcm(x)", "d": 3, "n": 40, "bottleneck": True},
        {"objective": "x2/(2*x1-2*x3+1)", "d": 3, "n": 40},
        {"objective": "sum(x)^2", "d": 200, "n": 300, "minimize": True},
        {"objective": "f_min", "d": 5, "n": 40, "fix": [(2, 1, 2)]},
        {"tensor": np.random.default_rng(0).normal(size=(9, 9, 9))},
        {"tensor": np.random.default_rng(0).integers(9, size=(30, 40)), "bottleneck": True},
    ],
)
def test_every_result_has_a_bound(call, limit):
    result = ss.solve(**call, **limit)
    assert result.problem.sign * (result.bound - result.value) >= 0
