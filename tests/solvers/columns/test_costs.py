import json
from fractions import Fraction

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import assignments

import shufflesearch as ss


def certified(result):
    assert result.status == "certified"
    assert ss.verify(json.loads(json.dumps(result.certificate.to_json()))).optimal
    return result.value


def test_wide_numbers_in_a_tree():
    # By the rearrangement inequality the identities are best.
    assert certified(ss.solve("3^x1*5^x2*x3", 3, 20)) == sum(15**k * k for k in range(1, 21))
    costs = np.random.default_rng(1).integers(0, 100, (9, 9, 9))
    never = costs % 3 == 0
    expected = ss.solve(tensor=np.ma.array(costs, mask=never), minimize=True).value
    assert (
        certified(ss.solve(tensor=np.where(never, 10**40, costs.astype(object)), minimize=True))
        == expected
    )


SCALES = [1, 10**9, 2**62, 10**40, 10**290, Fraction(1, 10**19), Fraction(1, 3 * 10**200)]


@settings(max_examples=80)
@given(
    st.sampled_from([(5, 5), (4, 6), (3, 3, 3), (4, 4, 4), (3, 3, 3, 3)]),
    st.lists(st.sampled_from(SCALES), min_size=1, max_size=3).filter(
        lambda s: max(s) < 10**295 * min(*s, 1)
    ),
    st.integers(0, 999),
)
def test_every_method_on_mixed_scales(shape, scales, seed):
    random = np.random.default_rng(seed)
    table = sum(random.integers(-1, 3, shape).astype(object) * scale for scale in scales)
    best = max(assignments(table))
    assert certified(ss.solve(tensor=table)) == best
    for method in ("brute", "cpsat", "local")[: 2 + (seed % 20 == 0)]:
        result = ss.solve(
            tensor=table, method=method, workers=1, time_limit=0.2 if method == "local" else None
        )
        assert result.value <= best <= (best if result.bound is None else result.bound)
        assert result.value == best or not result.proved
