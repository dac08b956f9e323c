"""The bounds that need no columns: whole as the values are, and exact where one entry decides."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from reference import shuffles

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.proofs import Corner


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


@pytest.mark.parametrize("seed", range(12))
def test_no_corner_passes_the_optimum_where_floats_cannot_tell_the_values_apart(seed):
    random, sign = np.random.default_rng(seed), (-1) ** seed
    coarse, fine = random.integers(1, 3, (3, 3)), random.integers(0, 3, (3, 3))
    values = coarse.astype(object) + fine * Fraction(1, 10**30)
    problem = pose("sum(x)", values=values, bottleneck=True, minimize=sign < 0)
    gains = sign * values.T
    best = max(
        min(sum(gains[i, k - 1] for i, k in enumerate(x)) for x in zip(*rows, strict=True))
        for rows in shuffles(3, 3)
    )
    for aside in (each for each in product(range(3), repeat=3) if sum(each) < 3):
        expected = sum(sorted(row)[-k - 1] for row, k in zip(gains, aside, strict=True))
        assert sign * Checker(problem).check_bound(None, Corner(aside)) == expected >= best
