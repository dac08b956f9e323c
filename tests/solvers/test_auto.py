import shufflesearch as ss
from shufflesearch.solvers.heuristics import local


def test_where_nothing_fits_auto_gives_a_shuffle_a_bound_and_the_cause(monkeypatch):
    optimum = ss.solve("sum(pairs^3)", 4, 9).value
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "50")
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
