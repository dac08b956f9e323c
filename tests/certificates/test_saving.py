"""A saved problem means what it meant in memory. A fixture of all tests verifies the files."""

from fractions import Fraction

import numpy as np
import pytest
from reference import INPUTS

import shufflesearch as ss
from shufflesearch.api.verify import certificate_json
from shufflesearch.certificates.format import claim_from_json
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.packing import as_read, pack, unpack

RANDOM = np.random.default_rng(0)
TABLES = {
    "halves": RANDOM.integers(1, 200, (90, 3)) / 2,
    "tens": RANDOM.integers(1, 200, (90, 3)) * 10.0,
    "float32": (RANDOM.integers(1, 200, (90, 3)) / 4).astype(np.float32),
    "short in the tail": np.vstack([RANDOM.random((90, 3)), RANDOM.integers(4, 99, (90, 3)) / 4]),
    "fractions": [
        [Fraction(int(k), 6) for k in 2 * row] for row in RANDOM.integers(1, 50, (90, 3))
    ],
}


def test_halves(cli):
    values = INPUTS / "halves.csv"
    cli("solve prod(x) --bottleneck --time-limit 1 --certificate c.json --values", values)
    assert cli("verify c.json --json")["valid"]


@pytest.mark.parametrize("name", TABLES)
def test_values_are_held_alike_before_and_after(name):
    level = {"level": 0.5} if "tail" in name else {"bottleneck": True}
    result = ss.solve("prod(x)", values=TABLES[name], time_limit=0.3, **level)
    loaded = claim_from_json(certificate_json(result.certificate)).problem
    held = (problem.objective.values.numbers for problem in (result.problem, loaded))
    for before, after in zip(*held, strict=True):
        assert (before.top.tolist(), before.bottom) == (after.top.tolist(), after.bottom)


@pytest.mark.parametrize("bottom", [1, 10, 2**59, 2**61, 10**40])
@pytest.mark.parametrize("tops", [[0, 0], [5, 15], [2**61, 2**62], [10**30, -(10**35)], [1, 7]])
def test_lowest_terms_are_those_of_a_file(tops, bottom):
    held = as_read(Rationals(np.array(tops, object), np.array([bottom], object)))
    read, _ = unpack("values", pack(held))
    assert (held.top.tolist(), held.bottom.tolist()) == (read.top.tolist(), read.bottom.tolist())


@pytest.mark.parametrize("key", ["tensor", "values"])
@pytest.mark.parametrize(
    "numbers",
    [
        [1, 2, 3, 10**400],
        [1, 2, 3, -(10**400)],
        [1, 2, "1/3", 10**400],
        {"int64": "A" * 43 + "=", "denominator": 10**400},
    ],
)
def test_a_number_past_the_limit_on_digits_is_refused(key, numbers):
    if key == "tensor":
        result, table = ss.solve(tensor=[[1, 2], [3, 5]]), numbers
    else:
        result, table = ss.solve("x1*x2", values=[[1, 2], [3, 5], [4, 1], [2, 2]]), [numbers] * 2
    with pytest.raises(LimitError, match="300 digits"):
        ss.verify(result.certificate.to_json() | {key: table})


@pytest.mark.parametrize("text", ["x[1]mod 2", "x1 modπ", "x_{1}mod x_{2}", "2≤x_1", "x1 mod(2)"])
def test_the_saved_name_means_what_was_typed(text):
    objective = ss.solve(text, 2, 3).problem.objective
    assert ss.solve(objective.name, 2, 3).problem.objective.term == objective.term


def test_a_name_that_would_be_too_long_to_read_again_is_refused():
    with pytest.raises(LimitError, match="2,000 characters"):
        ss.solve("+".join(["(x1≤x2)"] * 240), 2, 3)


def test_equal_variables_that_are_held_in_different_types():
    floats = [0.6606115254007318, 0.7676082903346565, 0.815674209009127, 0.9482052553993453]
    values = {
        "a": [Fraction(repr(x)) for x in floats],
        "b": np.array(floats),
        "c": np.array(floats),
    }
    assert ss.verify(ss.solve("sum(sqrt(x))*sum(sqrt(pairs))", values=values).certificate)
