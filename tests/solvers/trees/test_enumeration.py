import pytest

import shufflesearch as ss
from shufflesearch.solvers.graphs import sources


@pytest.mark.parametrize("text", ["sum(steps^2)+x1*xd", "min(pairs)^2+max(x)"])
def test_optima_are_counted_on_the_graph(text, monkeypatch):
    expected = ss.optima(text, 4, 6, count=True).count
    monkeypatch.setattr(sources, "max_columns", lambda: 1000)
    monkeypatch.setattr(sources, "max_arcs", lambda: 3000)
    assert ss.optima(text, 4, 6, count=True).count == expected


def test_published_numbers_of_maximisers(cli):
    counts = [cli(f"optima f_max -d 2 -n {n} --count --json")["count"] for n in range(1, 9)]
    assert counts == [1, 1, 3, 4, 20, 36, 252, 576]


def test_a_count_says_when_it_was_cut_short(cli):
    assert "at least 19: the limit cut" in cli("optima f_max -d 2 -n 5 --limit 19")
    assert cli("optima f_max -d 2 -n 5 --limit 20 --json")["complete"]
    assert not cli("optima f_max -d 3 -n 9 --count --time-limit 0 --json")["complete"]
