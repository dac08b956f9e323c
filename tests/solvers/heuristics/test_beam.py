from contextlib import suppress

import numpy as np
import pytest

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.model.clock import OutOfTime
from shufflesearch.solvers.columns.listed import list_all
from shufflesearch.solvers.columns.relaxation import solve_root
from shufflesearch.solvers.core.matching import first_shuffle
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.beam import Beam

RANDOM = np.random.default_rng(0)
SCRAMBLED = "(sum(x^3)*7919+prod(x)*104729)%1009"


def after_beams(problem, multisets, count):
    meter = Meter(work_limit=5)
    search = Search(problem, first_shuffle(problem), meter, Checker(problem).check_bound)
    listed = list_all(search, multisets)
    beam = Beam(listed, solve_root(listed))
    with suppress(OutOfTime):
        for _ in range(count):
            beam()
    return search.value


@pytest.mark.parametrize(
    ("problem", "multisets"),
    [
        (pose(None, tensor=RANDOM.integers(0, 10**6, (6,) * 4), minimize=True), False),
        (pose(None, tensor=RANDOM.normal(size=(7,) * 3)), False),
        (pose(None, tensor=RANDOM.integers(0, 10**6, (7, 5, 6))), False),
        (pose(SCRAMBLED, 4, 7), True),
        (pose(SCRAMBLED, 3, 8, fix=[(2, 1, 5)]), True),
        (pose(SCRAMBLED, 3, 7, forbid=[(2, 1, 5)]), False),
    ],
    ids=["tuples", "floats", "entries", "multisets", "pinned", "forbidden"],
)
def test_a_beam_that_holds_every_state_finds_the_optimum(problem, multisets):
    assert after_beams(problem, multisets, 7) == ss.solve(problem, workers=1).value


def test_a_beam_is_what_finds_a_good_shuffle_in_a_random_table_of_five_indices():
    table = np.random.default_rng(1).integers(0, 500_000, (14,) * 5)
    result = ss.solve(tensor=table, minimize=True, work_limit=2, workers=1)
    assert (result.shuffle_by, result.value < 10_000) == ("beam", True)
