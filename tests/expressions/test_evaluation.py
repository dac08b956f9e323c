import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from rational_terms import COLUMNS, TERMS, values
from reference import DEFINITIONS, NAMES, steps

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.errors import LimitError
from shufflesearch.model.objectives.base import BUILT_IN


@settings(max_examples=500)
@given(TERMS)
def test_arithmetic_is_that_of_python_fractions(term):
    text, f = term
    try:
        expected = [f(x) for x in COLUMNS]
    except ZeroDivisionError:
        with pytest.raises(ss.InputError, match=r"division by zero|digits"):
            values(text)
        return
    try:
        assert values(text) == expected
    except LimitError:
        assert "1e19" in text or "4000000007" in text


@pytest.mark.parametrize("name", NAMES)
def test_each_built_in_has_its_formula(name):
    assert values(BUILT_IN[name].formula) == [DEFINITIONS[name](x) for x in COLUMNS]


def test_lists_combine_with_numbers_and_folds_entry_by_entry():
    assert values("sum((x - sum(x)/d)^2 * max(x, 2)) + prod(steps + min(pairs + x1))") == [
        sum((v - Fraction(sum(x), 3)) ** 2 * max(v, 2) for v in x)
        + math.prod(step + DEFINITIONS["f_min"](x) + x[0] for step in steps(x))
        for x in COLUMNS
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("gcd(x)", 2),
        ("gcd(x1, -9)", 3),
        ("lcm(x)", 60),
        ("mean(x, 3)", 5),
        ("median(x)", 5),
        ("median(x1, x2, x3)", 6),
        ("sorted(x)[2]", 4),
        ("sorted(x)[d-1]", 6),
        ("sorted(pairs)[6]", 8),
    ],
)
def test_statistics_and_divisors(text, expected):
    column = np.array([[6], [10], [2], [4]]) - 1
    assert pose(text, 4, 10).objective.evaluate(column, 10).tolist() == [expected]
