import numpy as np
import pytest

import shufflesearch as ss


def pareto(d, n):
    return np.tile((0.01 * (1 - np.arange(n)[:, None] / n)) ** -0.5 - 1, d)


def test_many_risks_end_with_a_narrow_checked_gap():
    result = ss.solve("sum(x)", values=pareto(120, 2100), bottleneck=True)
    assert (result.status, result.gap < 1e-5) == ("feasible", True)
    assert result.bound < 2 * (120 * 119 / 0.01) ** 0.5 - 120
    assert ss.verify(result.certificate)
    with pytest.raises(ss.InputError, match="limit of 100"):
        ss.solve("max(x)", values=pareto(120, 2100))


def test_level_sums_are_certified_without_a_column():
    result = ss.solve("sum(x)^2", 10, 500, minimize=True)
    assert (result.value, result.status) == (500 * (5 * 501) ** 2, "certified")


@pytest.mark.parametrize(("d", "n"), [(10, 300), (3, 1001), (4, 2000), (7, 501)])
def test_sums_of_ranks_are_levelled_to_the_last_unit(d, n):
    result = ss.solve("sum(x)^2", d, n, minimize=True)
    assert (result.status, result.value) == ("certified", n * (d * (n + 1) // 2) ** 2)
    assert result.certificate.to_json()["proof"]["kind"] == "convex"
