"""Expressions made of folds over lists."""

from hypothesis import strategies as st

OF_ENTRY = [
    "{}",
    "{}^2",
    "(2-{})",
    "({}-2)^2",
    "{}%3",
    "1/({}+1)",
    "{}*sum(x)",
    "({}-max(x))^2",
    "max({},2)",
    "1/{}",
]


FOLDS = st.builds(
    lambda fold, template, name: f"{fold}({template.format(name)})",
    st.sampled_from(["sum", "min", "max", "prod"]),
    st.sampled_from(OF_ENTRY),
    st.sampled_from(["x", "pairs", "steps"]),
)


ATOMS = FOLDS | st.sampled_from(
    ["x1", "x2", "x3", "xd", "2", "N", "1/3", "abs(x1-xd)", "min(steps,x2)"]
)


FORMS = [
    "({}+{})",
    "({}-{})",
    "{}*{}",
    "({}/{})",
    "min({},{})",
    "max({},{})",
    "abs({}-{})",
    "({}<{})",
    "({}//{})",
]


TEXTS = st.recursive(
    ATOMS, lambda t: st.builds(str.format, st.sampled_from(FORMS), t, t), max_leaves=4
)
