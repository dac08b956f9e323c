from fractions import Fraction

import numpy as np
import pytest
from reference import INPUTS
from scipy import io, sparse
from tables import table_of

import shufflesearch as ss

BANNER = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    ("name", "least"), [("symmetric.mtx", 10), ("general.mtx", 120), ("size-then-triples.txt", 287)]
)
@pytest.mark.parametrize("flag", ["", "--layout long"])
def test_the_samples(cli, name, least, flag):
    result = cli("solve --minimize --json --tensor", INPUTS / name, flag)
    assert (result["value"], result["status"], result["notes"]) == (least, "certified", [])


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("unit", [1, 0.25])
def test_what_scipy_writes(tmp_path, symmetry, dense, unit):
    random = np.random.default_rng(0)
    costs = random.integers(1, 9, (5, 5)) * (random.random((5, 5)) < 0.6) * unit
    costs = {"general": costs[:3], "symmetric": costs + costs.T}.get(symmetry, costs - costs.T)
    io.mmwrite(tmp_path / "a.mtx", costs if dense else sparse.coo_array(costs), symmetry=symmetry)
    expected = costs if dense else np.where(costs == 0, None, costs)
    assert table_of(tmp_path / "a.mtx") == (expected.tolist(), "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BANNER + "coordinate pattern symmetric\n2 2 2\n2 1\n1 1", [[1, 1], [1, None]]),
        (BANNER + "coordinate real general\n1 2 2\n1 1 0\n1 2 1,5", [[0, Fraction(3, 2)]]),
        (BANNER + f"array integer general\n1 2\n{2**70}\ninf", [[2**70, None]]),
        (
            BANNER + "array real general\n1 1\n0.10000000000000001",
            [[Fraction("0.10000000000000001")]],
        ),
        ("% saved\n\n%%matrixmarket MATRIX array real general\n2 1\n3\n4", [[3], [4]]),
        ("%% Costs of a MATLAB section\n1 2\n3 4", [[1, 2], [3, 4]]),
        ("3\n0 0 7\n1 2 5", [[7, None, None], [None, None, 5], [None] * 3]),
        ("2 4\n1 1 7\n2 3 5", [[7, None, None, None], [None, None, 5, None]]),
        ("2 4\n1 1 7\n1 2 1\n2 2 5\n2 1 40", [[7, 1], [40, 5]]),
        ("2\n1 1 1 7\n2 1 2 5\n2 2 2 4", [[[7, None], [None, None]], [[None, 5], [None, 4]]]),
        (
            "3\n" + "".join(f"{k // 3 + 1} {k % 3 + 1} {k}\n" for k in range(9)),
            [[0, 1, 2], [3, 4, 5], [6, 7, 8]],
        ),
    ],
    ids=range(11),
)
def test_other_spellings(saved, text, expected):
    assert table_of(saved(text))[0] == expected


@pytest.mark.parametrize("options", [{}, {"layout": "long"}])
def test_matrix_market_that_has_lost_its_banner(saved, options):
    text = (INPUTS / "general.mtx").read_text().partition("\n")[2]
    table, warning = table_of(saved(text), **options)
    assert (table, "read as a size" in warning) == (table_of(INPUTS / "general.mtx")[0], True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BANNER + "coordinate complex general\n1 1 1\n1 1 2 3", "no real matrix"),
        ("%%MatrixMarket tensor coordinate real general\n1 1 1 1\n1 1 1 2", "no real matrix"),
        ("%%SparseTensor v2\n1 2\n3 4", "announces a format"),
        (
            BANNER + "coordinate real general\n2 2 3\n1 1 5\n2 2 6",
            "announces 3 entries, but it has 2",
        ),
        (BANNER + "coordinate real general\n2 2 2\n1 1 5\n0 2 6", "line 4 is off the 2 × 2"),
        (BANNER + "coordinate real general\n2 2 2\n1 1 5\n2 2 6x", "line 4, column 3"),
        (BANNER + "coordinate real symmetric\n2 2 2\n1 2 5\n2 1 6", "lines 3 and 4 both give"),
        (BANNER + "array real symmetric\n2 3\n1\n2\n3", "square"),
        (BANNER + "coordinate real general\n999999999 999999999 1\n1 1 5", "limit"),
        (BANNER + "coordinate real general", "a line with its size"),
    ],
    ids=range(10),
)
def test_refusals(saved, text, message):
    with pytest.raises(ss.InputError, match=message):
        table_of(saved(text))


@pytest.mark.parametrize(
    "command", ["solve sum(x) --values", "evaluate f_min", "average f_min -d 2", "shuffle --ranks"]
)
def test_no_other_reader_skips_a_banner(cli, command):
    assert "announces a format" in cli(command, INPUTS / "general.mtx", code=2)


def test_tabs_below_a_size_line_with_spaces(cli):
    assert cli("solve --minimize --json --tensor", INPUTS / "tabs.mtx")["value"] == 45


@pytest.mark.parametrize("seed", range(30))
def test_any_white_space_in_any_line_of_matrix_market(saved, seed):
    random = np.random.default_rng(seed)
    costs = random.integers(1, 99, (4, 4)) / 2
    entries = [f"{i + 1} {j + 1} {cost}" for (i, j), cost in np.ndenumerate(costs)]
    lines = [BANNER + "coordinate real general", "% a comment", "4 4 16", *entries]
    if seed % 3 == 0:
        lines = [BANNER + "array real general", "4 4", *map(str, costs.T.ravel())]
    gaps = [" ", "\t", "\t", "\t\t", " \t ", "   ", "\f"]

    def respaced(line):
        start, end = random.choice(["", "", *gaps], 2)
        return start + line.replace(" ", random.choice(gaps)) + end

    assert table_of(saved("\n".join(map(respaced, lines)))) == (costs.tolist(), "")
