import math
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, NAMES, steps

import shufflesearch as ss
from shufflesearch.errors import LimitError
from shufflesearch.model.objectives.base import BUILT_IN
from shufflesearch.model.objectives.expression import Expression

COLUMNS = list(product(range(1, 4), repeat=3))


def values(text):
    return Expression(text, 3).evaluate(np.array(COLUMNS).T - 1, 3).tolist()


# Each strategy draws an expression's text together with a plain function that computes it.
ATOMS = st.sampled_from(
    [(f"x{i + 1}", lambda x, i=i: x[i]) for i in range(3)]
    + [
        (text, lambda x, text=text: Fraction(text))
        for text in ("0", "2", "0.1", "4000000007", "1e19")
    ]
    + [("N", lambda x: 3), ("prod(x)", math.prod), ("max(steps)", lambda x: max(steps(x)))]
)
UNARY = {
    "(-{})": lambda a: -a,
    "abs({})": abs,
    "floor({})": math.floor,
    "ceil({})": math.ceil,
    "({})^2": lambda a: a**2,
    "({})**3": lambda a: a**3,
    "({})^-1": lambda a: 1 / Fraction(a),
}
BINARY = {
    "({}+{})": lambda a, b: a + b,
    "({}-{})": lambda a, b: a - b,
    "({}*{})": lambda a, b: a * b,
    "({}/{})": lambda a, b: Fraction(a) / b,
    "({}//{})": lambda a, b: a // b,
    "({}%{})": lambda a, b: a % b,
    "({}<{})": lambda a, b: int(a < b),
    "({}=={})": lambda a, b: int(a == b),
    "min({},{})": min,
    "max({},{})": max,
}


def applied(forms, *parts):
    def build(form, *drawn):
        text = form.format(*(text for text, _ in drawn))
        return text, lambda x: forms[form](*(f(x) for _, f in drawn))

    return st.builds(build, st.sampled_from(list(forms)), *parts)


TERMS = st.recursive(ATOMS, lambda t: applied(UNARY, t) | applied(BINARY, t, t), max_leaves=7)


@settings(max_examples=500)
@given(TERMS)
def test_arithmetic_is_that_of_python_fractions(term):
    text, f = term
    try:
        expected = [f(x) for x in COLUMNS]
    except ZeroDivisionError:
        with pytest.raises(ss.InputError, match=r"division by zero|digits"):
            values(text)
        return
    try:
        assert values(text) == expected
    except LimitError:
        assert "1e19" in text or "4000000007" in text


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


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("7-2-1", 4),
        ("2*7//4%2", 1),
        ("1<2<2", 0),
        ("0.1+0.2==0.3", 1),
        ("XD − d", -2),
    ],
)
def test_precedence(text, expected):
    assert values(text)[0] == expected


@pytest.mark.parametrize("name", NAMES)
def test_each_built_in_has_its_formula(name):
    assert values(BUILT_IN[name].formula) == [DEFINITIONS[name](x) for x in COLUMNS]


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from(
            [
                *[
                    "x1",
                    "x",
                    "pairs",
                    "sum",
                    "min",
                    "abs",
                    "(",
                    ")",
                    ",",
                    "+",
                    "-",
                    "^",
                    "/",
                    "2",
                    "9",
                    ".",
                    "<",
                    "=",
                    "é",
                ],
                " ",
            ]
        ),
        max_size=9,
    )
)
def test_any_text_has_values_or_is_an_input_error(words):
    try:
        result = values("".join(words))
    except ss.InputError:
        return
    assert len(result) == len(COLUMNS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x1 + * x2", r"character 6: .*\n  x1 \+ \* x2\n       \^"),
        ("2x1", r"write \* to multiply"),
        ("x4", "unknown name 'x4'; use x1..x3"),
        ("__import__('os')", "character 1"),
        ("x + 1", "x is a list"),
        ("sum(x*pairs)", "cannot be combined"),
        ("abs(x1", "expected '\\)', found the end"),
        ("", "found the end"),
        ("9^9^9", "300 digits"),
        ("1e999999", "300 digits"),
        ("(" * 500 + "1" + ")" * 500, "40 levels"),
        ("-" * 500 + "1", "40 levels"),
        ("1+" * 2000 + "1", "2,000 characters"),
        ("1/(x1+x2-2*x3-3)", r"division by zero in the column x = \(2, 3, 1\)"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, message):
    with pytest.raises(ss.InputError, match=message):
        values(text)


def test_lists_combine_with_numbers_and_folds_entry_by_entry():
    assert values("sum((x - sum(x)/d)^2 * max(x, 2)) + prod(steps + min(pairs + x1))") == [
        sum((v - Fraction(sum(x), 3)) ** 2 * max(v, 2) for v in x)
        + math.prod(step + DEFINITIONS["f_min"](x) + x[0] for step in steps(x))
        for x in COLUMNS
    ]
