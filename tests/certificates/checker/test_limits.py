import copy
from fractions import Fraction as F
from functools import cache
from itertools import product

import pytest
from altering import JUNK, places
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import NAMES, ROOT, true_limits

import shufflesearch as ss
from shufflesearch.certificates.checker.limits import grid_bound, stationary_bound
from shufflesearch.certificates.proofs import Potentials, Stationary
from shufflesearch.exact.arrays import integers
from shufflesearch.model.objectives.base import BUILT_IN


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("d", [2, 3, 4, 5, 6])
def test_the_brackets_close(name, d):
    limits = ss.limit(name, d)
    b, c = true_limits(name, d)
    assert (limits.B.lower, limits.B.upper, limits.C.lower, limits.C.upper) == (b, b, c, c)
    assert ss.verify(limits.certificate).optimal


@given(st.sampled_from(NAMES), st.integers(2, 6), st.integers(1, 13))
def test_every_grid_brackets_the_limits(name, d, n):
    limits = ss.limit(name, d, resolution=n)
    b, c = true_limits(name, d)
    assert limits.B.lower <= b <= limits.B.upper
    assert limits.C.lower <= c <= limits.C.upper
    assert ss.verify(limits.certificate).optimal == (limits.B.closed and limits.C.closed)


@settings(max_examples=200)
@given(st.sampled_from(NAMES), st.integers(2, 5), st.integers(1, 4), st.integers(1, 3), st.data())
def test_arbitrary_potentials_never_bound_below_the_limit(name, d, n, scale, data):
    row = st.lists(st.integers(-4, 4), min_size=n + 1, max_size=n + 1)
    u, *states = data.draw(st.lists(row, min_size=d, max_size=d))
    assert (
        grid_bound(BUILT_IN[name], d, Potentials(scale, integers([u]))) >= true_limits(name, d)[1]
    )
    excess = max(
        scale * (k + 1 - after) * abs(v - w) - u[w] + states[after][w] - states[k][v]
        for k, after, v, w in product(range(d - 1), range(d - 1), range(n + 1), range(n + 1))
        if after <= k + 1
    )
    bound = stationary_bound(BUILT_IN["g_max"], d, Stationary(scale, integers(u), integers(states)))
    assert (
        bound
        == (excess + (sum(u) - F(u[0] + u[-1], 2)) / n) / (scale * n)
        >= true_limits("g_max", d)[0]
    )


@cache
def genuine():
    return ss.limit("g_max", 3).certificate.to_json()


@settings(max_examples=300)
@given(st.data())
def test_no_altered_certificate_proves_false_limits(data):
    altered = copy.deepcopy(genuine())
    *path, last = data.draw(st.sampled_from(list(places(altered))[1:]))
    parent = altered
    for key in path:
        parent = parent[key]
    parent[last] = data.draw(JUNK)
    try:
        verdict = ss.verify(altered)
    except ss.InputError:
        return
    if verdict:
        for name, true in zip("BC", true_limits(altered["objective"], altered["d"]), strict=True):
            assert F(altered[name]["lower"]) <= true <= F(altered[name]["upper"])


def test_cycles_must_be_uniform():
    altered = copy.deepcopy(genuine())
    altered["proof"]["sequence"]["cycles"] = [{"weight": 1, "points": [0, 3]}]
    assert "equally often" in ss.verify(altered).message


def test_no_time_still_gives_true_brackets(cli):
    limits = cli("limit g_max -d 6 --time-limit 0 --json --certificate open.json")
    assert F(limits["B"]["lower"]) < F(41, 50) < F(limits["B"]["upper"])
    assert "≤ B ≤" in cli("verify open.json")


@pytest.mark.parametrize(
    ("name", "d"),
    [("g_max", d) for d in range(3, 9)] + list(product(["g_min", "g_sum"], range(2, 6))),
)
def test_the_certificates_that_the_manual_cites(name, d):
    verdict = ss.verify(ROOT / "data" / "limits" / f"{name}-d{d}.json")
    assert verdict.optimal
    assert (verdict.claim["objective"], verdict.claim["d"]) == (name, d)
    assert tuple(F(verdict.claim[limit]["lower"]) for limit in "BC") == true_limits(name, d)
