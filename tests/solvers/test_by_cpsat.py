import pytest
from reference import NAMES, formula

import shufflesearch as ss
from shufflesearch.solvers import constructions


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("d", "n"), [(3, 11), (4, 7), (5, 6)])
def test_cpsat_needs_no_construction(name, d, n, monkeypatch):
    monkeypatch.setattr(constructions, "CONSTRUCTIONS", {})
    result = ss.solve(name, d, n, method="cpsat")
    assert (result.value, result.status) == (formula(name, d, n), "certified")


def test_cpsat_is_given_no_sum_that_it_cannot_hold():
    result = ss.solve("x1^40+x2", 9, 3, method="cpsat", workers=1, time_limit=3)
    assert result.value == 1 + 2**40 + 3**40 + 6


@pytest.mark.parametrize("name", NAMES)
def test_cpsat_takes_its_columns_from_the_graph(name):
    result = ss.solve(name, 6, 13, method="cpsat", workers=1)
    assert (result.value, result.status) == (formula(name, 6, 13), "certified")


@pytest.mark.parametrize(("d", "n"), [(7, 12), (10, 14)])
def test_cpsat_meets_the_bound_where_too_many_columns_tie_to_list(d, n):
    result = ss.solve("g_max", d, n, method="cpsat", workers=1)
    assert (result.value, result.status) == (formula("g_max", d, n), "certified")
