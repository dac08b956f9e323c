"""A sheet of an xlsx, xls or ods workbook as CSV text, with one line for each of its rows."""

import io
from typing import Any
from zipfile import ZipFile

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.files.reading import Reading
from shufflesearch.files.workbooks import SIGNATURES, archives, typed_cells
from shufflesearch.files.workbooks.spelling import as_csv, is_number
from shufflesearch.files.workbooks.survey import (
    MISSING,
    Range,
    Rows,
    Survey,
    cell_name,
    check_cells,
    column_name,
)
from shufflesearch.model.read import Read

MAX_UNPACKED = 2**29


def workbook_text(data: bytes, reading: Reading, is_table: bool) -> tuple[str, Read]:
    """The sheet asked for, or else the first that is visible and not empty.

    In a table of costs or values, TRUE and FALSE are numbers. Elsewhere they are words.
    """
    try:
        return _first_sheet(data, reading, is_table)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as fault:  # a panic in the library is no Exception
        raise InputError(
            f"it is damaged, locked or no workbook ({str(fault)[:80]}); save it as CSV"
        ) from None


def _first_sheet(data: bytes, reading: Reading, is_table: bool) -> tuple[str, Read]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    archive = ZipFile(io.BytesIO(data)) if data.startswith(SIGNATURES[0]) else None
    if archive:
        archives.check_is_workbook(archive)
        _check_size(archive, reading)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    names = visible if reading.sheet is None else [_chosen(book.sheet_names, reading.sheet)]
    for k, name in enumerate(names):
        found = archive and _survey(archive, name, reading)
        sheet = book.get_sheet_by_name(name)
        rows = sheet.to_python(skip_empty_area=False)
        if found:
            _mark_missing(rows, found.missing)
        if not any(cell != "" for row in rows for cell in row):
            continue
        found = found or _binary_survey(sheet, rows)
        warnings = [*_fill(rows, found.merged), *_hidden(rows, found), *found.warnings]
        if is_table:
            warnings += typed_cells.as_numbers(rows, reading, found.times_are_durations)
        if others := ", ".join(map(quoted, names[k + 1 : k + 6])):
            warnings.append(f"only the sheet {quoted(name)} was read; --sheet chooses {others}")
        return as_csv(rows, reading), Read(f"sheet {quoted(name)}", tuple(warnings))
    raise InputError("the workbook is empty" if reading.sheet is None else "that sheet is empty")


def _check_size(archive: ZipFile, reading: Reading) -> None:
    """Refuse what would unfold past the limits, before the library unfolds it."""
    from shufflesearch.files.workbooks import ods

    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
        raise LimitError(f"the workbook unpacks past the limit of {MAX_UNPACKED >> 20} MiB")
    if ods.CONTENT in archive.namelist():
        ods.survey_sheet(archive, None, reading.tick)


def _survey(archive: ZipFile, name: str, reading: Reading) -> Survey | None:
    from shufflesearch.files.workbooks import ods, xlsx

    if ods.CONTENT in archive.namelist():
        return ods.survey_sheet(archive, name, reading.tick)
    if xlsx.WORKBOOK in archive.namelist():
        return xlsx.survey_sheet(archive, name, reading.tick)
    return None


def _binary_survey(sheet: Any, rows: Rows) -> Survey:
    """An old workbook has no XML. Any blank among its numbers may be an error."""
    merged = [
        Range(top, left, bottom - top + 1, right - left + 1)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or []
    ]
    top, left = sheet.start
    for row in range(top, len(rows)):
        cells = rows[row][left:]
        is_heading = any(cell != "" for cell in cells) and not any(map(is_number, cells))
        if "" in cells and not (is_heading and row < _first_numbers(rows)):
            return Survey(
                merged,
                warnings=[
                    f"cell {cell_name(row, left + cells.index(''))} was read as empty, but this "
                    "old format shows an error or an uncalculated formula alike; save it as xlsx"
                ],
            )
    return Survey(merged)


def _first_numbers(rows: Rows) -> int:
    return next((k for k, row in enumerate(rows) if any(map(is_number, row))), len(rows))


def _mark_missing(rows: Rows, missing: list[Range]) -> None:
    """The library shows #N/A as 0, or as a blank that could pass for spacing or a corner."""
    if missing:
        bottom = max(each.top + each.height for each in missing)
        _widen(rows, bottom, max(each.left + each.width for each in missing))
    for top, left, height, width in missing:
        for row in rows[top : top + height]:
            row[left : left + width] = [MISSING] * width


def _fill(rows: Rows, merged: list[Range]) -> list[str]:
    """Give each merged value to its whole range, and say so. A title stays one cell."""
    filled = []
    for top, left, height, width in merged:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        value = rows[top][left]
        is_title = not is_number(value) and not any(rows[top][:left] + rows[top][left + width :])
        if value != "" and is_title:
            continue
        if value != "":
            filled.append(f"{cell_name(top, left)}:{cell_name(top + height - 1, left + width - 1)}")
            _widen(rows, top + height, left + width)
        for row in rows[top : top + height]:
            row[left : left + width] = [value] * len(row[left : left + width])
    if not filled:
        return []
    shown = ", ".join(filled[:5]) + (", …" if len(filled) > 5 else "")
    return [f"a merged value was read into each cell of its range: {shown}"]


def _widen(rows: Rows, height: int, width: int) -> None:
    old_width = len(rows[0]) if rows else 0
    if height > len(rows) or width > old_width:
        height, width = max(height, len(rows)), max(width, old_width)
        check_cells(height, width)
        rows += [[] for _ in range(height - len(rows))]
        for row in rows:
            row += [""] * (width - len(row))


def _hidden(rows: Rows, found: Survey) -> list[str]:
    """Warnings of the hidden rows and columns that hold something."""
    in_rows = [k for span in found.hidden_rows for k in span[: len(rows)] if k < len(rows)]
    in_rows = [k for k in in_rows if any(cell != "" for cell in rows[k])]
    width = len(rows[0])
    in_columns = [k for span in found.hidden_columns for k in span[:width] if k < width]
    in_columns = [k for k in in_columns if any(row[k] != "" for row in rows)]
    hidden = {"row": [str(k + 1) for k in in_rows], "column": list(map(column_name, in_columns))}
    return [
        f"hidden {kind}s were read like the others: {', '.join(names[:5])}"
        + (", …" if len(names) > 5 else "")
        for kind, names in hidden.items()
        if names
    ]


def _chosen(names: list[str], wanted: str | int) -> str:
    for spellings in (names, [n.lower() for n in names], [str(k + 1) for k in range(len(names))]):
        for spelling in (str(wanted), str(wanted).lower()):
            if spelling in spellings:
                return names[spellings.index(spelling)]
    raise InputError(
        f"it has no sheet {quoted(wanted)}; its sheets are {', '.join(map(quoted, names[:12]))}"
    )
