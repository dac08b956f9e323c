from pathlib import Path

import numpy as np
import pytest
from reference import DEFINITIONS, NAMES

import shufflesearch as ss
from shufflesearch.api.sequence import KINDS
from shufflesearch.cli.sequences import _KINDS
from shufflesearch.files import text
from shufflesearch.files.sequences import read_series
from shufflesearch.sequences import averages


def test_first_terms():
    assert ss.sequence("van-der-corput", 4, base=3) == pytest.approx([1 / 3, 2 / 3, 1 / 9, 4 / 9])
    assert ss.sequence("kronecker", 3) == pytest.approx(np.arange(1, 4) * (5**0.5 + 1) / 2 % 1)
    assert ss.sequence("rotation", 4, d=2).tolist() == [0.25, 0.75, 0.125, 0.625]
    assert ss.sequence("descending", 4, d=2, levels=2).tolist() == [0.375, 0.875, 0.125, 0.625]
    assert tuple(KINDS) == _KINDS


@pytest.mark.parametrize("d", [2, 3, 4, 5])
def test_the_papers_sequences_reach_their_averages(d):
    rotation = ss.sequence("rotation", 100_000, d=d)
    assert ss.average("f_max", rotation, d).average == pytest.approx((d - 1) / d, abs=1e-4)
    assert ss.average("f_sum", rotation, d).average == pytest.approx((d * d - 1) / 3, abs=1e-3)
    result = ss.average("f_min", ss.sequence("descending", 100_000, d=d, levels=5), d)
    # At d = 2 a window is one step, and the loss at the wrap-around is gained back.
    expected = 1 / d - (d - 1) * 4 / (d * d * 25) if d > 2 else 1 / 2
    assert result.average == pytest.approx(expected, abs=1e-4)
    assert result.discrepancy < 1e-3


@pytest.mark.parametrize("name", NAMES)
def test_the_optimal_sequence_approaches_b(name):
    result = ss.average(name, ss.sequence("optimal", 10**6, d=4, objective=name), 4)
    assert result.average == pytest.approx(result.B.lower, rel=0.002)
    assert result.discrepancy < 0.01


@pytest.mark.parametrize("name", NAMES)
def test_streaming_matches_the_definition(name):
    terms = np.random.default_rng(1).random(60)
    expected = np.mean([DEFINITIONS[name](terms[k : k + 4]) for k in range(57)])
    for source in (terms, iter(terms), iter(np.array_split(terms, 25))):
        assert ss.average(name, source, 4).average == pytest.approx(expected)


def test_the_discrepancy_exactly_and_in_bounded_memory(monkeypatch):
    terms = np.random.default_rng(2).random(500)
    expected = max(max((terms <= t).mean() - t, t - (terms < t).mean()) for t in terms)
    assert ss.average("f_max", terms, 2).discrepancy == pytest.approx(expected)
    monkeypatch.setattr(averages, "MAX_SORTED", 200)
    result = ss.average("f_max", iter(np.array_split(terms, 5)), 2)
    assert not result.discrepancy_is_exact
    assert expected <= result.discrepancy <= expected + 2**-22


@pytest.mark.parametrize("piece", [8, 2**20])
@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("0.5\n0.25\n1\n0", None),
        ("My sequence 2\r\nx\r\n5e-1\r\n\r\n# gap\r\n1/4\r\n1\r\n0\r\n".encode("utf-16"), None),
        ("x\n0,5\n0,25\n1\n0\n", None),
        ('Title\n""\nx\n0.5\n0.25\n1\n0', None),
        ("[0.5, 0.25, 1, 0]", None),
        ("[\n 0.5,\n 0.25,\n 1,\n 0\n]", None),
        ("n;X\n1;0,5\n2;0,25\n3;1\n4;0", "x"),
        ("1 0.5\n2 0.25\n3 1\n4 0", 2),
        (",0\n0,0.5\n1,0.25\n2,1\n3,0", None),
        ('day,x\n"Mon",0.5\nTue,0.25\nWed,1\nThu,0', None),
    ],
)
def test_a_sequence_is_read_however_it_was_saved(saved, monkeypatch, content, column, piece):
    monkeypatch.setattr(text, "_PIECE", piece)
    assert np.concatenate(list(read_series(saved(content), column))).tolist() == [0.5, 0.25, 1, 0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0.5\n" * 300_000 + "1.5\n", "", "line 300001: 1.5 is outside"),
        ("x\nabout 0.5\n0.1\n0.2\n0.3", "", "line 2"),
        ("0.5\nnan\n0.1", "", "line 2: 'nan' is not a number"),
        ('0.5\n""\n0.1', "", "line 2: the cell is empty"),
        ("a,b\n0.1,0.2\n0.3,\n0.1,0.2", "--column b", "line 3: the cell is empty"),
        ("0.1 0.2\n0.3\n0.1 0.2", "--column 1", "line 2 has 1 cells"),
        ("a,b\n0.1,0.2\n0.3,0.4", "", "--column: 'a', 'b'"),
        ("a,b\n0.1,0.2\n0.3,0.4", "--column c", "no column 'c'"),
        ("x\n0.5\n0.1", "", "ends at line 3, after 2 terms"),
        ("", "", "no numbers"),
        ("0.5", "--levels 3", "generated sequence"),
    ],
    ids=range(11),
)
def test_a_fault_is_named_with_its_line(cli, saved, content, options, message):
    assert message in cli("average f_max -d 3", saved(content), options, code=2)


def test_a_pipe_a_file_and_a_kind_give_one_average(cli):
    terms = cli("sequence descending -d 3 --levels 4 --length 999")
    piped = cli("average f_min - -d 3 --json", stdin=terms)
    assert piped["read"] == "terms in column 1, from line 1"
    assert piped | {"read": None} == cli(
        "average f_min descending -d 3 --levels 4 --length 999 --json --plot c.svg"
    )
    assert (piped["terms"], piped["limit"]) == (999, "1/3")
    assert "<svg" in Path("c.svg").read_text()
