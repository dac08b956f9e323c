from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rational_terms import COLUMNS, TERMS, values

import shufflesearch as ss
from shufflesearch.model.objectives.expression import Expression


@settings(max_examples=300)
@given(TERMS, st.sampled_from(["+", "*", "-", "/", "<", "==", "//"]), st.sampled_from([2, 3, 6]))
def test_symmetry_is_claimed_only_where_it_holds(term, sign, copies):
    orders = {
        2: ["123", "213"],
        3: ["123", "231", "312"],
        6: ["".join(p) for p in permutations("123")],
    }
    template = term[0].replace("x1", "x{0}").replace("x2", "x{1}").replace("x3", "x{2}")
    text = sign.join(f"({template.format(*order)})" for order in orders[copies])
    if copies == 6 and sign in "+*" and "steps" not in text:
        assert Expression(text, 3).symmetric
    if Expression(text, 3).symmetric:
        try:
            table = dict(zip(COLUMNS, values(text), strict=True))
        except ss.InputError:
            return
        assert all(table[x] == table[tuple(sorted(x))] for x in COLUMNS)


@pytest.mark.parametrize(
    ("text", "symmetric"),
    [
        ("x1*x2*x3", True),
        ("abs(x1-x2)+abs(x2-x3)+abs(x1-x3)", True),
        ("sum((4*pairs-3)^2)", True),
        ("(x1-x2)^2+(x3-x2)^2+(x1-x3)^2", True),
        ("(x1-x2)^3+(x2-x3)^3+(x3-x1)^3", False),
        ("x1*x2/x3", False),
        ("sum(x*x1)", False),
        ("sum(steps)", False),
        ("x1<x2<x3", False),
    ],
)
def test_symmetry_of_common_forms(text, symmetric):
    assert Expression(text, 3).symmetric == symmetric
