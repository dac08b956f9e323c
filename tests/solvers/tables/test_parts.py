import copy
from functools import cache

import numpy as np
import pytest
from sample_trees import table
from scipy.sparse import coo_array

import shufflesearch as ss

SIZE, COUNT = 8, 12


@cache
def certificate():
    """Of blocks along the diagonal, several of which need a tree."""
    cells = np.indices((SIZE,) * 3).reshape(3, -1)
    costs = np.concatenate([table(seed, 3, SIZE).ravel() for seed in range(COUNT)])
    every = np.hstack([cells + SIZE * k for k in range(COUNT)])
    return ss.solve(tensor=coo_array((costs, tuple(every))), minimize=True).certificate.to_json()


def test_the_optimum_is_the_sum_of_those_of_the_parts():
    each = [ss.solve(tensor=table(seed, 3, SIZE), minimize=True).value for seed in range(COUNT)]
    assert (certificate()["value"], certificate()["proof"]["kind"]) == (sum(each), "parts")
    assert ss.verify(certificate()).optimal


def moved_bound(proof):
    proof["parts"][0]["bound"] += 1
    proof["parts"][1]["bound"] -= 1


def moved_index(proof):
    proof["numbers"][0] = proof["numbers"][0] % len(proof["parts"]) + 1


@pytest.mark.parametrize(
    "change",
    [
        moved_bound,
        moved_index,
        lambda proof: proof["parts"].pop(),
        lambda proof: proof["parts"].append(proof["parts"][0]),
        lambda proof: proof["numbers"].pop(),
    ],
)
def test_a_changed_part_is_rejected(change):
    changed = copy.deepcopy(certificate())
    change(changed["proof"])
    assert not ss.verify(changed)
