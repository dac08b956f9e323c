from pathlib import Path

import pytest
from reference import NAMES, formula

from shufflesearch.solvers import auto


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


def test_a_failing_case_does_not_end_the_rest(cli):
    table = cli("table x3/(N-2) -d 2-3 -n 1-3 --jobs 2 --json", code=2)
    assert [row["status"] for row in table["rows"]] == ["failed"] * 3 + [
        "certified",
        "infeasible",
        "certified",
    ]
    assert "division by zero" in table["rows"][4]["notes"][0]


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
