import copy
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import shuffles, value
from sample_trees import GAP, proof

import shufflesearch as ss


@pytest.mark.parametrize("kind", ["pair", "column", "box"])
def test_a_missing_branch_or_a_wrong_leaf_is_rejected(kind):
    nodes = proof(kind)["proof"]["nodes"]
    wrong = [nodes[:k] + nodes[k + 1 :] for k in range(len(nodes))] + [[*nodes, {}], [{}], []]
    # A branching whose two sides are empty leaves claims what the leaf before it had to prove.
    wrong += [[nodes[0], {}, {}]]
    for altered in wrong:
        certificate = copy.deepcopy(proof(kind))
        certificate["proof"]["nodes"] = altered
        assert not ss.verify(certificate)


def test_multipliers_must_be_present_and_not_negative():
    for change in (lambda m: [-1 for _ in m], lambda m: []):
        certificate = copy.deepcopy(proof("count"))
        for node in certificate["proof"]["nodes"]:
            node["multipliers"] = change(node.get("multipliers", []))
        assert "multiplier" in ss.verify(certificate).message


@st.composite
def trees(draw, d, n, multisets, depth=4, counts=0):
    """Any well-formed tree, with potentials of about the size of the weights."""
    small = st.integers(-3, 3)
    row = st.lists(small, min_size=n, max_size=n)
    node = {
        "potentials": [draw(row) for _ in range(1 if multisets else d)],
        "multipliers": [draw(st.integers(0, 4)) for _ in range(counts)],
    }
    kinds = [None, "column", "count", "box", "congruences", "column" if multisets else "pair"]
    kind = draw(st.sampled_from(kinds))
    if not depth or not kind:
        return [node]
    i, v = st.integers(1, d), st.integers(1, n)
    if kind == "congruences":
        node[kind] = [draw(congruences(d, n, multisets))]
        return [node, *draw(trees(d, n, multisets, depth - 1, counts + 1))]
    corner = st.lists(v, min_size=d, max_size=d)
    shapes = {
        "column": corner,
        "pair": st.tuples(i, v, i, v).map(list),
        "count": st.tuples(st.integers(0, 3), st.integers(-1, n)).map(list),
        "box": st.fixed_dictionaries({"from": corner, "to": corner, "most": st.integers(0, n)}),
    }
    node[kind] = draw(shapes[kind])
    side = trees(d, n, multisets, depth - 1, counts + (kind in ("count", "box")))
    return [node, *draw(side), *draw(side)]


@st.composite
def congruences(draw, d, n, multisets):
    """With the residue that is right at the root, and any π."""
    m = draw(st.integers(2, 5))
    row = st.lists(st.integers(0, m - 1), min_size=n, max_size=n)
    numbers = [draw(row) for _ in range(1 if multisets else d)]
    residue = sum(map(sum, numbers)) * (d if multisets else 1) % m
    pi = draw(st.none() | st.lists(st.integers(-1, 3), min_size=m - 1, max_size=m - 1))
    table = {} if pi is None else {"pi": [0, *pi]}
    return {"modulus": m, "numbers": numbers, "residue": residue, **table}


@settings(max_examples=200)
@given(
    st.sampled_from([(2, 2), (2, 3), (3, 2), (3, 3)]), st.booleans(), st.integers(0, 30), st.data()
)
def test_no_tree_proves_a_bound_below_the_optimum(size, multisets, seed, data):
    d, n = size
    text = f"(prod(x) + {seed}*{'max(x)' if multisets else 'x1'}) % 4"

    def f(x):
        return (math.prod(x) + seed * (max(x) if multisets else x[0])) % 4

    worst, best = (pick(shuffles(d, n), key=lambda rows: value(f, rows)) for pick in (min, max))
    certificate = {
        **{"format": 3, "objective": text, "d": d, "n": n, "sense": "max"},
        **{"value": value(f, worst), "permutations": [list(row) for row in worst]},
        "bound": value(f, best) - 1,
        "proof": {
            "kind": "tree",
            "scale": data.draw(st.sampled_from([1, 1, 2, "1/2"])),
            "columns": "multisets" if multisets else "tuples",
            "nodes": data.draw(trees(d, n, multisets)),
        },
    }
    assert not ss.verify(certificate)
    certificate["bound"] = 1000
    verdict = ss.verify(certificate)
    assert verdict or "congruence" in verdict.message


def test_a_real_tree_does_not_survive_a_better_shuffle():
    original = proof("pair")
    rows = np.array(original["permutations"])
    for shift in range(1, 8):
        # Make another shuffle free of cost, and so better than the claimed optimum.
        tensor = np.array(original["tensor"]).reshape(8, 8, 8)
        tensor[rows[0] - 1, np.roll(rows[1], shift) - 1, rows[2] - 1] = 0
        assert (
            "does not rule out" in ss.verify(original | {"tensor": tensor.ravel().tolist()}).message
        )


def test_the_checker_establishes_symmetry_itself():
    assert "multisets only" in ss.verify(proof("column") | {"objective": GAP + " + 0*x1"}).message
    first = proof("column")["permutations"][1][0]
    assert "multisets only" in ss.verify(proof("column") | {"fix": [[2, 1, first]]}).message


def test_numbers_that_would_fill_the_memory_are_refused():
    certificate = ss.solve(lambda x: x[:, 0], 3, 70).certificate.to_json()
    certificate["proof"]["scale"] = 10**3999
    with pytest.raises(ss.InputError, match="bits"):
        ss.verify(certificate)


def test_dropping_a_constraint_from_the_claim_is_rejected():
    certificate = ss.solve("f_max", 2, 4, fix=[(2, 1, 1)]).certificate.to_json()
    assert (certificate["value"], certificate.pop("fix")) == (4, [[2, 1, 1]])
    assert not ss.verify(certificate)
