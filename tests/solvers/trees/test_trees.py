import copy
import math
import multiprocessing
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, shuffles, value

import shufflesearch as ss
from shufflesearch.solvers.heuristics import local
from shufflesearch.solvers.trees import parallel, proof_tree

GAP = "sum((4*pairs-3)^2)"
PUBLISHED_PRODUCTS = {
    3: [1, 6, 18, 44, 89, 162, 271, 428, 642, 930, 1304, 1781, 2377, 3111, 4002],
    4: [1, 8, 33, 96, 231, 484, 915, 1608, 2664, 4208, 6392, 9392],
    5: [1, 12, 60, 214, 600, 1443, 3089],
    6: [1, 16, 108, 472, 1564, 4320],
    7: [1, 24, 198, 1043, 4074],
    8: [1, 32, 360, 2304, 10618],
}

sizes = st.sampled_from([(2, 1), (2, 4), (3, 2), (3, 3), (3, 4), (4, 3)])


def table(seed, d, n, most=100):
    return np.random.default_rng(seed).integers(0, most, (n,) * d)


def entry(tensor):
    return lambda x: tensor[tuple(v - 1 for v in x)]


@st.composite
def constrained(draw):
    d, n = draw(sizes)
    cell = st.tuples(st.integers(1, d), st.integers(1, n), st.integers(1, n))
    later = cell.filter(lambda cell: cell[0] > 1) | cell
    return (
        d,
        n,
        {"fix": draw(st.lists(later, max_size=1)), "forbid": draw(st.lists(later, max_size=2))},
    )


OBJECTIVES = {
    "f_min": DEFINITIONS["f_min"],
    "g_max": DEFINITIONS["g_max"],
    "prod(x) % 7": lambda x: math.prod(x) % 7,
    "x1/xd + 0.1*min(x)": lambda x: Fraction(x[0], x[-1]) + Fraction(min(x), 10),
    "10^30*max(x) + prod(x) % 5": lambda x: 10**30 * max(x) + math.prod(x) % 5,
    "1/(10^40 + x1*xd + sum(x)^3)": lambda x: Fraction(1, 10**40 + x[0] * x[-1] + sum(x) ** 3),
}


@settings(max_examples=80)
@given(st.sampled_from(list(OBJECTIVES)), constrained(), st.booleans())
def test_methods_and_counts_match_plain_enumeration(text, case, minimize):
    d, n, constraints = case
    every = {rows: value(OBJECTIVES[text], rows) for rows in shuffles(d, n, **constraints)}
    best = (min if minimize else max)(every.values(), default=None)
    for method in ("auto", "brute", "cpsat"):
        result = ss.solve(text, d, n, method=method, minimize=minimize, workers=1, **constraints)
        if best is None:
            assert (result.status, result.shuffle) == ("infeasible", None)
            continue
        assert every[tuple(map(tuple, result.shuffle.permutations))] == result.value
        assert result.proved or (method == "cpsat" and result.rounded)
        assert result.value == best or not result.proved
        verdict = ss.verify(result.certificate)
        assert verdict
        assert verdict.optimal or method != "auto"
    expected = [ss.Shuffle(rows) for rows, total in every.items() if total == best]
    assert ss.optima(text, d, n, minimize=minimize, **constraints).shuffles == expected
    assert ss.optima(text, d, n, minimize=minimize, count=True, **constraints).count == len(
        expected
    )


@settings(max_examples=40)
@given(
    st.sampled_from([(3, 5), (3, 6), (4, 4), (5, 3)]),
    st.integers(0, 999),
    st.sampled_from([3, 50, 10**15]),
)
def test_random_tables_match_brute_force(size, seed, most):
    tensor = table(seed, *size, most)
    expected = ss.solve(tensor=tensor, method="brute").value
    result = ss.solve(tensor=tensor)
    assert (result.value, ss.verify(result.certificate).optimal) == (expected, True)


@settings(max_examples=30)
@given(st.sampled_from([(3, 5), (3, 6), (4, 4), (4, 5), (6, 3)]), st.integers(2, 60), st.booleans())
def test_symmetric_objectives_match_brute_force(size, modulus, minimize):
    text = f"(prod(x) + sum(pairs^2)) % {modulus}"
    expected = ss.solve(text, *size, method="brute", minimize=minimize).value
    result = ss.solve(text, *size, minimize=minimize)
    assert (result.value, ss.verify(result.certificate).optimal) == (expected, True)


@pytest.mark.parametrize("d", PUBLISHED_PRODUCTS)
def test_published_least_sums_of_products(d):
    terms = dict(enumerate(PUBLISHED_PRODUCTS[d], 1)) | {3: {30: 53736}, 4: {20: 95120}}.get(d, {})
    results = {n: ss.solve("prod(x)", d, n, minimize=True) for n in terms}
    assert {n: r.value for n, r in results.items() if r.status == "certified"} == terms


def test_published_numbers_of_maximisers(cli):
    counts = [cli(f"optima f_max -d 2 -n {n} --count --json")["count"] for n in range(1, 9)]
    assert counts == [1, 1, 3, 4, 20, 36, 252, 576]


def test_a_count_says_when_it_was_cut_short(cli):
    assert "at least 19: the limit cut" in cli("optima f_max -d 2 -n 5 --limit 19")
    assert cli("optima f_max -d 2 -n 5 --limit 20 --json")["complete"]
    assert not cli("optima f_max -d 3 -n 9 --count --time-limit 0 --json")["complete"]


def test_ties_are_certified_where_the_solver_rounds():
    # By convexity the best columns have the sums 46 and 47, whose mean is forced.
    result = ss.solve("1/sum(x)", 3, 30, minimize=True)
    assert (result.value, result.rounded) == (Fraction(15, 46) + Fraction(15, 47), True)
    certificate = result.certificate.to_json()
    assert ss.verify(certificate).optimal
    worse = {
        "permutations": [list(range(1, 31))] * 3,
        "value": str(sum(Fraction(1, 3 * v) for v in range(1, 31))),
    }
    assert ss.verify(certificate | worse)
    assert not ss.verify(certificate | worse | {"bound": str(result.value + Fraction(1, 10**60))})


def test_a_gap_that_potentials_leave_is_closed_by_a_tree():
    result = ss.solve(GAP, 3, 3, minimize=True)
    assert (result.value, result.status) == (49, "certified")
    assert len(result.certificate.to_json()["proof"]["nodes"]) > 1
    assert ss.solve(GAP, 3, 3, minimize=True, method="cpsat").status == "optimal"


@cache
def proof(kind):
    """A certificate whose tree has a branching of this kind."""
    results = {
        "pair": lambda: ss.solve(tensor=table(1, 3, 8), minimize=True),
        "count": lambda: ss.solve("prod(x)", 8, 15, minimize=True),
        "column": lambda: ss.solve(GAP, 3, 3, minimize=True),
    }
    certificate = results[kind]().certificate.to_json()
    assert any(kind in node for node in certificate["proof"]["nodes"])
    return certificate


@pytest.mark.parametrize("kind", ["pair", "column"])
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
    kind = draw(st.sampled_from([None, "column", "count", "column" if multisets else "pair"]))
    if not depth or not kind:
        return [node]
    i, v = st.integers(1, d), st.integers(1, n)
    shapes = {
        "column": [v] * d,
        "pair": [i, v, i, v],
        "count": [st.integers(0, 3), st.integers(-1, n)],
    }
    node[kind] = [draw(part) for part in shapes[kind]]
    side = trees(d, n, multisets, depth - 1, counts + (kind == "count"))
    return [node, *draw(side), *draw(side)]


@settings(max_examples=400)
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
        **{"format": 1, "objective": text, "d": d, "n": n, "sense": "max"},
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
    assert ss.verify(certificate)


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


def test_a_stop_in_the_tree_leaves_a_certified_bound(monkeypatch):
    def stop(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(proof_tree.Rounds, "improve", stop)
    with pytest.raises(ss.Interrupted) as interrupted:
        ss.solve(tensor=table(0, 4, 12, 10**6), minimize=True)
    result = interrupted.value.result
    assert result.status == "feasible"
    monkeypatch.undo()
    assert (
        result.bound < ss.solve(tensor=table(0, 4, 12, 10**6), minimize=True).value <= result.value
    )
    assert "optimality is not proved" in ss.verify(result.certificate).message


def test_a_tree_shared_among_processes_is_whole_and_leaves_none_behind(monkeypatch):
    tensor = table(0, 4, 12, 10**6)
    alone = ss.solve(tensor=tensor, minimize=True, workers=1)
    pools, start = [], parallel.process_pool
    monkeypatch.setattr(
        parallel, "process_pool", lambda size: pools.append(start(size)) or pools[-1]
    )
    monkeypatch.setattr(parallel, "NODES_ALONE", 5)
    shared = ss.solve(tensor=tensor, minimize=True, workers=2)
    assert (shared.value, ss.verify(shared.certificate).optimal) == (alone.value, True)
    assert (len(pools), multiprocessing.active_children()) == (1, [])


def test_a_tree_too_large_to_save_gives_optimal_but_not_certified(monkeypatch):
    expected = proof("pair")["value"]
    monkeypatch.setattr(proof_tree, "MAX_NODES", 1)
    result = ss.solve(tensor=table(1, 3, 8), minimize=True)
    assert (result.value, result.status) == (expected, "optimal")


def test_constraints_on_a_board_too_large_to_list():
    result = ss.solve("g_sum", 6, 20, fix=[(2, 1, 15)], forbid=[(3, 2, 2)])
    assert (result.value, result.status, result.shuffle.permutations[1][0]) == (
        1000,
        "certified",
        15,
    )


def test_a_constraint_costs_a_large_board_two_columns_at_most(monkeypatch):
    monkeypatch.setattr(local, "solve", lambda search: None)
    result = ss.solve("f_min", 50, 500, fix=[(2, 1, 5)])
    assert result.shuffle.permutations[1][0] == 5
    assert result.bound - 20 <= result.value <= result.bound == 5000


def test_infeasible_constraints_exit_with_one(cli):
    result = cli("solve f_min -d 2 -n 3 --fix 2:1=3 --fix 2:2=3 --json", code=1)
    assert (result["status"], result["value"], result["permutations"]) == ("infeasible", None, None)
