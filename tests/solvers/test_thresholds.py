import math
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, INPUTS, shuffles

import shufflesearch as ss
from shufflesearch.solvers import policy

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


def test_local_search_may_be_the_one_to_close_the_gap(monkeypatch):
    def only_local(search, table, every=policy.of_shuffles):
        return [each for each in every(search, table) if each.name == "local search"]

    monkeypatch.setattr(policy, "of_shuffles", only_local)
    result = ss.solve("sum(pairs^3)%1009", 10, 8, bottleneck=True, tolerance=0.5)
    assert (result.within_tolerance, result.shuffle_by) == (True, "local search")
