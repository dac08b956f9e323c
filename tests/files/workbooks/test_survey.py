import io
import re
import zipfile
from xml.dom import minidom

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from odf import opendocument, table
from reference import FIXTURES, INPUTS
from tables import table_of, values_of

import shufflesearch as ss

LIBREOFFICE = FIXTURES / "libreoffice"


MERGED = [[1, 9, 30], [2, 2, 30], [30, 20, 3]]


@pytest.mark.parametrize(
    ("path", "message"),
    [
        (INPUTS / "uncalculated.xlsx", "cell B1 holds a formula that was never calculated"),
        (INPUTS / "uncalculated.ods", "cell B2 holds a formula that was never calculated"),
        (LIBREOFFICE / "error.xlsx", "cell C2 holds the error #DIV/0!"),
        (LIBREOFFICE / "error.ods", "cell C2 holds the error #DIV/0!"),
    ],
    ids=range(4),
)
def test_a_faulty_cell_is_named(path, message):
    with pytest.raises(ss.InputError, match=message):
        table_of(path)


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_calculated_formulas_are_read(ending):
    expected = [[1, 20, 30], [20, 2, None], [None, 0, 3]]
    assert table_of(LIBREOFFICE / f"calculated.{ending}") == (expected, "")


def test_an_old_workbook_warns_of_a_blank():
    assert "cell C2 was read as empty" in table_of(LIBREOFFICE / "error.xls")[1]


def test_a_merged_value_fills_its_range(cli):
    result = cli("solve --minimize --json --tensor", INPUTS / "merged.xlsx")
    assert (result["value"], "A2:B2" in result["notes"][0]) == (6, True)


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_a_merged_title_stays_a_title_and_hidden_rows_are_named(ending):
    costs, warning = table_of(LIBREOFFICE / f"merged.{ending}")
    assert (costs, "range: A3:B3" in warning) == (MERGED, True)
    assert ending == "xls" or "hidden rows were read like the others: 4" in warning


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_the_merged_labels_of_a_stacked_frame(tmp_path, ending):
    frame = pd.DataFrame({"who": ["a", "a", "b", "b"], "job": ["x", "y"] * 2, "cost": [1, 5, 7, 2]})
    frame.set_index(["who", "job"]).to_excel(path := tmp_path / f"long.{ending}")
    assert table_of(path)[0] == [[1, 5], [7, 2]]


def by_xlsxwriter(fill, mode="auto"):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        sheet.write_row("A1", [1, 9])
        sheet.write_row("A2", [8, 2])
        fill(sheet)
    return file.getvalue()


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize(
    "fill",
    [
        lambda sheet: sheet.write_formula("B2", "=1+1"),
        lambda sheet: sheet.write_formula("B2", "=1+1", None, ""),
        lambda sheet: sheet.write_array_formula("B2:B3", "{=A1:A2}"),
    ],
)
def test_formulas_that_xlsxwriter_left_to_the_spreadsheet(saved, fill, mode):
    with pytest.raises(ss.InputError, match="cell B2 holds a formula"):
        table_of(saved(by_xlsxwriter(fill, mode)))


def test_a_formula_whose_value_was_given_and_a_hidden_column(saved):
    def fill(sheet):
        sheet.write_formula("B2", "=1+2", None, 3)
        sheet.set_column("B:C", None, None, {"hidden": True})

    expected = [[1, 9], [8, 3]], "hidden columns were read like the others: B"
    assert table_of(saved(by_xlsxwriter(fill))) == expected


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize(
    "rewrite",
    [
        prefixed,
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: minidom.parseString(xml).toprettyxml(),
        lambda xml: xml.replace('"', "'"),
    ],
)
@pytest.mark.parametrize("fault", ["=A1+1", "#REF!"])
def test_a_fault_is_found_however_the_xml_is_spelled(saved, rewrite, fault):
    book = openpyxl.Workbook()
    book.active.append([1, 9])
    book.active.append([8, fault])
    book.save(original := io.BytesIO())
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(
                name, rewrite(old.read(name).decode()) if "sheet1" in name else old.read(name)
            )
    with pytest.raises(ss.InputError, match="cell B2"):
        table_of(saved(file.getvalue()))


def test_repeated_cells_of_odfpy_count_towards_the_place(tmp_path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="costs")
    for repeats, last in ((3, {"valuetype": "float", "value": 1}), (1, {"formula": "of:=1"})):
        sheet.addElement(row := table.TableRow(numberrowsrepeated=repeats))
        row.addElement(table.TableCell(valuetype="float", value=2, numbercolumnsrepeated=3))
        row.addElement(table.TableCell(**last))
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "a.ods")
    with pytest.raises(ss.InputError, match="cell D4"):
        table_of(tmp_path / "a.ods")


def test_losses_with_dates_below_two_rows_of_names(tmp_path):
    names = pd.MultiIndex.from_product([["property"], ["fire", "flood"]])
    dates = pd.date_range("2001-01-03", periods=3, name="Date")
    pd.DataFrame([[1, 2], [3, 4], [5, 7]], dates, names).to_excel(tmp_path / "a.xlsx")
    assert values_of(tmp_path / "a.xlsx")[0] == {"fire": [1, 3, 5], "flood": [2, 4, 7]}
