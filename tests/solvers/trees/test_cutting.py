"""Congruences, against known optima and against every shuffle."""

import math
from random import Random

import pytest
from reference import shuffles

import shufflesearch as ss
from shufflesearch.solvers.graphs import sources
from shufflesearch.solvers.trees import proof_tree


def has(result, key):
    proof = result.certificate.to_json()["proof"]
    return any(key in node for node in proof.get("nodes", []))


@pytest.fixture
def eager(monkeypatch):
    """Congruences are sought at once."""
    monkeypatch.setattr(proof_tree, "_SMALL_TREE", 1)


@pytest.mark.parametrize(
    ("text", "d", "n", "optimum"),
    [
        ("sum(x)%N==0", 5, 12, 11),
        ("sum(x^2)%7", 3, 9, 50),
        ("prod(x)%(N+1)", 3, 22, 476),
        ("(x1*x2)%N==x3%N", 3, 13, 12),
    ],
)
def test_arithmetic_obstacles(text, d, n, optimum):
    result = ss.solve(text, d, n, workers=1)
    assert (result.value, result.status, has(result, "congruences")) == (optimum, "certified", True)
    assert ss.verify(result.certificate.to_json()).optimal


def test_random_residues_match_brute_force(eager):
    reached = 0
    for seed in range(60):
        random = Random(seed)
        d, n = random.choice([(3, 4), (3, 4), (4, 3)])
        m, a, b = random.randint(2, 7), random.randint(1, 3), random.randint(0, 2)
        text = f"(sum(x^{a}) + {b}*prod(x) + {seed % 2}*x1) % {m}"
        fix = [(2, 1, 2)] if seed % 3 == 0 else []
        least = random.random() < 0.5

        def f(x, m=m, a=a, b=b, c=seed % 2):
            return (sum(v**a for v in x) + b * math.prod(x) + c * x[0]) % m

        totals = [sum(map(f, zip(*rows, strict=True))) for rows in shuffles(d, n, fix)]
        result = ss.solve(text, d, n, minimize=least, fix=fix, workers=1)
        assert result.value == (min if least else max)(totals), text
        assert ss.verify(result.certificate.to_json()).optimal
        reached += has(result, "congruences")
    assert reached >= 5


def test_a_bottleneck_and_an_impossible_problem():
    worst = ss.solve("(x1+x2)%N==x3%N", 3, 12, bottleneck=True, workers=1)
    none = ss.solve("1/((x1+x2)%N==x3%N)", 3, 12, workers=1)
    assert (worst.value, worst.status, none.status) == (0, "certified", "infeasible")
    for result in (worst, none):
        assert has(result, "congruences")
        assert ss.verify(result.certificate.to_json())


def test_the_shortlist_of_a_graph(monkeypatch, eager):
    monkeypatch.setattr(sources, "_SHORT_LIST", 0)
    monkeypatch.setattr(sources, "_COLUMNS_AN_ARC", 0.01)
    result = ss.solve("sum(x)%N==0", 3, 12, workers=1)
    assert "shortlist" in result.certificate.to_json()["proof"]
    assert (result.value, has(result, "congruences")) == (11, True)
    assert ss.verify(result.certificate.to_json()).optimal
