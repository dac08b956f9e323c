import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csc_array

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.solvers.core.matching import first_shuffle
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.exchanges import exchange
from shufflesearch.solvers.margins.centre import centre

SIGNED = np.random.default_rng(0).normal(size=(12, 3)).round(2)


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("sum(pairs^3)", {"d": 3, "n": 20}),
        ("prod(x)", {"values": SIGNED}),
        ("abs(x1-x2)*x3", {"values": SIGNED, "minimize": True}),
    ],
)
def test_boxes_enclose_the_certified_optimum(text, given, monkeypatch):
    optimum = ss.solve(text, **given).value
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "10")
    result = ss.solve(text, **given, tolerance=0.1)
    assert min(result.value, result.bound) <= optimum <= max(result.value, result.bound)
    assert result.within_tolerance
    assert "knots" in str(result.certificate.to_json()["proof"])
    assert ss.verify(result.certificate).valid


def test_the_centre_solves_the_lp():
    random = np.random.default_rng(0)
    matrix = np.hstack([np.eye(8), random.dirichlet(np.ones(8) / 4, 60).T])
    gains, need = random.random(68), np.full(8, 1 / 8)
    found = centre(gains, csc_array(matrix), need, np.ones(8), 1e-9, 1e-9, no_deadline)
    assert gains @ found.amounts == pytest.approx(-linprog(-gains, A_eq=matrix, b_eq=need).fun)
    assert (gains - found.duals @ matrix).max() < 1e-6


def test_exchanges_keep_permutations_and_near_the_optimum():
    problem = pose("prod(x)", 3, 200)
    search = Search(problem, first_shuffle(problem), Meter(), judge=None)
    ranks = exchange(search, search.random_board(search.random), 200)
    assert (np.sort(ranks) == np.arange(200)).all()
    assert ranks.prod(axis=0).sum() > 0.999 * (np.arange(200) ** 3).sum()
