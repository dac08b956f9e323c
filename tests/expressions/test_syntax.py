from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.model.objectives.expression import Expression

COLUMNS = list(product(range(1, 4), repeat=3))


def values(text):
    return Expression(text, 3).evaluate(np.array(COLUMNS).T - 1, 3).tolist()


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


def test_lists_and_single_values_pool_except_inside_a_fold():
    shuffle = [[1, 2, 3], [3, 1, 2], [1, 3, 2]]
    assert ss.evaluate("min(steps, abs(x1-xd))", shuffle).columns == [0, 1, 0]
    assert ss.evaluate("sum(x, pairs, 1)", shuffle).columns == [10, 11, 10]
    assert ss.evaluate("sum(max(x, 2))", shuffle).columns == [7, 7, 7]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x1 and x2", 1),
        ("x3 or x1<0 and x2<0", 0),
        ("not x1>x2 or 1/x3", None),
        ("x3!=0 and 1/x3>1", 0),
        ("x3==0 or 1/x3", 1),
        ("NOT not x1", 1),
        ("x1 and mod(x1,2)", 1),
        ("if(x3, 1/x3, x2)", 2),
        ("if(1/x3, 1, 1)", None),
        ("sum(if(x>0, 1/x, 0))", Fraction(9, 14)),
        ("if(x3>0, 1/log(x3+1), 5)", 5),
        ("isprime(x1)+isprime(x2)+isprime(x3)+isprime(x1/2)+isprime(-x1)", 2),
        ("isprime(2^61-1)", 1),
        ("factorial(x1)+factorial(x3)", 5041),
        ("factorial(x3-1)", None),
        ("factorial(x1/2)", None),
        ("binomial(x1,x2)+binomial(x2,x1)+binomial(x1,-1)", 21),
        ("binomial(-x2,3)", -4),
        ("binomial(10^100,10^100-1)", 10**100),
        ("xor(x1,x2)+xor(x)+xor(x,-1)", 4),
        ("xor(x1/2)", None),
        ("xor(2^70,2^70+x1)", 7),
        ("var(x)", Fraction(26, 3)),
        (" or ".join(["x3"] * 300), 0),
    ],
    ids=lambda each: str(each)[:30],
)
def test_logic_and_whole_numbers(text, expected):
    objective = pose(text, values=[[7, 2, 0]]).objective
    values, allowed = objective.partial(np.zeros((3, 1), int), 1, 1)
    assert (values.total() if allowed.all() else None) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("isprim(x1)", "unknown function 'isprim'; did you mean isprime?"),
        ("zeta(x1)", "unknown function 'zeta'; choose from abs, binomial,"),
        ("x1 xor x2", r"write xor\(a, b\)"),
        ("x1 if x2 else 0", r"write if\(condition"),
        ("x1>1 && x2>1", "write and"),
        ("x1!", "factorial"),
        ("x1 + not x2", "brackets may be missing"),
        ("if(x1, 2)", "three arguments"),
        ("factorial(100*x1)", "300 digits"),
        ("factorial(10^50*x1)", "300 digits"),
        ("binomial(10^9, 10^8*x1)", "300 digits"),
        ("isprime(2^64+x1)", r"below 2\^64"),
        ("isprime(sqrt(x1))", "takes only rational numbers"),
    ],
)
def test_a_misused_word_is_refused_with_the_cause(text, message):
    with pytest.raises(ss.InputError, match=message):
        ss.solve(text, 2, 3)


@pytest.mark.parametrize("text", ["isprime(x1)", "factorial(x2)", "binomial(x1,2)", "xor(x)"])
def test_functions_of_whole_numbers_have_no_limit_but_a_first_bound(text):
    with pytest.raises(ss.InputError, match=r"no meaning .* as in limit"):
        ss.limit(text, 2)
    first, best = ss.solve(text, 3, 5, work_limit=0), ss.solve(text, 3, 5)
    assert first.bound >= best.value
    assert (best.status, best.certificate.to_json()["format"]) == ("certified", 4)


def test_a_limit_converges_across_a_branch():
    bracket = ss.limit("if(x1<x2, x2-x1, x1-x2)*binomial(d,2)", 2, tolerance=0.01, work_limit=5).C
    assert 0.49 <= bracket.lower <= 0.5 <= bracket.upper <= 0.51
