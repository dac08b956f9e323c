from fractions import Fraction

import numpy as np
import pytest
from reference import INPUTS
from tables import table_of, values_of

import shufflesearch as ss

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
