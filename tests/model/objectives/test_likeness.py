from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest
from grammar import expression
from reference import DEFINITIONS, formula, true_limits

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.model.objectives.likeness import likeness


@pytest.mark.parametrize(
    ("text", "d", "name", "factor", "offset"),
    [
        ("min(pairs)", 10, "f_min", 1, 0),
        ("min(abs(x1-x2), abs(x3-x2), abs(x1-x3))", 3, "f_min", 1, 0),
        ("min(2*pairs+1)", 5, "f_min", 2, 1),
        ("max(x)-min(x)", 7, "f_max", 1, 0),
        ("sorted(x)[d]-sorted(x)[1]+N", 5, "f_max", 1, 300),
        ("-min(-pairs)/3", 4, "f_max", Fraction(1, 3), 0),
        ("mean(pairs)", 5, "f_sum", Fraction(1, 20), 0),
        ("min(steps)", 6, "g_min", 1, 0),
        ("max(x1-x2, x2-x1, abs(x2-x3), abs(x4-x3))", 4, "g_max", 1, 0),
        ("2*(abs(x1-x2)+abs(x2-x3))+N", 3, "g_sum", 2, 300),
        ("sum(steps-1)", 8, "g_sum", 1, -7),
        ("1e292*sum(pairs)", 12, "f_sum", 5 * 10**291, 0),
    ],
)
def test_a_disguise_gets_the_construction_and_its_proof(text, d, name, factor, offset):
    certificate = ss.solve(text, d, 300).certificate.to_json()
    assert Fraction(certificate["value"]) == factor * formula(name, d, 300) + 300 * offset
    assert (certificate["proof"]["kind"], ss.verify(certificate).optimal) == ("potentials", True)


def test_a_negative_multiple_turns_the_sense():
    assert ss.solve("1-max(pairs)", 5, 300, minimize=True).value == 300 - formula("f_max", 5, 300)
    assert ss.solve("1-max(pairs)", 5, 300).value == 300


def test_a_disguise_gets_the_exact_limits():
    certificate = ss.limit("3*max(steps)+1", 4).certificate.to_json()
    for name, true in zip("BC", true_limits("g_max", 4), strict=True):
        assert {*map(Fraction, certificate[name].values())} == {3 * true + 1}
    assert ss.verify(certificate).optimal


@pytest.mark.parametrize(
    "text", ["min(pairs, 5)", "min(pairs)+0/(x1-x2)", "max(x)-x1", "min(pairs)//1+x1/1000"]
)
def test_a_near_miss_cannot_borrow_the_proof(text):
    certificate = ss.solve("min(pairs)", 3, 7).certificate.to_json()
    assert likeness(pose(text, 3, 7).objective, 7) is None
    assert not ss.verify(certificate | {"objective": text})


def linear(random, depth):
    """Text in the part of the language where disguises are sought."""
    if not depth:
        return random.choice(["x1", "x2", "x3", "abs(x1-x2)", "abs(x2-x3)", "abs(x1-x3)", "1"])
    forms = ["({}+{})", "({}-{})", "min({},{})", "max({},{})", "abs({}-{})", "median({},{},x2)"]
    forms += ["max(x)", "min(x)", "min(pairs)", "sum(steps)", "max(steps)", "(-2*{})"]
    return random.choice(forms).format(*(linear(random, random.randrange(depth)) for _ in "ab"))


def test_whatever_is_recognised_is_equal_in_every_column():
    columns, recognised = list(product(range(1, 6), repeat=3)), 0
    for seed in range(1500):
        random = Random(seed)
        text = linear(random, 3) if seed % 5 else expression(random, 3)[0]
        objective = pose(text, 3, 5).objective
        if like := likeness(objective, 5):
            f = DEFINITIONS[like.distance.name]
            values = objective.evaluate(np.array(columns).T - 1, 5).tolist()
            assert values == [like.factor * f(x) + like.offset for x in columns], text
            recognised += 1
    assert recognised >= 200
