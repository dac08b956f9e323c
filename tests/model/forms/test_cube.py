import mpmath
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from real_terms import TERMS

from shufflesearch.exact.ticks import no_deadline
from shufflesearch.model.forms.cube import Cube


@settings(max_examples=150)
@given(TERMS, st.sampled_from([3, 8]), st.integers(0, 99))
def test_the_grid_lies_above_the_function_and_the_diagonal_means_below(term, n, seed):
    text, f = term
    cube, random = Cube(text, 2, "max"), np.random.default_rng(seed)
    corners = cube.corners(n, no_deadline)
    for x in random.random((20, 2)):
        (a, b), (s, t) = (x * n).astype(int), x * n % 1
        interpolant = (np.outer([1 - s, s], [1 - t, t]) * corners[a : a + 2, b : b + 2]).sum()
        assert f(list(map(mpmath.mpf, x))) <= interpolant + 1e-12
    (low,) = cube.diagonal_means(np.array([[a], [b]]), n, no_deadline)
    along = (np.arange(4000) + 0.5) / 4000
    values = cube.values([(a + along) / n, (b + along) / n])
    assert low <= values.mean() + np.ptp(values) / 1000 + 1e-12
