from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shufflesearch as ss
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
