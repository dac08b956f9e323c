import copy
import json
from fractions import Fraction
from functools import cache

import pytest
from altering import JUNK, places
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, FIXTURES, NAMES, shuffles, value

import shufflesearch as ss
from shufflesearch.errors import LimitError

SAMPLE = FIXTURES / "format1-potentials.json"


@cache
def genuine(name, method):
    return ss.solve(name, 3, 4, method=method, workers=1).certificate.to_json()


@cache
def extremes(name):
    values = [value(DEFINITIONS[name], rows) for rows in shuffles(3, 4)]
    return min(values), max(values)


@settings(max_examples=600)
@given(st.sampled_from(NAMES), st.sampled_from(["auto", "cpsat"]), st.booleans(), st.data())
def test_no_altered_certificate_proves_a_false_claim(name, method, lie, data):
    altered = copy.deepcopy(genuine(name, method))
    if lie:
        altered.update(permutations=[[1, 2, 3, 4]] * 3, value=0, bound=altered["bound"] - 1)
    for _ in range(data.draw(st.integers(1, 3))):
        *path, last = data.draw(st.sampled_from(list(places(altered))[1:]))
        parent = altered
        for key in path:
            parent = parent[key]
        if data.draw(st.integers(0, 5)):
            parent[last] = copy.deepcopy(data.draw(JUNK))
        else:
            del parent[last]
    try:
        verdict = ss.verify(altered)
    except ss.InputError:
        return
    if verdict:
        least, most = extremes(altered["objective"])
        assert altered["value"] == value(DEFINITIONS[altered["objective"]], altered["permutations"])
        if altered["bound"] is not None:
            bound = Fraction(altered["bound"])
            assert bound >= most if altered["sense"] == "max" else bound <= least


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"value": 16, "bound": 16}, "value is 15"),
        ({"bound": 16}, "prove the bound 15"),
        ({"bound": 14}, "beats the bound"),
        ({"sense": "min"}, "prove the bound"),
        ({"value": 15.0}, "integer"),
        ({"proof": None}, "proof must be"),
        ({"bound": None}, "bound must be"),
        ({"forbid": [[1, 1, 1]]}, "breaks the constraint"),
        ({"optimal": True}, "unknown key"),
        ({"permutations": [[1] * 7] * 3}, "appears 7 times"),
    ],
)
def test_a_rejection_says_why(change, reason):
    verdict = ss.verify(json.loads(SAMPLE.read_text()) | change)
    assert not verdict
    assert reason in verdict.message


def test_a_huge_claimed_size_is_refused():
    with pytest.raises(LimitError, match="20,000"):
        ss.verify(json.loads(SAMPLE.read_text()) | {"n": 10**12})
