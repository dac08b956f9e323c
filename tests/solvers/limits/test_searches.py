from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import shufflesearch as ss
from shufflesearch.solvers import policy
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.limits.stationary import circulate


@pytest.fixture
def only_searches(monkeypatch):
    def chosen(best, every=policy.of_limits):
        return [each for each in every(best) if each.name in ("diagonals", "boxes")]

    monkeypatch.setattr(policy, "of_limits", chosen)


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


@pytest.mark.parametrize("seed", range(6))
def test_the_circulation_meets_the_lp_of_all_windows(seed):
    n, d = [(4, 3), (3, 4), (5, 2)][seed % 3]
    gains, margin = np.random.default_rng(seed).normal(size=(n,) * d), np.ones(n, np.int64)
    windows, words = np.arange(n**d), n ** (d - 1)
    rows = np.zeros((words + n, n**d))
    for places, sign in ((windows // n, 1), (windows % words, -1), (words + windows % n, 1)):
        np.add.at(rows, (places, windows), sign)
    best = -linprog(-gains.ravel(), A_eq=rows, b_eq=[0] * words + [1 / n] * n).fun

    found = circulate(gains, margin, None, 1e-5, Meter())
    cells, weights = found.cycles.windows(d)
    assert np.average(gains[tuple(cells)], weights=weights) == pytest.approx(best, abs=1e-3)
    u, states = (each / float(found.proof.scale) for each in (found.proof.rows, found.proof.states))
    excess = gains.ravel() - u[0, windows % n] + states[windows % words] - states[windows // n]
    assert u.mean() + excess.max() == pytest.approx(best, abs=1e-2)
