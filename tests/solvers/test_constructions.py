from types import SimpleNamespace

import pytest
from reference import NAMES, formula

import shufflesearch as ss
from shufflesearch.model.objectives.base import BUILT_IN, Distance
from shufflesearch.solvers.constructions import CONSTRUCTIONS, patterns


@pytest.mark.parametrize("name", NAMES)
def test_certified_optima_match_the_formulas(name):
    for d, n in [(d, n) for d in range(2, 9) for n in range(1, 26)] + [(12, 997), (100, 201)]:
        result = ss.solve(name, d, n)
        assert (result.value, result.status) == (formula(name, d, n), "certified")


def test_published_maxima_of_two_permutations():
    assert [ss.solve("f_max", 2, n).value for n in range(1, 8)] == [0, 2, 4, 8, 12, 18, 24]


@pytest.mark.parametrize("method", ["auto", "cpsat", "brute", "textbook"])
def test_least_distance_is_zero(method):
    result = ss.solve("g_sum", 3, 4, minimize=True, method=method)
    assert (result.value, result.bound, result.proved) == (0, 0, True)


def test_a_new_built_in_takes_one_line_and_one_construction(monkeypatch, certificates_made):
    ends = Distance("ends", False, "abs(x1-xd)", lambda x: abs(x[0] - x[-1]))
    monkeypatch.setitem(BUILT_IN, "ends", ends)
    assert ss.solve("ends", 4, 7).value == 24
    known = SimpleNamespace(
        shuffle=patterns.zigzag, potentials=lambda d, n: patterns.from_middle(n, [1, 0, 0, 1])
    )
    monkeypatch.setitem(CONSTRUCTIONS, ends, known)
    result = ss.solve("ends", 4, 101)
    assert (result.value, result.certificate.to_json()["proof"]["kind"]) == (5100, "potentials")
    assert not ss.verify(result.certificate.to_json() | {"bound": 5099})
    limit = ss.limit("ends", 2, tolerance=0.01).C
    assert limit.lower <= 0.5 <= limit.upper
    while certificates_made:  # after the test, the name is unknown again
        assert ss.verify(certificates_made.pop())
