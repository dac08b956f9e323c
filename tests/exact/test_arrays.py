import math
import operator
from fractions import Fraction

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from shufflesearch.exact.arrays import Rationals

NEAR_A_WRAP = st.builds(
    lambda bits, offset: 2**bits + offset,
    st.sampled_from([2, 31, 32, 53, 61, 62, 63, 64]),
    st.integers(-2, 2),
)
TOPS = st.just(0) | NEAR_A_WRAP | NEAR_A_WRAP.map(operator.neg)
NUMBERS = st.builds(Fraction, TOPS, st.just(1) | NEAR_A_WRAP)
TRIPLES = st.lists(NUMBERS, min_size=3, max_size=3)


@settings(max_examples=200)
@given(TRIPLES, TRIPLES, NUMBERS)
def test_nothing_wraps(first, second, factor):
    a, b = Rationals.of(first), Rationals.of(second)
    for operation in (operator.add, operator.sub, operator.mul):
        assert operation(a, b).tolist() == list(map(operation, first, second))
    assert Rationals.joined([a, -b]).total() == sum(first) - sum(second)
    assert a.ceilings(factor).tolist() == [math.ceil(factor * x) for x in first]
    for estimate, x in zip(a.floats().tolist(), first, strict=True):
        assert abs(Fraction(estimate) - x) <= abs(x) / 2**51


def test_millions_of_wide_numbers_are_rounded_with_an_eye_on_the_clock():
    ticks, numbers = [], Rationals.whole(np.arange(300_000))
    assert numbers.ceilings(Fraction(2**70 + 1, 2**70), ticks.append)[-1] == 300_000
    assert len(ticks) > 2
