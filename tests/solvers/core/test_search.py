import numpy as np
import pytest

import shufflesearch as ss
from shufflesearch.solvers.core import search as searching
from shufflesearch.solvers.heuristics import rearrangement
from shufflesearch.solvers.trees import proof_tree


def test_a_tail_of_a_hundred_rows_ends_by_itself_unless_time_is_given(monkeypatch):
    monkeypatch.setattr(searching, "_STALL_SECONDS", 0)
    losses = np.random.default_rng(0).lognormal(3, 1, (10_000, 3)).round(2)
    result = ss.solve("sum(x)", values=losses, bottleneck=True, level=0.99)
    assert (result.status, "no longer shrinks" in result.notes[-1]) == ("feasible", True)
    assert 0 < result.gap < 0.01
    assert ss.verify(result.certificate)
    patient = ss.solve(result.problem, time_limit=1)
    assert patient.notes[-1] == "Stopped at the time limit."


def test_a_tolerance_stops_the_search_and_claims_no_optimum(cli):
    np.save("costs.npy", np.random.default_rng(0).integers(10**6, 2 * 10**6, (12,) * 4))
    result = cli("solve --tensor costs.npy --tolerance 0.01 --json --certificate proof.json")
    assert (result["status"], result["within_tolerance"]) == ("feasible", True)
    assert 0 < result["gap"] == pytest.approx(1 - result["value"] / result["bound"])
    assert result["gap"] <= 0.01
    assert cli("verify proof.json --json")["bound"] == result["bound"]
    assert "tolerance" in cli("solve f_min -d 3 -n 3 --tolerance -1", code=2)


def test_a_search_that_stalls_on_a_tiny_gap_says_so(monkeypatch):
    def spin(self):
        while True:
            self.search.tick("branching")

    monkeypatch.setattr(searching, "_STALL_SECONDS", 0)
    monkeypatch.setattr(proof_tree.Rounds, "run", spin)
    result = ss.solve("10^30 + x1*x2 % 5 + x3", 3, 6)
    assert (result.status, "no longer shrinks" in result.notes[0]) == ("feasible", True)


def test_a_large_tail_gets_little_effort_unless_more_is_asked_for(monkeypatch):
    efforts, improve = [], rearrangement._Table.improve
    monkeypatch.setattr(
        rearrangement._Table,
        "improve",
        lambda table, effort: efforts.append(effort) or improve(table, min(effort, 4_000_000)),
    )
    losses = np.random.default_rng(0).lognormal(size=(1000, 5))
    result = ss.solve("sum(x)", values=losses, bottleneck=True)
    brief = max(efforts)
    assert 0 < result.gap < 1e-3
    ss.solve(result.problem, time_limit=1000)
    assert max(efforts) > 5 * brief
