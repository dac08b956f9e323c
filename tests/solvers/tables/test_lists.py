"""Sparse and unequal tables, against every assignment."""

import multiprocessing
import threading
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from reference import INPUTS
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array, eye_array

import shufflesearch as ss
from shufflesearch.solvers.columns import highs, relaxation
from shufflesearch.solvers.tables import sparse

SHAPES = [(3, 3), (2, 5), (5, 3), (4, 4), (3, 3, 3), (2, 3, 4), (3, 4, 3), (4, 2, 3), (2, 2, 3, 2)]


def assignments(entries, shape, fix, forbid):
    side = shape.index(min(shape))
    ways = [
        [range(n)] if i == side else permutations(range(n), min(shape)) for i, n in enumerate(shape)
    ]
    for rows in product(*ways):
        cells = list(zip(*rows, strict=True))
        stated = {(i + 1, cell[0] + 1, v + 1) for cell in cells for i, v in enumerate(cell)}
        if all(cell in entries for cell in cells) and set(fix) <= stated - set(forbid):
            if not stated & set(forbid):
                yield [entries[cell] for cell in cells]


def drawn(seed):
    random = np.random.default_rng(seed)
    shape = SHAPES[seed % len(SHAPES)]
    costs = random.integers(-3, 4, shape).astype(float)
    if seed % 4 == 1:
        costs = random.normal(size=shape)
    if seed % 4 == 2:
        costs = costs * 1e15 * (random.random(shape) < 0.3) + random.integers(0, 3, shape) / 8
    cells = np.argwhere(random.random(shape) < random.choice([0.4, 0.6, 0.8, 1]))
    entries = {tuple(cell): Fraction(repr(float(costs[tuple(cell)]))) for cell in cells.tolist()}
    constraints = [[], []]
    if seed % 5 < 2 and (len(shape) == 2 or shape[0] == min(shape)):
        for each in constraints:
            for i in random.integers(1, len(shape), random.integers(3)).tolist():
                each.append((i + 1, *(int(random.integers(shape[k])) + 1 for k in (0, i))))
    table = coo_array((costs[tuple(cells.T)], tuple(cells.T)), shape=shape)
    return table, entries, *constraints


@pytest.mark.parametrize("as_if_large", [False, True])
def test_random_lists_match_brute_force(as_if_large, monkeypatch):
    if as_if_large:
        monkeypatch.setattr(relaxation, "_MANY_ITEMS", 0)
        monkeypatch.setattr(sparse.Bipartite, "_is_matrix", False)
    for seed in range(as_if_large * 1000, as_if_large * 1000 + 60):
        table, entries, fix, forbid = drawn(seed)
        least, worst = seed % 3 == 0, seed % 7 < 2
        of_all = (max if least else min) if worst else sum
        values = [of_all(each) for each in assignments(entries, table.shape, fix, forbid)]
        best = (min if least else max)(values, default=None)
        statement = {"tensor": table, "fix": fix, "forbid": forbid}
        statement |= {"minimize": least, "bottleneck": worst}
        result = ss.solve(**statement, workers=1)
        assert (result.value, result.status) == (best, "certified" if values else "infeasible"), (
            seed
        )
        assert ss.verify(result.certificate.to_json()), seed
        assert ss.optima(**statement, count=True).count == values.count(best), seed
        if seed % 12 == 0:  # whole costs, for which CP-SAT's model is exact
            assert ss.solve(**statement, method="cpsat", workers=1).value == best, seed


@pytest.mark.parametrize(
    ("name", "least"), [("triples-150.csv", "11.95681"), ("triples-unequal.csv", "3.56239")]
)
def test_matched_triples(name, least, cli):
    table = ["--tensor", INPUTS / name, "--minimize"]
    result = cli("solve", *table, "--json --certificate proof.json --output best.csv")
    assert (Fraction(result["value"]), result["status"]) == (Fraction(least), "certified")
    assert "valid" in cli("verify proof.json")
    assert cli("evaluate best.csv", *table[:2], "--json")["value"] == result["value"]
    assert cli("certify best.csv", *table, "--json")["optimal"]


@pytest.mark.parametrize("shape", [(600, 40), (3, 30_000), (300, 320), (1100, 1100)])
def test_floats_match_scipy(shape):
    random = np.random.default_rng(0)
    costs = random.normal(size=shape)
    if shape[0] == shape[1]:
        costs[np.abs(np.subtract(*np.indices(shape))) > 3] = np.inf
    cells = np.nonzero(costs < np.inf)
    result = ss.solve(tensor=coo_array((costs[cells], cells)), minimize=True)
    assert float(result.value) == pytest.approx(costs[linear_sum_assignment(costs)].sum(), 1e-12)
    assert ss.verify(result.certificate.to_json()).optimal
    assert len(result.shuffle.permutations[1]) == max(shape)


def test_constraints_on_a_table_too_large_for_a_matrix():
    n = 30_000
    rows, columns = np.tile(np.arange(n), 2), np.r_[np.arange(n), np.arange(n) ^ 1]
    table = coo_array((np.repeat([0, 1], n), (rows, columns)))
    result = ss.solve(tensor=table, minimize=True, fix=[(2, 1, 2)], forbid=[(2, n, n)])
    assert (result.value, result.status) == (4, "certified")
    clash = ss.solve(tensor=table, fix=[(2, 1, 2), (2, 2, 2)])
    assert (clash.status, bool(ss.verify(clash.certificate.to_json()))) == ("infeasible", True)


def test_many_indices_whose_table_no_integer_could_number(saved):
    lines = [
        ",".join([*[f"n{(k + shift) % 50}"] * 11, f"m{k}", str(shift + 1)])
        for k in range(50)
        for shift in (0, 1)
    ]
    result = ss.solve(tensor=saved("\n".join(lines)), layout="long", header=False)
    assert (result.value, ss.verify(result.certificate.to_json()).optimal) == (100, True)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (
            "who,job,cost\nAnn,wash,1\nBob,wash,1\nBob,cook,2\nCyd,cook,1\n"
            "Dan,shop,3\nDan,mow,1\nDan,dust,1\n",
            "Ann, Bob and Cyd have only wash and cook.",
        ),
        (",wash,cook\nAnn,1,2\nBob,NA,NA\n", "Bob has no allowed entry."),
        ("1 NA NA\n2 NA NA\n3 4 5\n", "row 1 and row 2 have only column 1."),
    ],
)
def test_an_infeasible_table_says_why(text, why, saved):
    result = ss.solve(tensor=saved(text))
    assert (result.status, result.notes[-1]) == ("infeasible", why)
    assert ss.verify(result.certificate.to_json())


def test_a_library_that_never_returns_is_stopped_by_the_clock(monkeypatch):
    def endless(*task):
        threading.Event().wait()

    monkeypatch.setattr(sparse, "by_paths", endless)
    monkeypatch.setattr(sparse, "by_flow", endless)
    result = ss.solve(tensor=eye_array(2000) + 2 * eye_array(2000, k=1), time_limit=0.5)
    assert (result.value, result.notes) == (2000, ("Stopped at the time limit.",))
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize(
    "text",
    [
        "%%MatrixMarket matrix coordinate real general\n1000000000 1000000000 1\n1 1 1\n",
        "%%MatrixMarket matrix coordinate real general\n100000 100000 999999999\n1 1 1\n",
        "%%MatrixMarket matrix array real general\n100000 100000\n1\n",
    ],
)
def test_a_huge_announced_size_is_refused(text, saved):
    with pytest.raises(ss.InputError, match="limit"):
        ss.solve(tensor=saved(text))


@pytest.mark.parametrize("seed", range(12))
def test_a_tall_matrix_needs_only_the_best_entries_of_its_short_side(seed):
    random = np.random.default_rng(seed)
    table = random.integers(0, [3, 1000][seed % 2], (60, 6)) + random.integers(0, 9, (60, 1)) / 7
    if seed % 3 == 0:
        table[random.random(table.shape) < 0.3] = np.inf
    table = table.T if seed % 4 < 2 else table
    result = ss.solve(tensor=table, minimize=True)
    assert result.status == "certified"
    assert result.value == pytest.approx(table[linear_sum_assignment(table)].sum())


@pytest.mark.parametrize("offset", [0, 10**15])
def test_the_lp_of_a_long_list_is_solved_once_where_floats_resolve_it(monkeypatch, offset):
    random, n, calls, lp = np.random.default_rng(3), 150, [], highs.lp
    entries = {
        tuple(cell): random.integers(500, 1000) for cell in random.integers(n, size=(900, 3))
    }
    entries |= {(k, (k + 1) % n, k): 1 for k in range(n)}
    entries |= {tuple(np.add(x, n)): 1 + sum(x) % 2 * 9 for x in product((0, 1), repeat=3)}
    table = coo_array((offset + np.array(list(entries.values())), tuple(np.array(list(entries)).T)))
    monkeypatch.setattr(highs, "lp", lambda *arguments: calls.append(1) or lp(*arguments))
    result = ss.solve(tensor=table, minimize=True, workers=1)
    assert (result.status, result.certificate.to_json()["proof"]["kind"]) == ("certified", "parts")
    assert len(calls) == (2 if offset else 1)
