import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import shuffles

from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.proofs import Convex, Corner, Rejected, Tails

FUNCTIONS = {
    "sum(x)": sum,
    "sum(x)^2": lambda x: sum(x) ** 2,
    "-abs(sum(x)-9)": lambda x: -abs(sum(x) - 9),
    "prod(x)": math.prod,
    "1/(x1+2*x2+x3^2)": lambda x: 1 / Fraction(x[0] + 2 * x[1] + x[2] ** 2),
    "(sum(x)-20)^3": lambda x: (sum(x) - 20) ** 3,
}


@settings(max_examples=300)
@given(st.sampled_from(list(FUNCTIONS)), st.booleans(), st.booleans(), st.integers(0, 999))
def test_no_bound_for_a_sum_passes_the_optimum(text, bottleneck, minimize, seed):
    random = np.random.default_rng(seed)
    table = np.ceil(random.lognormal(1, 1.5, (4, 3))) / random.choice([1, 4, 7])
    problem = pose(text, values=table, bottleneck=bottleneck, minimize=minimize)
    sign, variables = problem.sign, problem.objective.values.variables
    proof = (
        Tails(tuple(random.multinomial(random.integers(4), [1 / 3] * 3).tolist()))
        if bottleneck
        else Convex()
    )
    try:
        bound = Checker(problem).check_bound(None, proof)
    except Rejected:
        return
    for rows in shuffles(3, 4):
        columns = (
            [v[k - 1] for v, k in zip(variables, column, strict=True)]
            for column in zip(*rows, strict=True)
        )
        assert (min if bottleneck else sum)(
            sign * FUNCTIONS[text](x) for x in columns
        ) <= sign * bound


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
