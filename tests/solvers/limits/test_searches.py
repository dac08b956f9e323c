from fractions import Fraction

import numpy as np
import pytest

import shufflesearch as ss
from shufflesearch.model.clock import Clock
from shufflesearch.solvers.limits import expression, searches
from shufflesearch.solvers.limits.turns import Way, take_turns


@pytest.fixture
def only_searches(monkeypatch):
    def ways(best):
        return [
            Way("diagonals", "C", False, searches.by_diagonals(best)),
            Way("boxes", "C", True, searches.by_boxes(best)),
        ]

    monkeypatch.setattr(expression.ExpressionWitnesses, "_ways", ways)


@pytest.mark.parametrize(
    ("text", "d", "truth", "width"),
    [("min(pairs)^2", 3, Fraction(1, 9), 4e-3), ("-x1*x2*(1+0*x3)", 3, Fraction(-1, 6), 4e-3)],
)
def test_boxes_and_diagonals_alone(only_searches, text, d, truth, width):
    limits = ss.limit(text, d, tolerance=width)
    assert limits.C.lower <= truth <= limits.C.upper <= limits.C.lower + Fraction(width)
    data = limits.certificate.to_json()
    assert (data["format"], "boxes" in data["proof"], ss.verify(data).valid) == (3, True, True)


def test_a_sequence_follows_falling_words():
    terms = ss.sequence("optimal", 10**5, d=6, objective="sum(steps^2)", tolerance=0.02)
    assert 5 * (np.diff(terms) ** 2).mean() == pytest.approx(5 / 3, abs=0.02)
    assert np.abs(np.sort(terms) - np.linspace(0, 1, 10**5)).max() < 0.02


def test_the_way_that_gains_gets_the_turns(monkeypatch):
    now, upper, taken = [0], [1.0], []
    monkeypatch.setattr(Clock, "elapsed", property(lambda _: now[0]))

    def steps(name, ratio):
        bound = 1.0
        while True:
            now[0], bound = now[0] + 1, bound * ratio
            upper[0] = min(upper[0], bound)
            taken.append(name)
            yield bound

    ways = [Way(name, "C", True, steps(name, r)) for name, r in (("slow", 0.99), ("quick", 0.5))]
    take_turns(ways, lambda _: (0, upper[0]), lambda _: upper[0] < 1e-6, Clock(), lambda _: None)
    assert taken.count("quick") == 20
    assert 1 <= taken.count("slow") <= 3
