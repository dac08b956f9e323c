import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import INPUTS, assignments
from scipy.optimize import linear_sum_assignment

import shufflesearch as ss
from shufflesearch.exact import packing
from shufflesearch.exact.floats import of_float, of_floats
from shufflesearch.solvers.core import search as searching
from shufflesearch.solvers.trees import proof_tree


def certified(result):
    assert result.status == "certified"
    assert ss.verify(json.loads(json.dumps(result.certificate.to_json()))).optimal
    return result.value


@pytest.mark.parametrize(
    ("text", "n", "expected"),
    [
        ("x1^x2", 20, 106876212200059554303215024),
        ("2^(x1+x2)", 30, 1537228672809129300),
        ("2^x1*x2", 50, 110338190870577154),
        ("x1/x2", 300, sum(Fraction(k, 301 - k) for k in range(1, 301))),
    ],
)
def test_wide_expressions_of_two_permutations(text, n, expected):
    assert certified(ss.solve(text, 2, n)) == expected


def test_ties_and_big_m_in_files():
    tied = Fraction(30000000000000000557, 5000000000000000000)
    assert certified(ss.solve(tensor=INPUTS / "savetxt-ties.txt")) == tied
    assert certified(ss.solve(tensor=INPUTS / "big-m.csv", minimize=True)) == 89


def test_wide_numbers_in_a_tree():
    # By the rearrangement inequality the identities are best.
    assert certified(ss.solve("3^x1*5^x2*x3", 3, 20)) == sum(15**k * k for k in range(1, 21))
    costs = np.random.default_rng(1).integers(0, 100, (9, 9, 9))
    never = costs % 3 == 0
    expected = ss.solve(tensor=np.ma.array(costs, mask=never), minimize=True).value
    assert (
        certified(ss.solve(tensor=np.where(never, 10**40, costs.astype(object)), minimize=True))
        == expected
    )


SCALES = [1, 10**9, 2**62, 10**40, 10**290, Fraction(1, 10**19), Fraction(1, 3 * 10**200)]


@settings(max_examples=150)
@given(
    st.sampled_from([(5, 5), (4, 6), (3, 3, 3), (4, 4, 4), (3, 3, 3, 3)]),
    st.lists(st.sampled_from(SCALES), min_size=1, max_size=3).filter(
        lambda s: max(s) < 10**295 * min(*s, 1)
    ),
    st.integers(0, 999),
)
def test_every_method_on_mixed_scales(shape, scales, seed):
    random = np.random.default_rng(seed)
    table = sum(random.integers(-1, 3, shape).astype(object) * scale for scale in scales)
    best = max(assignments(table))
    assert certified(ss.solve(tensor=table)) == best
    for method in ("brute", "cpsat", "local")[: 2 + (seed % 20 == 0)]:
        result = ss.solve(tensor=table, method=method, workers=1)
        assert result.value <= best <= (best if result.bound is None else result.bound)
        assert result.value == best or not result.proved


def test_cpsat_is_given_no_sum_that_it_cannot_hold():
    result = ss.solve("x1^40+x2", 9, 3, method="cpsat", workers=1, time_limit=3)
    assert result.value == 1 + 2**40 + 3**40 + 6


@pytest.mark.parametrize("kind", ["integers", "floats", "smooth", "big", "oblong"])
def test_large_matrices_agree_with_scipy(kind, monkeypatch):
    monkeypatch.setattr(packing, "_LISTED_FLOATS", 10)
    random, k = np.random.default_rng(0), np.arange(450)
    costs = {
        "integers": random.integers(0, 50, (450, 450)),
        "floats": random.random((450, 450)),
        "smooth": -(np.abs(k[:, None] - k) ** 3),
        "big": np.where(random.random((450, 450)) < 0.5, 1e30, random.random((450, 450))),
        "oblong": np.where(random.random((450, 99)) < 0.5, np.inf, random.random((450, 99))),
    }[kind]
    expected = costs[linear_sum_assignment(costs)].sum()
    assert float(certified(ss.solve(tensor=costs, minimize=True))) == pytest.approx(expected, 1e-12)


def test_a_matrix_proof_does_not_survive_the_last_digit():
    certificate = ss.solve(tensor=[[0.1, 0.2], [0.2, 0.3 + 1e-16]]).certificate.to_json()
    certificate["tensor"][1] = str(Fraction(2, 10) + Fraction(1, 10**16) + Fraction(1, 10**60))
    assert not ss.verify(certificate)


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


def test_a_certificate_survives_a_tool_that_rounds_integers():
    text = json.dumps(ss.solve("2^x1*x2", 2, 70).certificate.to_json())
    assert ss.verify(json.loads(text, parse_int=lambda digits: int(float(digits)))).optimal
    assert ss.solve("x1*x2", 2, 70).certificate.to_json()["format"] == 1


def test_floats_are_the_decimals_that_they_print_as():
    with np.printoptions(legacy="1.13", precision=2):
        assert ss.solve(tensor=np.array([[1 / 3, 0], [0, 0]])).value == Fraction(repr(1 / 3))
        assert ss.solve(tensor=np.float32([[2**30, 0], [0, 0.1]])).value == 2**30 + Fraction(1, 10)
    narrow = (
        np.random.default_rng(0)
        .integers(0x30000000, 0x4C000000, 20_000, np.uint32)
        .view(np.float32)
    )
    assert of_floats(narrow).tolist() == [of_float(x) for x in narrow]
