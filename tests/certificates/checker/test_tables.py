"""Proofs about lists of entries, written by hand."""

from random import Random

import numpy as np
import pytest
from reference import assignments

import shufflesearch as ss

# Of the assignments of this 1 × 2 table, the second is the better.
CLAIM = {
    **{"format": 3, "objective": "tensor", "shape": [1, 2], "d": 2, "n": 2, "sense": "max"},
    **{"entries": {"indices": [[1, 1], [1, 2]], "values": [0, 1]}},
    **{"value": 0, "bound": 0, "permutations": [[1, 2], [1, 2]]},
}
NONE = {"value": None, "bound": None, "permutations": None}


def tree(*nodes):
    return {"proof": {"kind": "tree", "scale": 1, "columns": "entries", "nodes": list(nodes)}}


def test_a_spare_index_cannot_pay_back():
    assert ss.verify(CLAIM | {"bound": 1} | tree({"potentials": [[1], [0, 0]]}))
    assert "≥ 0" in ss.verify(CLAIM | tree({"potentials": [[1], [-1, 0]]})).message
    assert "≥ 0" in ss.verify(CLAIM | tree({"potentials": [[10**30], [-(10**30)] * 2]})).message


def test_a_spare_index_is_in_no_congruence():
    odd = {"modulus": 2, "numbers": [[0], [1, 0]], "residue": 1}
    nodes = {"congruences": [odd]}, {"potentials": [[1], [0, 0]], "multipliers": [1]}
    assert "the number 0" in ss.verify(CLAIM | tree(*nodes)).message


@pytest.mark.parametrize(
    ("claim", "sides", "indices", "cause"),
    [
        (NONE, [2, 1], [1, 2], "need not be used"),
        (NONE, [1, 2], [1, 1, 1], "enough partners"),
        (NONE, [1, 1], [1], "enough partners"),
        (NONE, [1, 2], [], "enough partners"),
        ({}, [1, 2], [1], "only that no shuffle is allowed"),
        ({"bottleneck": True}, [1, 2], [1], "enough partners"),
    ],
)
def test_a_false_crowd_is_rejected(claim, sides, indices, cause):
    proof = {"kind": "crowded", "sides": sides, "indices": indices}
    assert cause in ss.verify(CLAIM | claim | {"proof": proof}).message


@pytest.mark.parametrize(
    "indices", [[[1, 1], [2, 1]], [[1, 1], [1, 1]], [[1, 2], [1, 2]], [[1, 1], [0, 1]], [[1], [1]]]
)
def test_entries_out_of_order_or_off_the_table_are_rejected(indices):
    entries = {"entries": {"indices": indices, "values": [0, 1]}}
    assert not ss.verify(CLAIM | {"bound": 1} | tree({"potentials": [[1], [0, 0]]}) | entries)


def any_tree(random, shape, depth, conditions=0):
    rows = [[random.randint(-2 if n == min(shape) else 0, 3) for _ in range(n)] for n in shape]
    node = {"potentials": rows, "multipliers": [random.randint(0, 3) for _ in range(conditions)]}
    if not depth:
        return [node]
    cell, (i, j) = [random.randint(1, n) for n in shape], random.sample(range(len(shape)), 2)
    branchings = {"column": cell, "pair": [i + 1, cell[i], j + 1, cell[j]], "count": [cell[0], j]}
    kind = random.choice(list(branchings))
    conditions += kind == "count"
    sides = [any_tree(random, shape, random.randrange(depth), conditions) for _ in range(2)]
    return [node | {kind: branchings[kind]}, *sides[0], *sides[1]]


def test_no_tree_over_entries_proves_a_bound_below_the_optimum():
    sharp = 0
    for seed in range(600):
        random = Random(seed)
        shape = random.choice([(1, 2), (2, 3), (3, 2), (1, 2, 2), (2, 2, 3)])
        table = np.random.default_rng(seed).integers(0, 4, shape)
        best, n = int(max(assignments(table))), max(shape)
        claim = {
            **{"format": 3, "objective": "tensor", "tensor": table.ravel().tolist()},
            **{"shape": list(shape), "d": len(shape), "n": n, "sense": "max"},
            "permutations": [list(range(1, n + 1))] * len(shape),
            "value": int(sum(table[(k,) * len(shape)] for k in range(min(shape)))),
            **tree(*any_tree(random, shape, 4)),
        }
        assert not ss.verify(claim | {"bound": best - 1})
        sharp += claim["value"] < best and bool(ss.verify(claim | {"bound": best}))
    assert sharp >= 5
