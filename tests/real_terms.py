"""Real functions on the unit square, each with its value by mpmath."""

import mpmath
from hypothesis import strategies as st

FORMS = {
    "sin({})": mpmath.sin,
    "cos(7*{})": lambda a: mpmath.cos(7 * a),
    "exp(-{})": lambda a: mpmath.exp(-a),
    "sqrt(abs({}))": lambda a: mpmath.sqrt(abs(a)),
    "log(1+({})^2)": lambda a: mpmath.log(1 + a**2),
    "abs({})^1.5": lambda a: abs(a) ** mpmath.mpf("1.5"),
    "floor(e*{})": lambda a: mpmath.floor(mpmath.e * a),
    "({}+{})": lambda a, b: a + b,
    "({}-{})": lambda a, b: a - b,
    "({}*{})": lambda a, b: a * b,
    "({}/(1+abs({})))": lambda a, b: a / (1 + abs(b)),
    "(1+abs({}))^sin({})": lambda a, b: (1 + abs(a)) ** mpmath.sin(b),
    "min({},{})": min,
    "max({},{})": max,
}


ATOMS = st.sampled_from(
    [
        ("x1", lambda x: x[0]),
        ("x2", lambda x: x[1]),
        ("pi", lambda x: +mpmath.pi),
        ("0.3", lambda x: mpmath.mpf("0.3")),
    ]
)


def applied(form, a, b):
    parts = (a, b)[: form.count("{}")]
    return f"({form.format(*(text for text, _ in parts))})", lambda x: FORMS[form](
        *(f(x) for _, f in parts)
    )


TERMS = st.recursive(
    ATOMS, lambda t: st.builds(applied, st.sampled_from(list(FORMS)), t, t), max_leaves=8
)
