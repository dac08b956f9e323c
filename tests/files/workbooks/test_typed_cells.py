import io
from datetime import time, timedelta

import openpyxl
import pytest
from odf import number, opendocument, style, table, text
from tables import table_of, values_of

import shufflesearch as ss

HOUR = timedelta(hours=1)
LONE = ",p,q\nAnn,5,{}\nBob,9,{}"  # with one column of numbers, it looks like a long list


def xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods_cell(content):
    if isinstance(content, bool):
        return table.TableCell(valuetype="boolean", booleanvalue=str(content).lower())
    if isinstance(content, int):
        return table.TableCell(valuetype="float", value=content)
    if isinstance(content, timedelta | time):
        hours = content.hour if isinstance(content, time) else content // HOUR
        shown = {"stylename": "ce1"} if isinstance(content, time) else {}
        return table.TableCell(valuetype="time", timevalue=f"PT{hours:02}H00M00S", **shown)
    cell = table.TableCell(valuetype="string") if content else table.TableCell()
    cell.addElement(text.P(text=content or ""))
    return cell


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="costs")
    if any(isinstance(cell, time) for row in rows for cell in row):
        book.automaticstyles.addElement(number.TimeStyle(name="clock"))
        cell_style = style.Style(name="ce1", family="table-cell", datastylename="clock")
        book.automaticstyles.addElement(cell_style)
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            row.addElement(ods_cell(cell))
    book.spreadsheet.addElement(sheet)
    book.write(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture(params=[xlsx, ods])
def book(request, saved):
    return lambda rows: saved(request.param(rows), "book")


def dressed(costs):
    """Bare, below a header, and with row labels as well."""
    names = ["p", "q", "r"][: len(costs)]
    labelled = [[f"row {name}", *row] for name, row in zip(names, costs, strict=True)]
    return [costs, [names, *costs], [[None, *names], *labelled], [["who", *names], *labelled]]


def with_column(column, place):
    n = len(column)
    costs = [[5 + 3 * i + 2 * j for j in range(n - 1)] for i in range(n)]
    return [[*row[:place], cell, *row[place:]] for row, cell in zip(costs, column, strict=True)]


@pytest.mark.parametrize(("n", "place"), [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
def test_true_and_false_are_1_and_0(book, n, place):
    costs = with_column([True, False, True][:n], place)
    for rows in dressed(costs):
        assert table_of(book(rows))[0] == costs
        assert list(values_of(book(rows))[0].values())[place] == [1, 0, 1][:n]


@pytest.mark.parametrize("unit", [HOUR, 12 * HOUR, 30 * HOUR])
@pytest.mark.parametrize(("n", "place"), [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
def test_durations_are_refused(book, n, place, unit):
    for rows in dressed(with_column([unit, 2 * unit, 3 * unit][:n], place)):
        for read in (table_of, values_of):
            with pytest.raises(ss.InputError, match=r"cell \w\d holds a duration"):
                read(book(rows))


def test_flags_leave_such_columns_out(book):
    path = book([["p", "q", "r"], [HOUR, 5, 7], [2 * HOUR, 9, 2]])
    assert table_of(path, labels=1)[0] == table_of(path, columns="q,r")[0] == [[5, 7], [9, 2]]


@pytest.mark.parametrize("names", [[True, False], [HOUR, 2 * HOUR], [time(8), time(9)]])
def test_they_may_name_rows_and_columns(book, names):
    rows = [[None, *names], [names[0], 5, 7], [names[1], 9, 2]]
    assert table_of(book(rows)) == ([[5, 7], [9, 2]], "")
    entries = [[names[0], "x", 5], [names[0], "y", 7], [names[1], "x", 9], [names[1], "y", 2]]
    long = [["when", "job", "cost", "checked"], *([*entry, True] for entry in entries)]
    assert table_of(book(long))[0] == [[5, 7], [9, 2]]


def test_a_first_row_of_true_and_false_needs_a_flag(book):
    path = book([[True, False], [5, 7], [9, 2]])
    with pytest.raises(ss.InputError, match="--header or --no-header"):
        table_of(path)
    assert table_of(path, header=True)[0] == [[5, 7], [9, 2]]
    assert table_of(path, header=False)[0] == [[1, 0], [5, 7], [9, 2]]


def test_times_of_day_label_values(book):
    values, _, warnings = values_of(book([["Time", "a", "b"], [time(8), 5, 7], [time(9), 9, 2]]))
    assert (values, warnings) == ({"a": [5, 9], "b": [7, 2]}, "")


def test_a_remark_beside_a_sequence_stays_text(book):
    assert ss.average("f_max", book([["x", "ok"], [0, True], [1, False]]), 2).average == 1


@pytest.mark.parametrize(
    "cells", [("TRUE", "false"), ("1:30", "0:45"), ("0 days 01:00:00", "2 days")]
)
def test_in_text_they_are_never_left_out_in_silence(saved, cells):
    path = saved("p,q,r\n5,{},7\n9,{},2".format(*cells))
    with pytest.raises(ss.InputError, match=r"column 2 holds TRUE and FALSE or times.*--columns"):
        table_of(path)
    assert table_of(path, columns="p,r") == ([[5, 7], [9, 2]], "")
    assert "column 3 was read as text" in table_of(saved(LONE.format(*cells), "lone.csv"))[1]
    assert "column 2 was read as text" in values_of(path)[2]
    assert "read as row labels" in table_of(saved("p,q,r\n{},5,7\n{},9,2".format(*cells)))[1]
