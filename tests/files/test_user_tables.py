import csv
import io
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.files.values import read_values


def read_tensor(path, d, n):
    return pose(None, d, n, tensor=path).objective


TENSOR = (np.arange(27) * 7 % 11).reshape(3, 3, 3)
FLAT = TENSOR.ravel().tolist()
LINES = "\n".join(map(str, FLAT))


def npy(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


TENSORS = {
    "npy": npy(TENSOR),
    "npy, Fortran order, floats": npy(np.asfortranarray(TENSOR, dtype=np.float32)),
    "JSON": json.dumps(TENSOR.tolist()),
    "printed": str(TENSOR),
    "no header": LINES,
    "d N": "3 3\n" + LINES,
    "d and sizes": "3 3 3 3\n" + LINES,
    "d, then sizes": "3\n3 3 3\n" + LINES,
    "slices": "Costs of plan 2\n"
    + "\n\n".join("\n".join(";".join(f"{x},0" for x in row) for row in part) for part in TENSOR),
    "UTF-16": ("# costs\r\n" + LINES).encode("utf-16"),
}


@pytest.mark.parametrize("form", TENSORS)
def test_a_cost_table_is_read_however_it_was_saved(saved, form):
    tensor = read_tensor(saved(TENSORS[form]), None, None)
    assert (tensor.size(), tensor.entries.tolist()) == ((3, 3), FLAT)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1\n" * 64, "-d 2 -n 8 or -d 3 -n 4 or -d 6 -n 2; say which"),
        ("3 3\n" + "1\n" * 25, r"needs 3\^3 entries, but it has 25"),
        ("1\n" * 7, r"7 numbers, which is not N\^d"),
        ("1 2 oops 3 4", "line 1, column 3: 'oops' is not a number"),
        ("[[1, 2], [3]]", "do not form a table"),
        (npy(np.array([[1, np.inf], [2, 3]])), r"entry at \(1, 2\): inf would beat"),
        (npy(np.array([{}, {}]), allow_pickle=True), "pickled objects are never loaded"),
        (npy(TENSOR)[:-9], "cut short"),
        (npy(TENSOR).replace(b"(3, 3, 3), }      ", b"(999, 999, 999), }"), "25,000,000"),
    ],
    ids=range(9),
)
def test_faults_of_a_cost_table(saved, content, message):
    with pytest.raises(ss.InputError, match=message):
        read_tensor(saved(content), None, None)


def test_sizes_settle_an_ambiguous_table_and_the_first_index_is_sigma_one(cli, saved):
    path = saved("\n".join(str(k * k % 17) for k in range(64)))
    assert cli("solve --tensor", path, "-d 3 --json --certificate proof.json")["n"] == 4
    assert cli("certify --tensor", path, "proof.json --json")["optimal"]
    assert cli("crosscheck --tensor", path, "-n 4 --json")["agree"]
    assert ss.evaluate(None, [[1, 2, 3], [2, 3, 1], [1, 3, 2]], tensor=TENSOR).columns == [
        TENSOR[0, 1, 0], TENSOR[1, 2, 2], TENSOR[2, 0, 1]
    ]  # fmt: skip


def test_floats_count_as_their_decimals():
    assert ss.solve(tensor=[[0.1, 0], [0, 0.2]]).value == Fraction(3, 10)
    result = ss.solve(tensor=np.random.default_rng(0).random((6, 6, 6)))
    assert (result.status, result.rounded) == ("certified", True)
    assert "rounded" in result.notes[0]


def test_a_function_takes_the_columns_or_their_entries():
    for function in (lambda x: x.prod(axis=1), lambda a, b, c: a * b * c):
        result = ss.solve(function, 3, 5, minimize=True)
        assert (result.value, ss.verify(result.certificate).optimal) == (89, True)
    with pytest.raises(ss.InputError, match="one value for each"):
        ss.solve(lambda x: x.sum(), 3, 5)
    with pytest.raises(ss.InputError, match="overflows"):
        ss.solve(lambda x: x.prod(axis=1) ** 20, 3, 5)


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1.5,-2\n1000.25,3",
        "Losses 2024\na;b\n1,5;-2\n1.000,25;3",
        'a,b\n"1,5",−2\n"1000,25",3',
        'id,a,b\n1,3/2,-2\n2,"1,000.25",3',
        ",a,b\n0,1.5,-2\n1,1000.25,3",
        "case\ta\tb\nwet year\t1,5\t-2\ndry year\t1000,25\t3",
    ],
)
def test_values_are_read_however_they_were_saved(saved, text):
    values, _ = read_values(saved(text))
    assert values.names == ["a", "b"]
    assert values.variables == [[Fraction(3, 2), Fraction(4001, 4)], [-2, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;b\n1,234;2\n3;4", "--decimal"),
        ("a,b\n1,(2)\n3,4", "'\\(2\\)' is not a number"),
        ("a,b\n1,NaN\n3,4", "line 2, column 2"),
        ("k,a,b\nx,1,2\ny,3,4\nTotal,4,6", "line 4 is a summary"),
        ("a,b,c\n1,2,\n3,4,", "line 2, column 3: the cell is empty"),
        ("a\n1\n2", "at least two columns"),
    ],
)
def test_faults_of_a_table_of_values(saved, text, message):
    with pytest.raises(ss.InputError, match=message):
        read_values(saved(text))


def test_the_rearranged_table_is_shown_and_saved_with_text_as_text(cli, saved):
    path = saved("case,=SUM(A1),[bold]b\n@one,-0.5,1\n+two,1.5,3\n")
    output = cli(
        "solve sum(x)^2 --minimize --values", path, "--output out.csv --certificate p.json"
    )
    assert "[bold]b" in output
    assert "minimum  12.5" in output
    rows = list(csv.reader(Path("out.csv").read_text().splitlines()))
    assert rows == [["case", "'=SUM(A1)", "[bold]b"], ["'@one", "-0.5", "3"], ["'+two", "1.5", "1"]]
    assert cli("verify p.json --json")["value"] == "25/2"


def test_values_from_python_and_with_a_built_in():
    result = ss.solve("f_max", values={"a": [0, 10], "b": [0.5, 7]})
    assert (result.value, result.integral, result.paper_bound) == (Fraction(33, 2), None, None)
    assert result.table == {"a": [0, 10], "b": [7, Fraction(1, 2)]}
    assert ss.verify(result.certificate).optimal
