from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import INPUTS, assignments

import shufflesearch as ss


def test_a_division_by_zero_forbids_its_column():
    result = ss.solve("sum(1/pairs)", 3, 6, minimize=True)
    assert (result.value, result.status) == (Fraction(15, 2), "certified")
    assert "division by zero in the column x = (1, 1, 1)" in result.notes[0]
    assert result.certificate.to_json()["format"] == 2
    assert ss.verify(result.certificate).optimal
    assert ss.verify(ss.solve("sum(1/pairs)", 4, 3).certificate).message.endswith("is allowed")


def test_infeasibility_has_a_certificate_that_fails_on_a_feasible_table(cli):
    call = "solve --minimize --json --certificate no.json --tensor"
    assert cli(call, INPUTS / "no-assignment.csv", code=1)["status"] == "infeasible"
    assert "is infeasible" in cli("verify no.json")
    certificate = ss.solve(tensor=INPUTS / "no-assignment.csv", minimize=True).certificate.to_json()
    certificate["tensor"][0] = 1
    assert not ss.verify(certificate)


def test_constraints_that_leave_no_shuffle_have_a_certificate():
    certificate = ss.solve("f_min", 5, 900, fix=[(2, 1, 3), (2, 2, 3)]).certificate.to_json()
    assert ss.verify(certificate)
    assert not ss.verify(certificate | {"fix": [[2, 1, 3]]})


@given(
    st.lists(st.integers(1, 4), min_size=2, max_size=3),
    st.integers(0, 999),
    st.sampled_from([0.2, 0.7]),
)
def test_every_method_avoids_forbidden_entries(shape, seed, share):
    random = np.random.default_rng(seed)
    costs = np.ma.array(random.integers(0, 9, shape), mask=random.random(shape) < share)
    best = max(assignments(np.where(costs.mask, None, costs.data)), default=None)
    for method in ("auto", "brute", "cpsat"):
        result = ss.solve(tensor=costs, method=method, workers=1)
        assert (result.value, result.proved or result.status == "infeasible") == (best, True)


def test_a_heuristic_does_not_claim_infeasibility():
    result = ss.solve(tensor=INPUTS / "no-assignment.csv", minimize=True, method="local")
    assert (result.status, result.certificate) == ("unknown", None)


def test_a_shuffle_through_a_forbidden_entry_has_no_value():
    table = [[None, 1], [2, 3]]
    with pytest.raises(ss.InputError, match=r"entry \(1, 1\) is forbidden"):
        ss.evaluate(None, [[1, 2], [1, 2]], tensor=table)
    certificate = ss.solve(tensor=table).certificate.to_json()
    assert "forbidden" in ss.verify(certificate | {"permutations": [[1, 2], [1, 2]]}).message
