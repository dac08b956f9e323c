"""Proofs of every kind are accepted by Rocq, and changed ones are not."""

import re
from dataclasses import replace
from fractions import Fraction
from random import Random

import grammar
import numpy as np
import prover
import pytest
import sample_trees
from reference import FIXTURES, NAMES

import shufflesearch as ss
from shufflesearch.api.verify import certificate_json, claim_of
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.format import claim_from_json
from shufflesearch.certificates.proofs import Boxes, Convex, Range, Rounded, Tails
from shufflesearch.solvers.graphs import sources
from shufflesearch.theorems import export
from shufflesearch.theorems.export import theorem_pieces
from shufflesearch.theorems.translation import translated

pytestmark = prover.needed
KINDS = "built in", "disguised", "expression", "remainder", "values", "table", "sparse table"


@pytest.fixture(autouse=True)
def no_general_theorems(monkeypatch):
    """So that the proofs about built-in objectives are translated too."""
    monkeypatch.setattr(export, "has_general_theorem", lambda problem: False)


def random_problem(random, kind):
    d, n = random.choice([(2, 1), (2, 4), (2, 7), (3, 3), (3, 4), (3, 6), (4, 3), (4, 4)])
    numbers, sides = np.random.default_rng(random.randrange(10**6)), [n] * d
    problem = {"objective": grammar.expression(random, d)[0], "d": d, "n": n}
    if kind == "built in":
        problem["objective"] = random.choice(NAMES)
    elif kind == "disguised":
        problem["objective"] = random.choice(["3-min(pairs)/2", "2*sum(steps)+N", "min(x)-max(x)"])
    elif kind == "remainder":
        problem["objective"] = random.choice(["sum(x)%N==0", "prod(x)%N", "(x1*x2-xd)%N"])
    elif kind == "values":
        problem["values"] = numbers.normal(size=(n, d)).round(random.choice([0, 1, 17]))
    elif kind != "expression":
        sides = [n, *(n + random.choice([0, 0, 1, 2]) for _ in range(d - 1))]
        if d == 2:
            random.shuffle(sides)
        costs = (100 * numbers.normal(size=sides)).round(random.choice([-2, 0, 2, 17]))
        if kind == "sparse table":
            costs.ravel()[1:][numbers.random(costs.size - 1) < random.random()] = np.nan
        problem = {"tensor": costs}
    for word in ("fix", "forbid"):
        rows = random.choices(range(d), [1, *[8] * (d - 1)], k=random.choice([0, 0, 0, 1, 2]))
        problem[word] = [
            (i + 1, random.randint(1, sides[0]), random.randint(1, sides[i])) for i in rows
        ]
    return problem | {"minimize": random.random() < 0.5, "bottleneck": random.random() < 0.25}


def test_random_problems_of_every_kind(tmp_path):
    random, texts = Random(0), []
    for kind in KINDS * 8:
        result = ss.solve(**random_problem(random, kind), workers=1)
        texts.append(prover.text_of(result.certificate, tmp_path))
        stated = "infeasible" if result.status == "infeasible" else f"{result.problem.sense}imum_is"
        assert f"Theorem optimum : {stated}" in texts[-1]
    assert prover.in_one_file(tmp_path, texts) == ""


def test_every_branching(tmp_path):
    fix = [(2, 1, 3), (3, 2, 2)]
    results = [
        ss.solve(tensor=sample_trees.table(1, 3, 8), minimize=True),
        ss.solve("prod(x)%N", 3, 7),
        ss.solve("median(pairs)", 3, 7),
        ss.solve("median(pairs)", 5, 5, fix=fix),
        ss.solve("abs(sum(x)-2*max(x))", 3, 13, fix=fix),
    ]
    texts = [prover.text_of(result.certificate, tmp_path) for result in results]
    data = "".join(text.partition(prover.CHECKER_ENDS)[2] for text in texts)
    for step in ("Pair", "Column", "Count (of_weight", "Count (in_box", "Congruence", "tagged"):
        assert step in data
    assert prover.in_one_file(tmp_path, texts) == ""


def test_shortlists(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "_SHORT_LIST", 0)
    monkeypatch.setattr(sources, "_COLUMNS_AN_ARC", 1)
    results = [
        ss.solve("sum(steps^2)/3", 4, 7, forbid=[(2, 1, 7)]),
        ss.solve("min(pairs)^2", 4, 13),
        ss.solve("sum(x)^2", 5, 7, minimize=True, fix=[(2, 1, 1)]),
        ss.solve("sum(1/(steps+1))", 4, 8, minimize=True),
    ]
    assert all(claim_of(result.certificate).proof.shortlist for result in results)
    texts = [prover.text_of(result.certificate, tmp_path) for result in results]
    assert prover.in_one_file(tmp_path, texts) == ""


def test_tables_in_parts(tmp_path):
    random, texts = np.random.default_rng(0), []
    for _ in range(6):
        table, corner = np.full((20, 30, 30), np.nan), np.zeros(3, int)
        for _ in range(4):
            shape = 5 + np.array([0, *random.choice([0, 0, 1], 2)])
            table[tuple(map(slice, corner, corner + shape))] = random.integers(-99, 99, shape)
            corner += shape
        result = ss.solve(tensor=table, minimize=bool(random.integers(2)))
        texts.append(prover.text_of(result.certificate, tmp_path))
    assert any(":= Parts " in text for text in texts)
    assert prover.in_one_file(tmp_path, texts) == ""


def test_a_bound_without_columns_gives_way_to_a_tree(tmp_path):
    values = np.random.default_rng(0).lognormal(size=(6, 3)).round(2)
    cases = [
        (ss.solve("sum(x)^2", 3, 7, minimize=True), Convex()),
        (ss.solve("sum(x)^2", values=values, minimize=True), Convex()),
        (ss.solve("sum(x)", values=values, bottleneck=True), Tails((1, 1, 1))),
        (ss.solve("sum(pairs^3)", 3, 6), Rounded(Range())),
        (ss.solve("x1*x2", 2, 3), Boxes((np.arange(1.0, 4),), (np.array([0.5, 2, 4.5]),), 0.125)),
    ]
    texts = []
    for result, proof in cases:
        bound = Checker(result.problem).check_bound(None, proof)
        claim = replace(claim_of(result.certificate), bound=bound, proof=proof)
        texts.append(prover.text_of(ss.Certificate(claim), tmp_path))
        ends = re.search(r"Theorem optimum : \w+ ([\d. ]+)", texts[-1])[1].rstrip(". ").split()
        assert list(map(Fraction, ends)) == pytest.approx(sorted({claim.value, bound}), rel=1e-15)
    assert prover.in_one_file(tmp_path, texts) == ""


def test_the_certificates_of_every_release(tmp_path):
    texts, refused = [], []
    for path in sorted(FIXTURES.glob("format*.json")):
        data = certificate_json(path)
        if "n" in data and data["n"] ** data["d"] < 50_000:
            try:
                texts.append(prover.text_of(ss.Certificate(claim_from_json(data)), tmp_path))
            except ss.InputError:
                refused.append(path.stem)
    assert refused == ["format2-open-real"]
    assert prover.in_one_file(tmp_path, texts) == ""


def test_changed_theorems_are_rejected(tmp_path):
    table = sample_trees.table(1, 3, 8)
    results = [
        ss.solve("min(pairs)", 3, 7),
        ss.solve("prod(x)", 3, 6, minimize=True),
        ss.solve("sum(x)%N==0", 3, 6),
        ss.solve("x1/x2+x3", 3, 5, bottleneck=True),
        ss.solve(tensor=table, minimize=True),
    ]
    changed = []
    for result in results:
        claim, text = claim_of(result.certificate), prover.text_of(result.certificate, tmp_path)
        steps, worse = translated(claim), claim.value - claim.problem.sign * Fraction(1, 7)
        for ends in ({"value": worse}, {"bound": worse, "value": worse}):
            changed.append("".join(theorem_pieces(replace(claim, **ends), steps)))
        potential = r"((?:placed \w+|from_one) \(numbers \[0x)\d+(?=[AB])"
        changed.append(re.sub(potential, r"\g<1>999999999999999999999999", text))
    for whole, old, new in [
        (prover.text_of(results[0].certificate, tmp_path), ":= min (pairs x)", ":= sum (pairs x)"),
        (prover.text_of(results[1].certificate, tmp_path), ":= prod x", ":= prod (tl x)"),
        (text, f"run [1; 1]%Z 1 [{table[0, 0, 0]};", "run [1; 1]%Z 1 [-1000;"),
    ]:
        assert old in whole
        changed.append(whole.replace(old, new))
    assert prover.in_one_file(tmp_path, rejected=changed) == ""


def test_a_worse_shuffle_is_not_optimal_and_a_possible_one_not_infeasible(tmp_path):
    claim = claim_of(ss.solve("prod(x)", 3, 5, minimize=True).certificate)
    identity = ss.Shuffle([[1, 2, 3, 4, 5]] * 3)
    worse = replace(claim, shuffle=identity, value=225, bound=225)
    impossible = ss.solve("f_max", 2, 2, forbid=[(2, 1, 1), (2, 1, 2)]).certificate
    rejected = [
        "".join(theorem_pieces(worse, translated(claim))),
        prover.text_of(impossible, tmp_path).replace("forbids 2 1 1", "forbids 2 2 1"),
    ]
    assert prover.in_one_file(tmp_path, rejected=rejected) == ""


def test_held_tails_and_thresholds_become_trees(tmp_path):
    values = np.random.default_rng(0).integers(0, 12, (50, 3)) ** 2
    alike = np.c_[np.arange(48) ** 6 // 10**6 + 50 * np.arange(48)] + [0, 1, 2]
    results = [
        ss.solve("sum(x)>=250", values=values),
        ss.solve("sum(x)>=90", values=values, minimize=True),
        ss.solve("sum(x)", values=alike, bottleneck=True, minimize=True),
    ]
    proofs = [result.certificate.to_json()["proof"] for result in results]
    assert [proof["kind"] for proof in proofs] == ["threshold", "threshold", "tails"]
    assert "held" in proofs[2]
    texts = [prover.text_of(result.certificate, tmp_path) for result in results]
    assert prover.in_one_file(tmp_path, texts) == ""
