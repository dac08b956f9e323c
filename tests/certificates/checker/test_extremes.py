from fractions import Fraction

import pytest
from reference import INPUTS

import shufflesearch as ss


def test_a_proof_that_rests_on_an_overflowing_inverse_is_rejected():
    assert not ss.verify(INPUTS / "false-proof.json")


@pytest.mark.parametrize("shift", [700, 708, 735, 740, 741, 742, 743])
def test_a_quotient_of_subnormal_numbers_keeps_the_optimum_in_its_bracket(shift):
    result = ss.solve(f"3*(x1==x2)+(x1!=x2)*min(exp(-{shift}.1)/exp(-{shift}),5)", 2, 2)
    assert result.value == 6 <= result.bound


@pytest.mark.parametrize("proof", [{"kind": "convex"}, {"kind": "tails", "set_aside": [0, 0]}])
def test_summands_past_the_range_of_floats_give_no_bound(proof):
    options = {"values": [[1, 2], [800, 900]], "bottleneck": proof["kind"] == "tails"}
    found = ss.solve("min(sum(exp(x)), 50)", **options).certificate.to_json()
    verdict = ss.verify(found | {"proof": proof})
    assert "no function of a sum" in verdict.message


def test_a_bound_past_the_range_of_floats_gets_a_verdict():
    found = ss.solve("x1*x2", 2, 3, bottleneck=True).certificate.to_json()
    verdict = ss.verify(found | {"bound": str(Fraction(10**400, 3))})
    assert (verdict.valid, verdict.optimal) == (True, False)
