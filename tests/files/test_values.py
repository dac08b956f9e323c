import csv
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from reference import INPUTS
from tables import table_of, values_of

import shufflesearch as ss
from shufflesearch.files.values import read_values


@pytest.mark.parametrize(
    ("name", "least"), [("r-row-names", 1302), ("pandas-values", 1895), ("currency", 26088437)]
)
def test_sample_values(name, least):
    assert ss.solve("sum(x)^2", values=INPUTS / f"{name}.csv", minimize=True).value == least


def test_a_numbered_first_row_above_whole_values_stays_with_a_warning(saved):
    result = ss.solve("sum(x)", values=saved("0,1,2\n4,5,6\n7,8,9"))
    assert (result.problem.n, "--header" in result.notes[0]) == (3, True)
    assert ss.solve("sum(x)", values=saved("0,1,2\n4,5,6\n7,8,9"), header=True).value == 39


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


EXPECTED = {"A": [1, 3, 8], "B": [5, 2, 4]}


def test_dates_and_a_total(cli):
    call = "solve sum(x) --bottleneck --values", INPUTS / "dates-and-total.csv"
    assert "--columns" in cli(*call, code=2)
    for columns in ("A,B", "3,4", "b,a"):
        assert cli(*call, "--json --columns", columns)["value"] == 3


def test_units_and_a_gap(cli):
    result = cli("solve sum(x) --bottleneck --json --values", INPUTS / "units-and-gap.csv")
    assert (result["value"], list(result["table"])) == ("49/4", ["fire", "flood", "storm"])
    assert "a row of units skipped, the empty column 3 skipped" in result["read"]


@pytest.mark.parametrize(
    "dates",
    [
        "2001-01-0{}",
        "0{}/01/2001",
        "0{}.01.2001",
        "1/{}/01",
        "2001-0{}",
        "0{}/2001",
        "2001010{}",
        "200{}",
        "2001-01-03 10:0{}:00",
        "2001Q{}",
        "{} Jan 2001",
    ],
)
@pytest.mark.parametrize("form", ["{0},{1},{2}", "{1};{0};{2}"])
def test_dates_are_labels(saved, dates, form):
    rows = [("Date", "A", "B"), *zip(map(dates.format, (1, 2, 3)), *EXPECTED.values(), strict=True)]
    assert values_of(saved("\n".join(form.format(*row) for row in rows)))[0] == EXPECTED


@pytest.mark.parametrize(
    ("top", "said"),
    [
        ("case,A,B\n,EUR m,$", "units"),
        ("case,A,B\nunit,[kg],(m/s)", "units"),
        ("case,A,B\n-,1000 EUR,'000", "units"),
        ("Losses\ncase,A,B\n,kEUR,%", "1 title line skipped, a row of units"),
        (",Property,Liability\ncase,A,B", "two rows"),
        ("case,A,B\n-,-,-", "units"),
        ("case,Loss,\n,A,B", "two rows"),
        (",p,p\n,A,B\ncase,,", "two rows"),
    ],
)
def test_what_stands_above_the_data(saved, top, said):
    values, line, warning = values_of(saved(top + "\nx,1,5\ny,3,2\nz,8,4"))
    assert (values, said in line, warning) == (EXPECTED, True, "")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("B,note,A,C\n5,,1,?\n2,7 kg,3,\n4,fine,8,#REF!", {"columns": ["A", "B"]}),
        (",,A,Total,B\n,,1,6,5\n,,3,5,2\n,,8,12,4", {"columns": [3, "5"]}),
        ("term,A,B\n1y,1,5\n2y,3,2\n5y,8,4", {}),
        ("rank,A,B\n3rd,1,5\n1st,3,2\n2nd,8,4", {}),
        ("B,A,\n5,1,1\n2,3,2\n4,8,3", {}),
        (" A B\n0 1 5\n1 3 2\n2 8 4", {}),
        ("year,A,B\n7,1,5\n8,3,2\n9,8,4", {"d": 2}),
    ],
)
def test_other_columns(saved, text, options):
    assert values_of(saved(text), **options)[0] == EXPECTED


@pytest.mark.parametrize(
    ("text", "options", "size"),
    [
        ("index,bond,gold\n7,1,5\n4,3,2", {}, (3, 2)),
        ("low,high,mean\n1,9,2\n4,3,7", {}, (3, 2)),
        ("id,A,B\n1,1,5\n2,3,2", {"d": 3}, (3, 2)),
        ("0,1\n0.5,2\n3,1.5", {}, (2, 3)),
        ("0,1\n0.5,2.0\n3.0,1.5", {"n": 3}, (2, 3)),
    ],
)
def test_no_guess_overrules_the_older_reading_or_the_size_given(saved, text, options, size):
    assert np.shape(list(values_of(saved(text), **options)[0].values())) == size


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("A,B\n1,2", "A,C", "no column 'C'; its columns are 'A', 'B'"),
        ("A,B\n1,2", "A,1", "twice"),
        ("A,B\n1,2", "A", "two or more"),
        ("A,A,B\n1,2,3", "A,B", "their positions"),
        ("A,Sum,B\n1,3,2\n2,9,7", None, "'Sum' is a summary.*--columns"),
        ("A,,B\n" + "1,,2\n" * 300 + "1,7,2", None, "line 302, column 2"),
    ],
    ids=range(6),
)
def test_refusals(saved, text, columns, message):
    with pytest.raises(ss.InputError, match=message):
        values_of(saved(text), columns=columns)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("km,job,who,cost\n9,x,a,1\n9,y,a,0.5\n8,y,b,2", {"columns": "who,job,cost"}),
        ("9 1 1 1\n9 2 1 0.5\n8 2 2 2", {"columns": "3,2,4", "layout": "long"}),
        ("who,job,,cost\n,,,EUR\na,x,,1\na,y,,0.5\nb,y,,2", {}),
        ("Details,,Values\nwho,job,cost\na,x,1\na,y,0.5\nb,y,2", {}),
        (",x,y\n-,-,-\n1,1,0.5\n2,,2", {}),
        (",x,y,Total\na,1,0.5,1.5\nb,,2,2", {"columns": "x,y"}),
    ],
)
def test_columns_of_cost_tables(saved, text, options):
    assert table_of(saved(text), **options) == ([[1, Fraction(1, 2)], [None, 2]], "")
