import copy
from fractions import Fraction

import pytest
from folding_texts import TEXTS
from hypothesis import given, settings
from hypothesis import strategies as st

import shufflesearch as ss
from shufflesearch.solvers.graphs import sources


@pytest.fixture
def graphs_only(monkeypatch):
    monkeypatch.setattr(sources, "_SHORT_LIST", 0)
    monkeypatch.setattr(sources, "_COLUMNS_AN_ARC", Fraction(1, 9))


@settings(max_examples=40)
@given(TEXTS, st.booleans(), st.sampled_from([{}, {"fix": [(3, 2, 1)]}, {"bottleneck": True}]))
def test_the_graph_search_matches_brute_force(graphs_only, text, minimize, options):
    expected = ss.solve(text, 3, 5, minimize=minimize, method="brute", **options)
    result = ss.solve(text, 3, 5, minimize=minimize, workers=1, **options)
    assert (result.value, result.status) == (
        expected.value,
        expected.status.replace("optimal", "certified"),
    )
    assert ss.verify(result.certificate)


@pytest.mark.parametrize(
    ("text", "d", "n", "optimum"),
    [
        ("sum(steps)+abs(x1-xd)", 7, 30, 3084),
        ("min(pairs)^2", 8, 60, 3180),
        ("sum(steps^2)", 10, 100, 2999700),
        ("min(steps, abs(x1-xd))", 5, 24, 228),
    ],
)
def test_optima_far_past_the_list(text, d, n, optimum):
    result = ss.solve(text, d, n)
    assert (result.value, result.status) == (optimum, "certified")
    certificate = result.certificate.to_json()
    assert (certificate["format"], ss.verify(certificate).optimal) == (2, True)
    altered = copy.deepcopy(certificate)
    altered["proof"]["shortlist"]["potentials"][0][n // 2] += (
        10**4 * Fraction(altered["proof"]["shortlist"]["scale"]).numerator
    )
    try:
        assert not ss.verify(altered)
    except ss.InputError as error:
        assert "limit" in str(error)  # noqa: PT017
