"""Errors and stale values, as various programs store them."""

import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from odf import office, opendocument, table, text
from reference import INPUTS
from tables import table_of, values_of

import shufflesearch as ss


def number(value, shown=None, **attributes):
    cell = table.TableCell(valuetype="float", value=value, **attributes)
    cell.addElement(text.P(text=shown or str(value)))
    return cell


def ods(*rows, repeats=1):
    """The last row is repeated."""
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="costs")
    for cells in rows:
        row = table.TableRow(numberrowsrepeated=repeats if cells is rows[-1] else 1)
        for cell in cells:
            row.addElement(number(cell) if isinstance(cell, int) else cell)
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.write(file := io.BytesIO())
    return file.getvalue()


def test_a_missing_number_stored_as_zero(cli):
    result = cli("solve --minimize --json --tensor", INPUTS / "missing-as-zero.ods")
    assert (result["value"], result["status"]) == (16, "certified")


@pytest.mark.parametrize("formula", [{}, {"formula": "of:=A9"}])
@pytest.mark.parametrize(
    "error",
    [
        "#N/A",
        "#DIV/0!",
        "#VALUE!",
        "#REF!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#SPILL!",
        "#GETTING_DATA",
        "Err:502",
        "#NV",
        "#ЗНАЧ!",
    ],
)
def test_no_reader_takes_an_error_for_its_stored_number(saved, error, formula):
    path = saved(ods([0, 1], [1, number(0, error, **formula)]), "a.ods")
    readers = [values_of, ss.read_shuffle, lambda path: ss.average("f_max", path, 2, column=2)]
    message = f"cell B2 holds the error {re.escape(error)}"
    if error == "#N/A":
        assert table_of(path, header=False)[0] == [[0, 1], [1, None]]
        message = "line 2.*(missing|#N/A)"
    else:
        readers.append(table_of)
    for read in readers:
        with pytest.raises(ss.InputError, match=message):
            read(path)


def test_repeated_and_annotated_missing_numbers(saved):
    noted, note = number(0, "#N/A"), office.Annotation()
    note.addElement(text.P(text="ask Ann"))
    noted.addElement(note)
    twice = number(0, "#N/A", numbercolumnsrepeated=2)
    expected = [[None, 2, 3], [4, None, None], [4, None, None]]
    assert table_of(saved(ods([noted, 2, 3], [4, twice], repeats=2))) == (expected, "")


@pytest.mark.parametrize("shown", ["###", "#7", "No: 7", "7 €"])
def test_a_format_is_no_error(saved, shown):
    assert table_of(saved(ods([3, 5], [4, number(7, shown)])))[0] == [[3, 5], [4, 7]]


@pytest.mark.parametrize(
    "rows",
    [
        [[None, 2, 3], [4, 5, 6], [7, 8, 9]],
        [[1, 2, None], [4, 5, None]],
        [[1, 2], [None, None], [4, 5]],
    ],
    ids=range(3),
)
def test_a_missing_number_is_neither_a_corner_nor_spacing(saved, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell or "#N/A" for cell in row])
    book.save(file := io.BytesIO())
    assert table_of(saved(file.getvalue()))[0] == rows
    with pytest.raises(ss.InputError, match="missing number"):
        values_of(saved(file.getvalue()))


def calculated(settings):
    with xlsxwriter.Workbook(original := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", [4, 8])
        sheet.write_formula("B1", "=A1+5", None, 9)
        sheet.write_formula("B2", "=A2-8", None, 0)
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'fullCalcOnLoad="1"', settings.encode()))
    return file.getvalue()


@pytest.mark.parametrize(
    ("settings", "is_stale"),
    [
        ('calcMode="manual" calcOnSave="0"', False),
        ('calcOnSave="false" calcCompleted="1"', False),
        ('calcCompleted="0"', True),
        ('calcOnSave="0" calcCompleted="false"', True),
    ],
)
def test_only_an_incomplete_calculation_is_warned_of(saved, settings, is_stale):
    costs, warning = table_of(saved(calculated(settings)))
    assert costs == [[4, 9], [8, 0]]
    assert "may be stale" in warning if is_stale else not warning
