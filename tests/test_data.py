import csv

import pytest
from reference import ROOT, formula

import shufflesearch as ss


def test_the_shipped_optima():
    rows = list(csv.DictReader((ROOT / "data" / "optima.csv").read_text().splitlines()))
    assert len(rows) == 6 * 7 * 60
    for k, row in enumerate(rows):
        case = row["objective"], int(row["d"]), int(row["n"])
        assert (int(row["value"]), row["status"]) == (formula(*case), "certified")
        assert k % 37 or ss.solve(*case).value == int(row["value"])


@pytest.mark.parametrize("d", [5, 6, 7, 8])
def test_the_shipped_products(d):
    lines = (ROOT / "data" / "products" / f"d{d}.txt").read_text().splitlines()[1:]
    terms = dict(map(int, line.split()) for line in lines)
    assert list(terms) == list(range(1, len(terms) + 1))
    for n in (4, 9, 13):
        result = ss.solve("prod(x)", d, n, minimize=True)
        assert (result.value, result.status) == (terms[n], "certified")
