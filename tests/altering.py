"""What a test may put where in a certificate."""

from hypothesis import strategies as st
from reference import NAMES

JUNK = st.integers(-3, 40) | st.sampled_from(
    [None, True, 1.0, "1/2", "1/0", "min", "tuples", "multisets", *NAMES, [], {}, [[]], 10**40]
)


def places(item, path=()):
    yield path
    if isinstance(item, dict | list):
        for key in item if isinstance(item, dict) else range(len(item)):
            yield from places(item[key], (*path, key))
