import copy
import json
import subprocess
import sys
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from altering import JUNK, places
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DEFINITIONS, FIXTURES, NAMES, formula, shuffles, value

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.proofs import Potentials
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import integers

SAMPLE = FIXTURES / "format1-potentials.json"


@settings(max_examples=400)
@given(st.sampled_from(NAMES), st.integers(2, 4), st.integers(1, 7), st.data())
def test_the_bound_is_that_of_the_definition_and_never_below_the_optimum(name, d, n, data):
    size = data.draw(st.sampled_from([3, 30, 2**58, 2**63, 10**30]))
    scale = data.draw(st.integers(1, size))
    height = 1 if name.startswith("f") else data.draw(st.sampled_from([1, d]))
    row = st.lists(st.integers(-size, size), min_size=n, max_size=n)
    rows = data.draw(st.lists(row, min_size=height, max_size=height))
    u = rows * (d // height)
    excess = max(
        scale * DEFINITIONS[name](x) - sum(u[i][v] for i, v in enumerate(x))
        for x in product(range(n), repeat=d)
    )
    bound = Checker(pose(name, d, n)).bound_from(Potentials(scale, integers(rows)))
    assert bound == (sum(map(sum, u)) + n * excess) // scale >= formula(name, d, n)
    assert (
        Checker(pose(name, d, n, minimize=True)).bound_from(Potentials(scale, integers(rows))) <= 0
    )


@cache
def genuine(name, method):
    return ss.solve(name, 3, 4, method=method, workers=1).certificate.to_json()


@cache
def extremes(name):
    values = [value(DEFINITIONS[name], rows) for rows in shuffles(3, 4)]
    return min(values), max(values)


@settings(max_examples=600)
@given(st.sampled_from(NAMES), st.sampled_from(["auto", "cpsat"]), st.booleans(), st.data())
def test_no_altered_certificate_proves_a_false_claim(name, method, lie, data):
    altered = copy.deepcopy(genuine(name, method))
    if lie:
        altered.update(permutations=[[1, 2, 3, 4]] * 3, value=0, bound=altered["bound"] - 1)
    for _ in range(data.draw(st.integers(1, 3))):
        *path, last = data.draw(st.sampled_from(list(places(altered))[1:]))
        parent = altered
        for key in path:
            parent = parent[key]
        if data.draw(st.integers(0, 5)):
            parent[last] = copy.deepcopy(data.draw(JUNK))
        else:
            del parent[last]
    try:
        verdict = ss.verify(altered)
    except ss.InputError:
        return
    if verdict:
        least, most = extremes(altered["objective"])
        assert altered["value"] == value(DEFINITIONS[altered["objective"]], altered["permutations"])
        if altered["bound"] is not None:
            bound = Fraction(altered["bound"])
            assert bound >= most if altered["sense"] == "max" else bound <= least


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"value": 16, "bound": 16}, "value is 15"),
        ({"bound": 16}, "prove the bound 15"),
        ({"bound": 14}, "beats the bound"),
        ({"sense": "min"}, "prove the bound"),
        ({"value": 15.0}, "integer"),
        ({"proof": None}, "proof must be"),
        ({"bound": None}, "bound must be"),
        ({"forbid": [[1, 1, 1]]}, "breaks the constraint"),
        ({"optimal": True}, "unknown key"),
        ({"permutations": [[1] * 7] * 3}, "appears 7 times"),
    ],
)
def test_a_rejection_says_why(change, reason):
    verdict = ss.verify(json.loads(SAMPLE.read_text()) | change)
    assert not verdict
    assert reason in verdict.message


def test_every_truncation_is_refused(saved):
    text = SAMPLE.read_text().rstrip()
    for length in range(len(text)):
        with pytest.raises(ss.InputError):
            ss.verify(saved(text[:length]))


@pytest.mark.parametrize(
    "text", ["[" * 100_000, '{"format": 1, "format": 1}', '{"format": 4}', "[1]", "1" * 5000]
)
def test_other_json_is_refused(saved, text):
    with pytest.raises(ss.InputError):
        ss.verify(saved(text))


def test_a_huge_claimed_size_is_refused():
    with pytest.raises(LimitError, match="20,000"):
        ss.verify(json.loads(SAMPLE.read_text()) | {"n": 10**12})


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("format*.json")), ids=lambda path: path.name)
def test_released_formats_verify_where_no_solver_can_be_imported(path):
    script = (
        "import sys\n"
        "for name in 'ortools scipy networkx shufflesearch.solvers'.split():\n"
        "    sys.modules[name] = None\n"
        "from shufflesearch.cli import main\n"
        "main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, "verify", path, "--json"], capture_output=True
    )
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout)["optimal"] == ("open" not in path.name)
