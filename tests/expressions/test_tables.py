from itertools import product
from random import Random

import numpy as np
import pytest
from grammar import expression

from shufflesearch.api.arguments import pose
from shufflesearch.errors import LimitError
from shufflesearch.expressions import tables


@pytest.mark.parametrize("real", [False, True])
def test_a_table_changes_no_value(real, monkeypatch):
    columns, compared = np.array(list(product(range(4), repeat=3))).T, 0
    for seed in range(80):
        text, answers = expression(Random(seed), 3, real)[0], []
        for worth in (0, 10**9):
            monkeypatch.setattr(tables, "_WORTH", worth)
            try:
                values, allowed = pose(text, 3, 4).objective.partial(columns, 4, 1)
            except LimitError:
                break
            answers.append((allowed.tolist(), values.take(np.flatnonzero(allowed)).tolist()))
        else:
            assert answers[0] == answers[1], text
            compared += 1
    assert compared >= 70
