"""A sheet of an xlsx, xls or ods workbook as CSV text, with one line for each of its rows."""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.files.reading import Reading
from shufflesearch.model.read import Read

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_CELLS = 12_000_000
MAX_UNPACKED = 2**29

# The library shows an error, or a formula that was never calculated, as an empty cell. That would
# forbid the entry, so these are looked for in the workbook's XML.
_XLSX_FAULT = re.compile(
    rb'<c r="(\w+)"[^>]*?(?: t="e"[^>]*>(?!(?:<f[^<]*(?:</f>)?)?<v>#N/A)'
    rb'|(?<!"str")><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>|</c>))'
)
_ODS_FAULT = re.compile(rb'value-type="error"[^>]*><text:p>(?!#N/A)')
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*)>(.*?)</table:table-row>", re.DOTALL)
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_REPEATED = re.compile(rb'-repeated="(\d+)"')


def workbook_text(data: bytes, reading: Reading) -> tuple[str, Read]:
    """The sheet asked for, or else the first that is visible and not empty."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(SIGNATURES[0]) else None
        if archive:
            _check_archive(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        names = visible if reading.sheet is None else [_chosen(book.sheet_names, reading.sheet)]
        for k, name in enumerate(names):
            if archive:
                _check_sheet(archive, book.sheet_names.index(name))
            if text := _csv(book.get_sheet_by_name(name), reading):
                others = ", ".join(map(quoted, names[k + 1 : k + 6]))
                warning = f"only the sheet {quoted(name)} was read; --sheet chooses {others}"
                return text, Read(f"sheet {quoted(name)}", (warning,) if others else ())
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as fault:  # a panic in the library is no Exception
        raise InputError(
            f"it is damaged, locked or no workbook ({str(fault)[:80]}); save it as CSV"
        ) from None
    raise InputError("the workbook is empty" if reading.sheet is None else "that sheet is empty")


def _chosen(names: list[str], wanted: str | int) -> str:
    for spellings in (names, [n.lower() for n in names], [str(k + 1) for k in range(len(names))]):
        for spelling in (str(wanted), str(wanted).lower()):
            if spelling in spellings:
                return names[spellings.index(spelling)]
    raise InputError(
        f"it has no sheet {quoted(wanted)}; its sheets are {', '.join(map(quoted, names[:12]))}"
    )


def _csv(sheet: Any, reading: Reading) -> str:
    lines = []
    for row in sheet.to_python(skip_empty_area=False):
        reading.tick()
        lines.append(",".join(map(_cell, row)))
    return "\n".join(lines) + "\n" if any(line.strip(",") for line in lines) else ""


def _cell(content: object) -> str:
    if type(content) is float or type(content) is int:
        return repr(content).removesuffix(".0")
    text = " ".join(str(content).split())
    return text and '"' + text.replace('"', '""') + '"'


def _check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise LimitError(
            f"a sheet spans {rows:,} rows and {columns:,} columns, "
            f"past the limit of {MAX_CELLS:,} cells"
        )


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse what would unfold past the limits, before the library unfolds it."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
        raise LimitError(f"the workbook unpacks past the limit of {MAX_UNPACKED >> 20} MiB")
    for table in _ods_tables(archive):
        height = width = 0
        for attributes, cells in _ODS_ROW.findall(table):
            height += _repeats(attributes)
            column = 0
            for cell in _ODS_CELL.findall(cells):
                column += _repeats(cell)
                if b"value-type" in cell:
                    width = max(width, column)
                    _check_cells(height, width)


def _repeats(attributes: bytes) -> int:
    return int(found[1]) if (found := _REPEATED.search(attributes)) else 1


def _ods_tables(archive: zipfile.ZipFile) -> list[bytes]:
    is_ods = "content.xml" in archive.namelist()
    return archive.read("content.xml").split(b"<table:table ")[1:] if is_ods else []


def _check_sheet(archive: zipfile.ZipFile, number: int) -> None:
    if any(map(_ODS_FAULT.search, _ods_tables(archive)[number : number + 1])):
        raise InputError("the sheet has a cell with an error, such as #DIV/0!; mend or clear it")
    if "xl/workbook.xml" not in archive.namelist():
        return
    sheet = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")[number]
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    if (b't="e"' in xml or b"<f" in xml) and (fault := _XLSX_FAULT.search(xml)):
        raise InputError(
            f"cell {fault[1].decode()} holds an error, or a formula that was never calculated; "
            "open the workbook, mend it and save it"
        )
    last = re.match(rb'<c r="[A-Z]+(\d+)"', xml[xml.rfind(b'<c r="') :])
    letters = set(re.findall(rb'<c r="([A-Z]+)\d+"[^>/]*>', xml))
    columns = (sum((c - ord("@")) * 26**k for k, c in enumerate(name[::-1])) for name in letters)
    _check_cells(int(last[1]) if last else 0, max(columns, default=0))
