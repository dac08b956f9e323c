from fractions import Fraction

import numpy as np
import pytest
from reference import INPUTS

import shufflesearch as ss
from shufflesearch.solvers import auto


def kind(result):
    return result.certificate.to_json()["proof"]["kind"]


def test_the_worst_probability_of_a_total_loss():
    result = ss.solve("sum(x)>=10", values=INPUTS / "tail-probability.csv", work_limit=1)
    assert (result.value, result.status, kind(result)) == (26, "certified", "threshold")


@pytest.mark.parametrize("minimize", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_bisection_agrees_with_the_tree_on_all_columns(monkeypatch, seed, minimize):
    random = np.random.default_rng(seed)
    values = random.integers(-9, 30, (9, 3)) * Fraction(1, 10)
    text = ["sum(x)>=3.1", "(x1-x2+x3<N/7)/N", "3-2*(mean(x)>1)", "sum(x^2)<=6"][seed % 4]
    by_tree = ss.solve(text, values=values, minimize=minimize, workers=1)
    monkeypatch.setattr(auto, "_FEW_COLUMNS", 0)
    result = ss.solve(text, values=values, minimize=minimize, workers=1)
    assert (result.value, result.status) == (by_tree.value, "certified")
    assert kind(result) != "tree"


def test_a_tree_refutes_a_count_that_the_tails_allow(monkeypatch):
    monkeypatch.setattr(auto, "_FEW_COLUMNS", 0)
    values = [[0, 0, 0], [0, 0, 0], [100, 101, 103], [110, 111, 114]]
    result = ss.solve("sum(x)>=319", values=values, workers=1)
    proof = result.certificate.to_json()["proof"]
    assert (result.value, result.status, proof["proof"]["kind"]) == (1, "certified", "tree")


@pytest.mark.parametrize("minimize", [False, True])
def test_thousands_of_floats_leave_a_gap_of_a_few_rows_at_most(minimize):
    values = np.random.default_rng(0).lognormal(size=(2000, 5))
    result = ss.solve("sum(x)>=15", values=values, minimize=minimize, work_limit=1)
    assert 0 < result.value < 2000
    assert abs(result.bound - result.value) <= 2


def test_a_product_past_the_limits_of_other_problems():
    result = ss.solve("prod(x)>=N^2", 2, 30_000)
    assert (result.value, result.status) == (1, "certified")
