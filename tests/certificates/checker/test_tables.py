"""Proofs about lists of entries, written by hand."""

import pytest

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
