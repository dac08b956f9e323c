from fractions import Fraction

import numpy as np
import pytest
from reference import INPUTS

import shufflesearch as ss


@pytest.mark.parametrize(
    ("text", "d", "n", "denominator"), [("prod(x)", 6, 60, 1), ("prod(x/2)+1/3", 6, 60, 192)]
)
def test_a_bound_has_the_denominator_of_the_values(text, d, n, denominator):
    result = ss.solve(text, d, n, minimize=True, tolerance=1e-3)
    assert (result.bound * denominator).denominator == 1
    proof = result.certificate.to_json()
    assert (proof["format"], ss.verify(proof).valid) == (3, True)
    assert not ss.verify(proof | {"bound": str(result.bound + Fraction(1, denominator))})


@pytest.mark.parametrize("text", ["sum(x)", "prod(x)", "sum(x^2)/3"])
def test_one_entry_that_settles_the_worst_column_is_certified(text):
    values = np.random.default_rng(0).random((2000, 3)) + 1
    values[7, 1] = 500.1
    result = ss.solve(text, values=values, bottleneck=True, minimize=True)
    assert (result.status, ss.verify(result.certificate).optimal) == ("certified", True)


def test_the_columns_that_hold_the_extremes_certify_equal_margins():
    values = INPUTS / "equal-margins.csv"
    result = ss.solve("sum(x)", values=values, bottleneck=True, minimize=True)
    assert (result.value, result.status) == (956, "certified")


def test_the_best_var_of_equal_pareto_risks_has_a_narrow_gap():
    quantiles = (1 - 0.99 * np.arange(1, 1001) / 1000) ** -0.5 - 1
    result = ss.solve("sum(x)", values=np.tile(quantiles, (8, 1)).T, bottleneck=True, minimize=True)
    assert result.bound >= quantiles.max()
    assert result.gap < 1e-3
