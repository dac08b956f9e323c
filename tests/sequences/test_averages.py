import numpy as np
import pytest
from reference import DEFINITIONS, NAMES

import shufflesearch as ss
from shufflesearch.sequences import averages


@pytest.mark.parametrize("name", NAMES)
def test_streaming_matches_the_definition(name):
    terms = np.random.default_rng(1).random(60)
    expected = np.mean([DEFINITIONS[name](terms[k : k + 4]) for k in range(57)])
    for source in (terms, iter(terms), iter(np.array_split(terms, 25))):
        assert ss.average(name, source, 4).average == pytest.approx(expected)


def test_the_discrepancy_exactly_and_in_bounded_memory(monkeypatch):
    terms = np.random.default_rng(2).random(500)
    expected = max(max((terms <= t).mean() - t, t - (terms < t).mean()) for t in terms)
    assert ss.average("f_max", terms, 2).discrepancy == pytest.approx(expected)
    monkeypatch.setattr(averages, "MAX_SORTED", 200)
    result = ss.average("f_max", iter(np.array_split(terms, 5)), 2)
    assert not result.discrepancy_is_exact
    assert expected <= result.discrepancy <= expected + 2**-22
