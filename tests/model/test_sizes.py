import pytest

import shufflesearch as ss
from shufflesearch.errors import LimitError


@pytest.mark.parametrize(
    ("d", "n", "method", "limit"),
    [
        (101, 2, "auto", "100"),
        (2, 20_001, "auto", "20,000"),
        (13, 20_000, "auto", "250,000"),
        (3, 8, "brute", "30,000,000"),
        (100, 2000, "brute", "30,000,000"),
        (6, 3000, "cpsat", "3,000,000"),
        (3, 201, "textbook", "200"),
    ],
)
def test_sizes_past_a_limit_are_refused_by_name(d, n, method, limit):
    with pytest.raises(LimitError, match=limit):
        ss.solve("f_min", d, n, method=method)


def test_the_limit_on_columns_can_be_set(monkeypatch):
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "35")
    assert ss.solve("prod(x)", 3, 5, minimize=True).value == 89
    with pytest.raises(LimitError, match="limit of 35"):
        ss.solve("prod(x)", 3, 6, method="brute")
