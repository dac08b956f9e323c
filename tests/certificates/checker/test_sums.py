import json
import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import FIXTURES, shuffles

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.proofs import Convex, Corner, Rejected, Tails, Threshold
from shufflesearch.model.forms.best_values import best_part

FUNCTIONS = {
    "sum(x)": sum,
    "sum(x)^2": lambda x: sum(x) ** 2,
    "-abs(sum(x)-9)": lambda x: -abs(sum(x) - 9),
    "prod(x)": math.prod,
    "1/(x1+2*x2+x3^2)": lambda x: 1 / Fraction(x[0] + 2 * x[1] + x[2] ** 2),
    "(sum(x)-20)^3": lambda x: (sum(x) - 20) ** 3,
}


@settings(max_examples=150)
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


def small_table(seed, n=4):
    """With ties and negative values; in thirds, or in floats, for some seeds."""
    random = np.random.default_rng(seed)
    table = random.integers(-3, 4, (n, 3)) ** random.choice([1, 3])
    return [table, table * Fraction(1, 3), table * 0.1 + 1e-9][seed % 3]


def every_list_of_values(problem, f):
    variables = problem.objective.values.variables
    for rows in shuffles(3, problem.n):
        columns = zip(*rows, strict=True)
        yield [f([v[k - 1] for v, k in zip(variables, x, strict=True)]) for x in columns]


@pytest.mark.parametrize("seed", range(18))
def test_the_columns_that_hold_the_extremes_bound_the_worst_one(seed):
    problem = pose("x1-x2+2*x3", values=small_table(seed), bottleneck=True, minimize=seed % 2 == 1)
    sign, checker = problem.sign, Checker(problem)
    every = every_list_of_values(problem, lambda x: sign * (x[0] - x[1] + 2 * x[2]))
    best = max(map(min, every))
    weighted = zip((1, -1, 2), problem.objective.values.variables, strict=True)
    rising = [sorted(sign * weight * v for v in variable) for weight, variable in weighted]
    for counts in product(range(-1, 6), repeat=3):
        if min(counts) < 0 or not 1 <= (m := sum(counts)) <= 4:
            with pytest.raises(Rejected, match="1 to N columns"):
                checker.check_bound(None, Tails(counts, held=True))
            continue
        total = sum(sum(h[:k] + h[4 - m + k :]) for h, k in zip(rising, counts, strict=True))
        bound = sign * checker.check_bound(None, Tails(counts, held=True))
        assert best <= bound <= Fraction(total, m) + Fraction(1, 10**9)


THRESHOLDS = {
    "sum(x)>=1": lambda x: sum(x) >= 1,
    "sum(x)>0": lambda x: sum(x) > 0,
    "(x1-x2+x3^2<N)/N": lambda x: Fraction(x[0] - x[1] + x[2] ** 2 < 4, 4),
    "5-2*(1/3>=mean(x))": lambda x: 5 - 2 * (sum(x) <= 1),
    "sum(x)^3": lambda x: sum(x) ** 3,
}


@pytest.mark.parametrize("text", THRESHOLDS)
@pytest.mark.parametrize("seed", range(2))
def test_no_threshold_passes_the_optimum(text, seed):
    problem = pose(text, values=small_table(seed), minimize=seed % 2 == 1)
    sign, checker = problem.sign, Checker(problem)
    best = max(sign * sum(each) for each in every_list_of_values(problem, THRESHOLDS[text]))
    for m in range(1, 5):
        part = Checker(best_part(problem, m)[0])
        for counts in (each for each in product(range(m), repeat=3) if sum(each) < m):
            for proof in Tails(counts), Corner(counts), Tails((m - sum(counts), *counts[1:]), True):
                nested = Threshold(m, part.check_bound(None, proof), proof)
                assert sign * checker.check_bound(None, nested) >= best


@pytest.mark.parametrize(
    "text", ["sum(x)==3", "sum(x)^2>=4", "1<sum(x)<5", "(sum(x)>1)-(sum(x)>5)", "max(x)>=2"]
)
def test_a_threshold_needs_a_monotone_function_of_a_sum(text):
    problem = pose(text, values=[[-3, -3, -3], [0, 1, 0], [4, 4, 4]])
    with pytest.raises(Rejected):
        Checker(problem).check_bound(None, Threshold(1, 0, Tails((0, 0, 0))))


@pytest.mark.parametrize(
    ("change", "claim"),
    [
        ({"columns": 26}, {}),
        ({"columns": 28}, {}),
        ({"columns": 0}, {}),
        ({"columns": 201}, {}),
        ({"bound": -1}, {}),
        ({}, {"bottleneck": True, "value": 0, "bound": 0}),
        ({}, {"sense": "min"}),
    ],
)
def test_a_threshold_with_a_wrong_count_is_rejected(change, claim):
    data = json.loads((FIXTURES / "format4-threshold.json").read_text())
    assert (data["proof"]["columns"], bool(ss.verify(data))) == (27, True)
    assert not ss.verify(data | {"proof": data["proof"] | change} | claim)
