import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import DEFINITIONS, NAMES, formula, value

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.solvers import constructions
from shufflesearch.solvers.core.matching import decompose, first_shuffle
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.local import Board


@pytest.mark.parametrize("name", NAMES)
def test_local_search_reaches_the_optimum_and_claims_nothing(name, monkeypatch):
    monkeypatch.setattr(constructions, "CONSTRUCTIONS", {})
    result = ss.solve(name, 4, 9, method="local")
    assert (result.value, result.bound, result.status) == (formula(name, 4, 9), None, "feasible")


def test_a_seed_repeats_the_search():
    first, again, other = (ss.solve("g_max", 3, 9, method="local", seed=s) for s in (5, 5, 6))
    assert first.shuffle == again.shuffle != other.shuffle


@given(st.sampled_from(NAMES), st.integers(2, 6), st.integers(1, 50), st.integers(0, 99))
def test_a_reassignment_keeps_the_blocks_and_gains_what_it_predicts(name, d, n, seed):
    problem = pose(name, d, n)
    search = Search(problem, first_shuffle(problem), Meter(), judge=None, seed=seed)
    board = Board(problem, search.random_board(search.random), search.random)
    for noise in (0, 2, 0, 2):
        before = value(DEFINITIONS[name], board.rows.tolist())
        gain = board.reassign(noise)
        assert gain == value(DEFINITIONS[name], board.rows.tolist()) - before
        assert noise or gain >= 0
        rows = decompose(board.rows) if board.multisets else board.rows
        assert (np.sort(rows, axis=1) == np.arange(n)).all()
        assert (np.sort(rows, axis=0) == np.sort(board.rows, axis=0)).all()
