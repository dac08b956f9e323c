import json
from fractions import Fraction

import numpy as np
import pytest
from reference import INPUTS
from scipy.optimize import linear_sum_assignment

import shufflesearch as ss
from shufflesearch.exact import packing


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
