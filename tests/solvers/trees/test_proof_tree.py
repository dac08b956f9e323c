import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, shuffles, value
from sample_trees import GAP, proof, table

import shufflesearch as ss
from shufflesearch.solvers.trees import proof_tree

PUBLISHED_PRODUCTS = {
    3: [1, 6, 18, 44, 89, 162, 271, 428, 642, 930, 1304, 1781, 2377, 3111, 4002],
    4: [1, 8, 33, 96, 231, 484, 915, 1608, 2664, 4208, 6392, 9392],
    5: [1, 12, 60, 214, 600, 1443, 3089],
    6: [1, 16, 108, 472, 1564, 4320],
    7: [1, 24, 198, 1043, 4074],
    8: [1, 32, 360, 2304, 10618],
}


sizes = st.sampled_from([(2, 1), (2, 4), (3, 2), (3, 3), (3, 4), (4, 3)])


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


@settings(max_examples=40)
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


def test_a_stop_in_the_tree_leaves_a_certified_bound(monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(proof_tree.Rounds, "strengthen", stop)
    with pytest.raises(ss.Interrupted) as interrupted:
        ss.solve(tensor=table(0, 4, 12, 10**6), minimize=True)
    result = interrupted.value.result
    assert result.status == "feasible"
    monkeypatch.undo()
    assert (
        result.bound < ss.solve(tensor=table(0, 4, 12, 10**6), minimize=True).value <= result.value
    )
    assert "optimality is not proved" in ss.verify(result.certificate).message


def test_a_tree_too_large_to_save_gives_optimal_but_not_certified(monkeypatch):
    expected = proof("pair")["value"]
    monkeypatch.setattr(proof_tree, "MAX_NODES", 1)
    result = ss.solve(tensor=table(1, 3, 8), minimize=True)
    assert (result.value, result.status) == (expected, "optimal")
