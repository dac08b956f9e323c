import math
from random import Random

import pytest
from reference import DEFINITIONS, pairs, shuffles, value

import shufflesearch as ss
from shufflesearch.solvers import exact
from shufflesearch.solvers.graphs import sources

SYMMETRIC = {
    "f_min": DEFINITIONS["f_min"],
    "f_sum": DEFINITIONS["f_sum"],
    "prod(x)": math.prod,
    "sum(x)^2%5": lambda x: sum(x) ** 2 % 5,
    "max(x)*min(pairs)": lambda x: max(x) * min(pairs(x)),
}


@pytest.mark.parametrize("on_graphs", [False, True])
def test_random_constraints_match_brute_force(on_graphs, monkeypatch):
    monkeypatch.setattr(exact, "_FEW_TUPLES", 0)
    if on_graphs:
        monkeypatch.setattr(sources, "_SHORT_LIST", 0)
        monkeypatch.setattr(sources, "_COLUMNS_AN_ARC", 0.01)
    pinned = 0
    for seed in range(50):
        random = Random(seed)
        d, n = random.choice([(3, 4), (4, 3)])
        text, least = random.choice(list(SYMMETRIC)), random.random() < 0.5
        fix, forbid = (
            [tuple(random.randint(*span) for span in [(2, d), (1, n), (1, n)]) for _ in range(k)]
            for k in (random.randint(0, 3), random.randint(0, 2))
        )
        totals = [value(SYMMETRIC[text], rows) for rows in shuffles(d, n, fix, forbid)]
        result = ss.solve(text, d, n, minimize=least, fix=fix, forbid=forbid, workers=1)
        assert result.value == (min if least else max)(totals, default=None), seed
        assert result.status == ("certified" if totals else "infeasible")
        certificate = result.certificate.to_json()
        assert ss.verify(certificate)
        proof = certificate["proof"]
        pinned += proof.get("columns") == "pinned" and ("shortlist" in proof) == on_graphs
    assert pinned >= 10


@pytest.mark.parametrize(
    ("name", "d", "n", "fix", "optimum"),
    [
        ("f_min", 5, 27, [(2, 5, 6), (4, 20, 22), (5, 9, 9)], 129),
        ("f_sum", 6, 23, [(3, 4, 5), (6, 17, 16)], 6160),
        ("f_min", 5, 30, [(2, 1, 3), (3, 2, 4)], 168),
    ],
)
def test_pins_where_the_tuples_are_too_many_to_list(name, d, n, fix, optimum):
    certificate = ss.solve(name, d, n, fix=fix, workers=1).certificate.to_json()
    assert (certificate["value"], ss.verify(certificate).optimal) == (optimum, True)


def test_a_pinned_proof_holds_only_for_its_own_pins_and_a_symmetric_objective():
    fix = [(2, 1, 2), (3, 5, 6)]
    certificate = ss.solve("min(pairs)^2", 4, 9, fix=fix).certificate.to_json()
    assert certificate["proof"]["columns"] == "pinned"
    assert "symmetric" in ss.verify(certificate | {"objective": "min(pairs)^2+0*x1"}).message
    rows = certificate["permutations"]
    assert not ss.verify(certificate | {"fix": [[2, 2, rows[1][1]], [3, 3, rows[2][2]]]})


def test_a_forbidden_cell_keeps_the_unconstrained_bound():
    free = ss.solve("sum(pairs^2)", 6, 20)
    cell = (2, 1, free.shuffle.permutations[1][0])
    result = ss.solve("sum(pairs^2)", 6, 20, forbid=[cell])
    assert (result.value, result.status) == (free.value, "certified")
