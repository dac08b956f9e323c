import math

import pytest

from shufflesearch.api.arguments import pose
from shufflesearch.solvers.trees.patience import patience


@pytest.mark.parametrize(
    ("text", "has_boxes"),
    [
        ("(x1^3*7919 + x2^3*104729 + x1*x2*x3*15485863)^2 % 1000003", False),
        ("prod(x)%N", True),
        ("prod(x)%1000003", True),
        ("x1/(x2%1)", True),
        ("sum(pairs^3)", True),
    ],
)
def test_only_a_scrambled_expression_is_searched_like_a_random_table(text, has_boxes):
    assert (patience(pose(text, 3, 27), 1000)[0] < math.inf) == has_boxes
