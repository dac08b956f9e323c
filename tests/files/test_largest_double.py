import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from reference import INPUTS
from scipy import io, sparse
from tables import table_of, values_of

import shufflesearch as ss

MOST = sys.float_info.max
EXPECTED = [[8, 6.5], [1, None]]


def test_it_forbids_an_entry(cli):
    result = cli(
        "solve --minimize --json --certificate c.json --tensor", INPUTS / "largest-double.csv"
    )
    assert (result["value"], result["status"]) == (17, "certified")
    assert cli("verify c.json --json")["optimal"]


@pytest.mark.parametrize("form", ["", ".18e", ".14E", "e", "g", ".4e", ".1e", "f", ".0f"])
@pytest.mark.parametrize(("mark", "point"), [(",", "."), (" ", "."), (";", "."), (";", ",")])
def test_however_it_is_rounded(saved, form, mark, point):
    text = f"8{mark}6.5\n1{mark}{MOST:{form}}\n".replace(".", point)
    assert table_of(saved(text))[0] == EXPECTED
    result = ss.solve(tensor=saved(text), minimize=True)
    assert (result.value, ss.verify(result.certificate).optimal) == (7.5, True)


def test_in_every_container(tmp_path):
    rows = [[8, 6.5], [1, MOST]]
    frame = pd.DataFrame(rows, ["x", "y"], ["a", "b"])
    np.save(tmp_path / "a.npy", rows)
    io.mmwrite(tmp_path / "a.mtx", sparse.coo_array(rows))
    frame.to_excel(tmp_path / "a.xlsx")
    frame.to_excel(tmp_path / "a.ods")
    frame.stack().to_csv(tmp_path / "long.csv")
    (tmp_path / "a.json").write_text(str(rows))
    arrays = [rows, np.array(rows), np.longdouble(rows), sparse.csr_array(rows)]
    frames = [frame, frame.stack(), frame.astype(object), pl.from_pandas(frame)]
    for given in [*arrays, *frames, [[8, 6.5], [1, Decimal(MOST)]], *tmp_path.iterdir()]:
        assert table_of(given)[0] == EXPECTED, given


def test_it_is_an_infinity_of_its_sign(saved):
    assert ss.solve(tensor=saved(f"8,6\n1,{-MOST}")).value == 7
    assert ss.solve(tensor=np.array([[8, 6], [1, -MOST]])).value == 7
    with pytest.raises(ss.InputError, match="would beat every number"):
        ss.solve(tensor=saved(f"8,6\n1,{MOST}"))
    with pytest.raises(ss.InputError, match="line 2, column 2: the number is infinite"):
        values_of(saved(f"8,6\n1,{MOST}"))


@pytest.mark.parametrize("number", ["1e308", "1.7e308", "1.9e308", "1.797e309", "1.797e-308"])
def test_no_other_number_is_taken_for_it(saved, number):
    with pytest.raises(ss.InputError, match="300 digits"):
        table_of(saved(f"8,6\n1,{number}"))
