"""The cells of a sheet as CSV text."""

from shufflesearch.files.grids.numbers import looks_numeric
from shufflesearch.files.reading import Reading
from shufflesearch.files.workbooks.survey import Rows


def is_number(cell: object) -> bool:
    return type(cell) in (int, float) or (isinstance(cell, str) and looks_numeric(cell.strip()))


def as_csv(rows: Rows, reading: Reading) -> str:
    lines = []
    for row in rows:
        reading.tick()
        lines.append(",".join(map(_cell, row)) + "\n")
    return "".join(lines)


def _cell(content: object) -> str:
    if type(content) is float or type(content) is int:
        return repr(content).removesuffix(".0")
    text = " ".join(str(content).split())
    return text and '"' + text.replace('"', '""') + '"'
