import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from tables import table_of

import shufflesearch as ss


def workbook(*sheets):
    book = openpyxl.Workbook()
    for content in sheets:
        sheet = book.create_sheet(f"plan {len(book.sheetnames)}")
        for place, value in content.items():
            sheet[place] = value
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_sheets_and_old_workbooks(saved, tmp_path):
    path = saved(workbook(*({"A1": k, "B1": 2, "A2": 3, "B2": "#N/A"} for k in (5, 6))), "a.xlsx")
    table, warning = table_of(path)
    assert (table, "--sheet chooses 'plan 2'" in warning) == ([[5, 2], [3, None]], True)
    assert table_of(path, sheet="Plan 2") == table_of(path, sheet=3) == ([[6, 2], [3, None]], "")
    book = xlwt.Workbook()
    sheet = book.add_sheet("mine")
    for (row, column), value in np.ndenumerate([[1, 2], [2, 1]]):
        sheet.write(row, column, int(value))
    book.save(tmp_path / "old.xls")
    assert ss.read_shuffle(tmp_path / "old.xls").permutations == [[1, 2], [2, 1]]
    terms = saved(workbook({"A1": "x", "A2": 0, "A3": 1, "A4": 0.5}), "terms.xlsx")
    assert ss.average("f_max", terms, 2).average == 0.75


def archive():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as folder:
        folder.writestr("notes.txt", "1 2")
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(), "empty"),
        (workbook({"A1": 1})[:-90], "damaged"),
        (archive(), "no workbook"),
        (workbook({"A1": 1, "B2": "#DIV/0!"}), "cell B2"),
        (workbook({"A1": 1, "B1": "=A1+1"}), "cell B1"),
        (workbook({"A1": 1, "XFD1048576": 2}), "12,000,000 cells"),
    ],
    ids=range(6),
)
def test_faulty_workbooks(saved, content, message):
    with pytest.raises(ss.InputError, match=message):
        table_of(saved(content, "book.xlsx"))
