from shufflesearch.api import crosscheck as crosschecking
from shufflesearch.solvers import brute, constructions
from shufflesearch.solvers import by_cpsat as cpsat
from shufflesearch.solvers.heuristics import local


def test_methods_agree_over_ranges(cli):
    report = cli("crosscheck f_min -d 2-3 -n 4,8 --json")
    assert report["agree"]
    assert [(case["d"], case["n"]) for case in report["cases"]] == [(2, 4), (2, 8), (3, 4), (3, 8)]
    assert list(report["cases"][-1]["skipped"]) == ["brute"]
    assert {r["value"] for r in report["results"] if (r["d"], r["n"]) == (3, 8)} == {20}


def test_a_wrong_optimum_is_caught_with_its_witnesses(cli, monkeypatch):
    monkeypatch.setattr(cpsat, "solve", lambda search: setattr(search, "is_exhausted", True))
    output = cli("crosscheck f_max -d 3 -n 4", code=1)
    assert "has a shuffle of value 10, but cpsat claims the optimum 0" in output
    assert "The shuffle of cpsat" in output


def test_a_false_proof_is_caught(cli, monkeypatch):
    monkeypatch.setattr(brute, "solve", lambda s: s.prove(3, constructions.construct(s.problem)[1]))
    assert "brute failed: the checker rejected" in cli("crosscheck f_max -d 3 -n 4", code=1)


def test_a_shuffle_above_the_papers_bound_is_caught(cli, monkeypatch):
    monkeypatch.setattr(crosschecking, "paper_bound", lambda problem: 9)
    assert "above the paper's bound 9" in cli("crosscheck f_max -d 3 -n 4", code=1)


def test_a_heuristic_that_falls_short_is_no_contradiction(cli, monkeypatch):
    monkeypatch.setattr(local, "solve", lambda search: None)
    assert "agree; local fell short" in cli("crosscheck g_sum -d 3 -n 4")
