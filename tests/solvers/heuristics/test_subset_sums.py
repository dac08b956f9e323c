from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import INPUTS

import shufflesearch as ss
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.solvers.heuristics.subset_sums import best_signs


@given(st.lists(st.integers(-20, 20) | st.integers(-(2**53), 2**53), min_size=2, max_size=9))
def test_few_numbers_are_parted_exactly(numbers):
    least = min(abs(np.dot(signs, numbers)) for signs in product((1, -1), repeat=len(numbers)))
    signs = best_signs(np.array(numbers), 9, no_deadline)
    assert (set(np.abs(signs)), abs(signs @ numbers)) == ({1}, least)


def test_differencing_parts_many_wide_numbers_evenly():
    numbers = np.random.default_rng(0).integers(-(10**9), 10**9, 300)
    assert abs(best_signs(numbers, 16, no_deadline) @ numbers) == numbers.sum() % 2


def test_thirty_lists_get_equal_sums():
    result = ss.solve("sum(x)", values=INPUTS / "equal-sums.csv", bottleneck=True, work_limit=1)
    assert (result.value, result.status, result.shuffle_by) == (742982, "certified", "subset sums")


@pytest.mark.parametrize(
    ("text", "options"),
    [("sum(x)^2", {"minimize": True}), ("sum(x)", {"minimize": True, "bottleneck": True})],
)
def test_totals_and_greatest_sums_are_levelled_too(text, options):
    values = np.random.default_rng(1).integers(-(10**6), 10**6, (7, 40))
    assert ss.solve(text, values=values, work_limit=2, **options).status == "certified"
