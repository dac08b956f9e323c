import numpy as np
import pytest

import shufflesearch as ss
from shufflesearch.solvers import policy
from shufflesearch.solvers.trees import proof_tree


def test_a_tail_of_a_hundred_rows_ends_by_itself_unless_a_limit_is_given():
    losses = np.random.default_rng(0).lognormal(3, 1, (10_000, 3)).round(2)
    result = ss.solve("sum(x)", values=losses, bottleneck=True, level=0.99)
    assert (result.status, "no longer shrinks" in result.notes[-1]) == ("feasible", True)
    assert 0 < result.gap < 0.01
    assert ss.verify(result.certificate)
    patient = ss.solve(result.problem, work_limit=result.work + 0.5)
    assert patient.notes[-1] == "Stopped at the work limit."


def test_a_tolerance_stops_the_search_and_claims_no_optimum(cli):
    np.save("costs.npy", np.random.default_rng(0).integers(10**6, 2 * 10**6, (12,) * 4))
    result = cli("solve --tensor costs.npy --tolerance 0.01 --json --certificate proof.json")
    assert (result["status"], result["within_tolerance"]) == ("feasible", True)
    assert 0 < result["gap"] == pytest.approx(1 - result["value"] / result["bound"])
    assert result["gap"] <= 0.01
    assert cli("verify proof.json --json")["bound"] == result["bound"]
    assert "tolerance" in cli("solve f_min -d 3 -n 3 --tolerance -1", code=2)


def test_a_tree_that_never_gains_is_ended_too(monkeypatch):
    def spin(self):
        while True:
            self.search.tick(10**9)

    monkeypatch.setattr(proof_tree.Rounds, "run", spin)
    monkeypatch.setattr(policy, "_SHARE", 1e-6)
    result = ss.solve("sum(x^2)%7", 3, 9)
    assert (result.status, "no longer shrinks" in result.notes[0]) == ("feasible", True)


def test_a_large_tail_gets_little_work_unless_more_is_asked_for():
    losses = np.random.default_rng(0).lognormal(size=(1000, 5))
    result = ss.solve("sum(x)", values=losses, bottleneck=True)
    assert (0 < result.gap < 1e-3, result.work < 1) == (True, True)
    assert ss.solve(result.problem, work_limit=1).value >= result.value
