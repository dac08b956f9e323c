from fractions import Fraction

import numpy as np
import pytest
from extremes import floats

import shufflesearch as ss
from shufflesearch.errors import LimitError
from shufflesearch.exact.floats import Floats, of_float, of_floats


def test_many_floats_are_the_decimals_that_they_print_as():
    random = np.random.default_rng(0)
    floats = random.normal(size=30_000) * 10.0 ** random.integers(-9, 17, 30_000)
    floats[:6000] = [float(f"{x:.{k % 17}e}") for k, x in enumerate(floats[:6000])]
    floats[:60] = 2.0 ** np.arange(-20, 40)
    assert Floats(floats).tolist() == [Fraction(repr(x)) for x in floats.tolist()]


def printed(array):
    return [Fraction(np.format_float_scientific(x, unique=True)) for x in array]


@pytest.mark.parametrize(("least", "most"), [(1e-270, 1e270), (1e-7, 1e15), (0.1, 1e3)])
def test_a_float_counts_as_the_decimal_that_it_prints_as(least, most):
    drawn = np.concatenate([floats(np.random.default_rng(seed), 1500) for seed in range(8)])
    drawn = drawn[(np.abs(drawn) > least) & (np.abs(drawn) < most)]
    assert len(drawn) > 1000
    assert of_floats(drawn).tolist() == printed(drawn)


@pytest.mark.parametrize(("kind", "bits"), [(np.float16, np.uint16), (np.float32, np.uint32)])
def test_so_does_a_narrow_float_unless_it_is_whole(kind, bits):
    drawn = np.random.default_rng(0).integers(0, np.iinfo(bits).max, 8000, bits).view(kind)
    drawn = drawn[np.isfinite(drawn)]
    drawn = drawn[np.abs(drawn.astype(float)) < 2**53]
    pairs = zip(drawn.tolist(), printed(drawn), strict=True)
    assert of_floats(drawn).tolist() == [x if x % 1 == 0 else decimal for x, decimal in pairs]


@pytest.mark.parametrize("extreme", [5e-324, -1e-305, 1.7e308])
def test_floats_that_could_underflow_or_overflow_are_refused(extreme):
    with pytest.raises(LimitError, match="300 digits"):
        of_floats(np.array([1 / 3, extreme]))


def test_floats_are_the_decimals_that_they_print_as():
    with np.printoptions(legacy="1.13", precision=2):
        assert ss.solve(tensor=np.array([[1 / 3, 0], [0, 0]])).value == Fraction(repr(1 / 3))
        assert ss.solve(tensor=np.float32([[2**30, 0], [0, 0.1]])).value == 2**30 + Fraction(1, 10)
    narrow = (
        np.random.default_rng(0)
        .integers(0x30000000, 0x4C000000, 20_000, np.uint32)
        .view(np.float32)
    )
    assert of_floats(narrow).tolist() == [of_float(x) for x in narrow]
