"""Rational expressions in three entries, each with a plain function that computes it."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
from hypothesis import strategies as st
from reference import steps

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
