import csv
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, INPUTS, shuffles

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.proofs import Convex, Rejected, Tails
from shufflesearch.exact.floats import Floats
from shufflesearch.solvers.core import search as searching

OBJECTIVES = DEFINITIONS | {
    "sum(x)": sum,
    "prod(x) % 7 + x1/3": lambda x: math.prod(x) % 7 + Fraction(x[0], 3),
}


@settings(max_examples=80)
@given(
    st.sampled_from(list(OBJECTIVES)),
    st.sampled_from([(2, 5), (3, 4), (4, 3)]),
    st.booleans(),
    st.booleans(),
)
def test_the_worst_column_matches_plain_enumeration(text, size, minimize, constrained):
    fix = [(2, 1, 2)] * constrained
    worst, best = (max, min) if minimize else (min, max)
    every = [worst(map(OBJECTIVES[text], zip(*rows, strict=True))) for rows in shuffles(*size, fix)]
    problem = {"bottleneck": True, "minimize": minimize, "fix": fix}
    for method in ("brute", "cpsat", "auto"):
        result = ss.solve(text, *size, method=method, workers=1, **problem)
        assert (result.value, result.proved) == (best(every), True)
    assert ss.verify(result.certificate).optimal
    assert ss.optima(text, *size, count=True, **problem).count == every.count(best(every))


def test_a_proof_for_a_threshold_one_step_too_good_is_rejected():
    result = ss.solve("sum(x)", values=INPUTS / "tails.csv", bottleneck=True)
    assert (result.value, result.status) == (26777, "certified")
    sorted_rows = [list(range(1, result.problem.n + 1))] * 3
    weaker = result.certificate.to_json() | {"permutations": sorted_rows, "value": 17952}
    assert ss.verify(weaker)
    assert not ss.verify(weaker | {"bound": 26776})


def test_built_ins_tables_and_the_other_commands(cli):
    assert ss.solve("f_min", 7, 1000, bottleneck=True).value == 1000 // 7
    result = ss.solve(tensor=[[9, 2, None], [4, 8, 1.5]], bottleneck=True, minimize=True)
    assert (result.value, result.status) == (2, "certified")
    cli("solve f_min -d 3 -n 7 --bottleneck --output best.csv")
    assert cli("evaluate f_min best.csv --bottleneck --json")["value"] == 2
    assert cli("certify f_min best.csv --bottleneck --json")["optimal"]
    assert cli("crosscheck f_min -d 3 -n 4 --bottleneck --json")["agree"]
    assert [
        row["value"] for row in cli("table f_min -d 3 -n 5-6 --bottleneck --jobs 1 --json")["rows"]
    ] == [1, 2]


FUNCTIONS = {
    "sum(x)": sum,
    "sum(x)^2": lambda x: sum(x) ** 2,
    "-abs(sum(x)-9)": lambda x: -abs(sum(x) - 9),
    "prod(x)": math.prod,
    "1/(x1+2*x2+x3^2)": lambda x: 1 / Fraction(x[0] + 2 * x[1] + x[2] ** 2),
    "(sum(x)-20)^3": lambda x: (sum(x) - 20) ** 3,
}


@settings(max_examples=300)
@given(st.sampled_from(list(FUNCTIONS)), st.booleans(), st.booleans(), st.integers(0, 999))
def test_no_bound_for_a_sum_passes_the_optimum(text, bottleneck, minimize, seed):
    random = np.random.default_rng(seed)
    table = np.ceil(random.lognormal(1, 1.5, (4, 3))) / random.choice([1, 4, 7])
    problem = pose(text, values=table, bottleneck=bottleneck, minimize=minimize)
    sign, variables = problem.sign, problem.objective.values.variables
    proof = (
        Tails(tuple(random.multinomial(random.integers(4), [1 / 3] * 3).tolist()))
        if bottleneck
        else Convex()
    )
    try:
        bound = Checker(problem).check_bound(None, proof)
    except Rejected:
        return
    for rows in shuffles(3, 4):
        columns = (
            [v[k - 1] for v, k in zip(variables, column, strict=True)]
            for column in zip(*rows, strict=True)
        )
        assert (min if bottleneck else sum)(
            sign * FUNCTIONS[text](x) for x in columns
        ) <= sign * bound


def pareto(d, n):
    return np.tile((0.01 * (1 - np.arange(n)[:, None] / n)) ** -0.5 - 1, d)


def test_many_risks_end_with_a_narrow_checked_gap():
    result = ss.solve("sum(x)", values=pareto(120, 2100), bottleneck=True)
    assert (result.status, result.gap < 1e-5) == ("feasible", True)
    assert result.bound < 2 * (120 * 119 / 0.01) ** 0.5 - 120
    assert ss.verify(result.certificate)
    with pytest.raises(ss.InputError, match="limit of 100"):
        ss.solve("max(x)", values=pareto(120, 2100))


def test_level_sums_are_certified_without_a_column():
    result = ss.solve("sum(x)^2", 10, 500, minimize=True)
    assert (result.value, result.status) == (500 * (5 * 501) ** 2, "certified")


def test_from_losses_to_the_worst_and_best_value_at_risk(cli, saved):
    losses = saved("a,b\n" + "".join(f"{k},{(7 * k) % 20 * 10}\n" for k in range(20)))
    call = ["solve sum(x) --bottleneck --json --values", losses, "--level"]
    worst = cli(*call, "0.8 --output tail.csv")
    assert (worst["value"], worst["comonotone"], worst["n"]) == (179, 176, 4)
    assert list(csv.reader(Path("tail.csv").read_text().splitlines()))[-1] == ["19", "160"]
    best = cli(*call, "0.8 --minimize")
    assert (best["value"], best["comonotone"], best["n"]) == (150, 165, 16)
    assert "leaves none of the 20 rows" in cli(*call, "0.99", code=2)
    assert "between 0 and 1" in cli(*call, "99", code=2)
    assert "drop the last row" in cli(
        "solve sum(x) --bottleneck --values", saved("a,b\n1,2\ninf,inf"), code=2
    )


def test_many_floats_are_the_decimals_that_they_print_as():
    random = np.random.default_rng(0)
    floats = random.normal(size=30_000) * 10.0 ** random.integers(-9, 17, 30_000)
    floats[:6000] = [float(f"{x:.{k % 17}e}") for k, x in enumerate(floats[:6000])]
    floats[:60] = 2.0 ** np.arange(-20, 40)
    assert Floats(floats).tolist() == [Fraction(repr(x)) for x in floats.tolist()]


def test_a_tail_of_a_hundred_rows_ends_by_itself_unless_time_is_given(monkeypatch):
    monkeypatch.setattr(searching, "_STALL_SECONDS", 0)
    losses = np.random.default_rng(0).lognormal(3, 1, (10_000, 3)).round(2)
    result = ss.solve("sum(x)", values=losses, bottleneck=True, level=0.99)
    assert (result.status, "no longer shrinks" in result.notes[-1]) == ("feasible", True)
    assert 0 < result.gap < 0.01
    assert ss.verify(result.certificate)
    patient = ss.solve(result.problem, time_limit=1)
    assert patient.notes[-1] == "Stopped at the time limit."


@pytest.mark.parametrize(("d", "n"), [(10, 300), (3, 1001), (4, 2000), (7, 501)])
def test_sums_of_ranks_are_levelled_to_the_last_unit(d, n):
    result = ss.solve("sum(x)^2", d, n, minimize=True)
    assert (result.status, result.value) == ("certified", n * (d * (n + 1) // 2) ** 2)
    assert result.certificate.to_json()["proof"]["kind"] == "convex"


def test_the_logarithms_of_a_large_product_wait_for_no_deadline():
    result = ss.solve("prod(x)", 2, 200_000, minimize=True, time_limit=0)
    assert result.status == "feasible"
    assert "summands" not in vars(result.problem.objective.aggregates[200_000])
