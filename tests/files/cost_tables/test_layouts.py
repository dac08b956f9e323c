import csv
import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import INPUTS, assignments
from tables import table_of

import shufflesearch as ss
from shufflesearch.model.clock import Clock

MINIMA = {
    "four-by-nine.csv": 15,
    "long-pairs.csv": 19,
    "long-triples.csv": 23,
    "long-named-sparse.csv": 43,
    "three-by-five.txt": 29,
    "four-by-four.csv": 71,
    "unequal-sizes.txt": 14,
    "pandas-matrix.csv": 56,
    "pandas-no-index.csv": 31,
    "r-matrix.csv": 29,
    "matrix.xlsx": 62,
    "inf.txt": 38,
    "blank-cells.csv": 38,
}


@pytest.mark.parametrize("name", MINIMA)
def test_sample_tables_and_their_saved_answers(cli, name):
    table = ["--minimize --tensor", INPUTS / name]
    result = cli("solve", *table, "--json --certificate proof.json --output answer.csv")
    assert (result["value"], result["status"]) == (MINIMA[name], "certified")
    assert result["read"] in cli("solve", *table)
    assert cli("verify proof.json --json")["optimal"]
    assert cli("certify", *table, "answer.csv --json")["optimal"]


@pytest.mark.parametrize(
    ("text", "expected", "flag"),
    [
        ("A = [1 2; 3, Inf];", [[1, 2], [3, None]], ""),
        ("% costs\nA = [5 2 7\n 3 4 ...\n 9];", [[5, 2, 7], [3, 4, 9]], ""),
        ("[[1, 2, 3], [4, null, 6]]", [[1, 2, 3], [4, None, 6]], ""),
        ('a,b\n"$1,234.00",5%\n-$2,($3)', [[1234, Fraction(1, 20)], [-2, -3]], ""),
        ("a;b\n12,00 €;1.000,50 €\n-;NA", [[12, Fraction(2001, 2)], [None, None]], ""),
        (",10,20\n7,1,2\n9,3,4", [[1, 2], [3, 4]], ""),
        (",5,7\n4,,6\n8,9,", [[None, 5, 7], [4, None, 6], [8, 9, None]], "--header"),
        (",a,b,c\nx,5,,\ny,1,2,3\nz,4,5,6", [[5, None, None], [1, 2, 3], [4, 5, 6]], ""),
        ("x,5,,\ny,1,2,3\nz,4,5,6", [[5, None, None], [1, 2, 3], [4, 5, 6]], ""),
        ("worker,1,2\nann,5,6\nbob,7,9", [[5, 6], [7, 9]], "--no-header"),
        ("worker,a,b\n1,5,6\n2,7,9", [[5, 6], [7, 9]], "--labels 0"),
        ("id,a,b\n105,5,6\n17,7,9", [[5, 6], [7, 9]], ""),
        ('"V1" "V2"\n"3" 5 6\n"8" 7 9', [[5, 6], [7, 9]], ""),
        ("Cost matrix\n1 2 3\n2 4 6\n3 6 9", [[1, 2, 3], [2, 4, 6], [3, 6, 9]], ""),
        ("job #1,5,2\njob #2,3,4", [[5, 2], [3, 4]], ""),
        ("2\n5 6\n7 9", [[5, 6], [7, 9]], ""),
        ("2 3\n5 6 1\n7 9 2", [[5, 6, 1], [7, 9, 2]], ""),
        ("N = 4\n" + "1\n" * 64, np.ones((4, 4, 4)).tolist(), ""),
        ("5 6 1 2\n7 9 3 4", [[[5, 6], [1, 2]], [[7, 9], [3, 4]]], "--layout matrix"),
        ("1,1,5\n2,2,9\n1,2,6\n2,1,7", [[5, 6], [7, 9]], "--layout matrix"),
        (",,0\n0,0,5\n0,1,6\n1,1,9", [[5, 6], [None, 9]], ""),
        ("cost,from,to\n5,30,007\n6,30,7\n9,41,7", [[5, 6], [None, 9]], ""),
        ("i,j,cost,note\n1,1,5,ok\n1,2,6,ok\n2,2,9,new", [[5, 6], [None, 9]], ""),
        ("i,j,cost\n1,1,5\n1,2,6\n3,2,9", [[5, 6], [None, 9]], "never 2"),
    ],
)
def test_layouts(saved, text, expected, flag):
    table, warning = table_of(saved(text))
    assert table == expected
    assert flag in warning if flag else not warning


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("5 6 1 2\n7 9 3 4", {"layout": "matrix"}, [[5, 6, 1, 2], [7, 9, 3, 4]]),
        ("1,1,5\n1,2,6\n2,2,9", {"layout": "long"}, [[5, 6], [None, 9]]),
        ("1,2,3\n4", {"layout": "flat"}, [[1, 2], [3, 4]]),
        ("8,5,2\n9,3,4", {"labels": 1}, [[5, 2], [3, 4]]),
        ("7,5\n1,2\n3,4", {"header": True}, [[1, 2], [3, 4]]),
        (",1\n2,3", {"header": False}, [[None, 1], [2, 3]]),
    ],
)
def test_flags_choose_the_reading(saved, text, options, expected):
    assert table_of(saved(text), **options) == (expected, "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,5\n7,8,9", "line 2, column 3"),
        ("1 2 3 4\n4 5 6 7\n7 8 9", "line 3, column 4"),
        (",a,b\nx,1,2\ny,3,4,5\nz,6,7", "line 3 has 4 cells"),
        (",a,b\nx,1,two\ny,3,4", "line 2, column 3: 'two'"),
        ("a,b\n1,2 kg\n3,4 kg", "column 2: '2 kg'"),
        ("1,2\n-inf,4", "line 2, column 1: -inf would beat"),
        ("1,2\n3,1e400", "line 2, column 2: .* 300 digits"),
        ("1,2\n3,1e-400", "line 2, column 2: .* 300 digits"),
        ("i,j,cost\n1,1,5\n1,2,6\n\n1,1,7", r"lines 2 and 5 both give the entry \(1, 1\)"),
        ("1,1,5\n1,2,6\n2,2,9\n2,3,4\n3,1,8\n3,3,2", "--layout matrix or --layout long"),
        (
            "%%MatrixMarket matrix coordinate real general\n3 200001 1\n1 1 1",
            "200,001 indices.*200,000",
        ),
        ("who,job,cost\nann,x,1\nAnn,y,2\nbob,x,3", "'ann' and 'Ann' may be one name"),
        ("who,job,cost\nann,x,about 1\nann,y,2\nbob,x,3", "line 2, column 3: 'about 1'"),
        ("i,j,cost\nNaN,1,1\n1,2,2\n2,1,3", "line 2, column 1: 'NaN' is unlike"),
        ("1,2,3\n,,\n7,8,9", "write NA"),
        (",a,b,Total\nx,1,2,3\ny,3,4,7", "summary"),
        ("who,job,cost,time\na,x,1,2\na,y,3,4\nb,x,5,6\nb,y,7,8", "2 columns of indices"),
        ("1 2 3\n4 5 6\n\n1 2 3\n4 5 7", "-d 3 or --layout matrix"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(saved, text, message):
    with pytest.raises(ss.InputError, match=message):
        table_of(saved(text))


def long_frame(costs, ids, random):
    rows = [(*map(ids, index), x) for index, x in np.ndenumerate(costs) if x == x]
    names = [*"ijkl"[: costs.ndim], "cost"]
    return pd.DataFrame(rows, columns=names).sample(frac=1, random_state=random.integers(99))


def named(costs):
    rows, columns = costs.shape
    return pd.DataFrame(
        costs, [f"Zoë {k}" for k in range(rows)], [f"job {k}" for k in range(columns)]
    )


def by_csv(path, costs):
    with open(path, "w", newline="") as file:
        csv.writer(file, delimiter="\t").writerows(
            [[f"c{k}" for k in range(costs.shape[1])], *costs.tolist()]
        )


def with_size(path, costs):
    size = f"{costs.ndim}\n{' '.join(map(str, costs.shape))}"
    np.savetxt(path, costs.reshape(1, -1).T, header=size, comments="")


MATRICES = {
    "a.csv": lambda path, costs: pd.DataFrame(costs).to_csv(path),
    "b.csv": lambda path, costs: named(costs).to_csv(path, sep=";", decimal=",", encoding="cp1252"),
    "c.csv": lambda path, costs: named(costs).to_csv(
        path, na_rep="NA", quoting=csv.QUOTE_NONNUMERIC
    ),
    "d.tsv": by_csv,
    "e.xlsx": lambda path, costs: named(costs).to_excel(path, startrow=1, startcol=2),
    "f.ods": lambda path, costs: pd.DataFrame(costs).to_excel(path),
}


TENSORS = {
    "g.npy": np.save,
    "h.json": lambda path, costs: path.write_text(json.dumps(costs.tolist())),
    "i.txt": with_size,
}


IDS = [int, lambda k: k + 1, lambda k: 1000 - 7 * k, lambda k: f"name {k}"]


@settings(max_examples=80)
@given(st.lists(st.integers(2, 4), min_size=2, max_size=3), st.integers(0, 10**6), st.data())
def test_random_tables_through_other_programs_match_brute_force(tmp_path, shape, seed, data):
    random = np.random.default_rng(seed)
    costs = random.integers(-20, 99, shape) / random.choice([1, 4])
    costs[random.random(shape) < random.choice([0, 0.3])] = np.nan
    # A long list cannot name an index without an entry, and a last column of blanks has no trace.
    for side, length in enumerate(shape):
        costs[tuple(slice(None) if k == side else 0 for k in range(len(shape)))] = random.integers(
            5, 99, length
        )
    writers = TENSORS | (MATRICES if len(shape) == 2 else {})
    name = data.draw(st.sampled_from([*writers, "long.csv", "long.xlsx", "frame"]))
    source = tmp_path / name
    if name in writers:
        writers[name](source, costs)
    else:
        frame = long_frame(costs, data.draw(st.sampled_from(IDS)), random)
        save = frame.to_csv if name == "long.csv" else frame.to_excel
        source = (
            frame if name == "frame" else save(source, index=data.draw(st.booleans())) or source
        )
    totals = list(assignments(np.where(np.isnan(costs), None, costs)))
    result = ss.solve(tensor=source, minimize=True)
    assert (result.value, result.status) == (
        min(totals, default=None),
        "certified" if totals else "infeasible",
    )
    assert ss.verify(result.certificate)
    counted = ss.optima(tensor=source, minimize=True, count=True).count
    assert counted == totals.count(result.value)


def test_the_time_limit_holds_while_reading(monkeypatch):
    monkeypatch.setattr(Clock, "elapsed", 9)
    with pytest.raises(ss.InputError, match="time limit passed while it was read"):
        ss.solve(tensor=INPUTS / "inf.txt", time_limit=1)
