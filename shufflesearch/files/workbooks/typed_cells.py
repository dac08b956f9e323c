"""TRUE, FALSE and durations in a sheet. As text, they would pass for labels and be left out.

They count as in a data frame: TRUE and FALSE are 1 and 0, and a duration is refused, since it has
no unit. Only where they name rows or columns do they stay text.
"""

import re
from datetime import time, timedelta

from shufflesearch.errors import InputError
from shufflesearch.files.cost_tables.long_lists import names_its_cost
from shufflesearch.files.grids.outline import names_an_index, outline
from shufflesearch.files.grids.rows import SAMPLE
from shufflesearch.files.reading import Ambiguous, Reading
from shufflesearch.files.workbooks.spelling import as_csv, is_number
from shufflesearch.files.workbooks.survey import Rows, cell_name

_ISO_DURATION = re.compile(r"-?P(?:\d+D)?T\d+H\d+M[\d.]+S|-?P\d+D")


def as_numbers(rows: Rows, reading: Reading, times_are_durations: bool) -> list[str]:
    """Change the rows in place, and return the warnings."""
    kinds = {bool, timedelta, time} if times_are_durations else {bool, timedelta}
    if all(kinds.isdisjoint(map(_kind, row)) for row in rows) or _is_long_list(rows, reading):
        return []
    wide = [k for k, row in enumerate(rows) if len(row) - row.count("") > 1]
    top = min(wide, default=0)  # anything above is a title
    left = min((next(k for k, c in enumerate(rows[r]) if c != "") for r in wide), default=0)
    warnings = []
    first_row, first_column = top, left + _label_columns(rows[top:], left, reading)
    if reading.header:
        first_row += 1
    elif reading.header is None and _may_be_header(rows[top:], kinds):
        doubt = f"row {top + 1} may be a header or data"
        if all(_kind(cell) in kinds for cell in rows[top][left:]):
            raise Ambiguous(f"{doubt}; give --header or --no-header")
        first_row += 1
        if first_column == left:
            warnings.append(f"{doubt}, and was read as a header; --no-header keeps it as data")
    for r in range(first_row, len(rows)):
        reading.tick()
        for k in range(first_column, len(rows[r])):
            if type(cell := rows[r][k]) is bool:
                rows[r][k] = int(cell)
            elif _kind(cell) in kinds and reading.columns is None:
                raise InputError(
                    f"cell {cell_name(r, k)} holds a duration; write it as a number of some unit "
                    "of time, or if it is no data give --labels or --columns"
                )
    return warnings


def _kind(cell: object) -> type:
    """The library leaves a duration of ods as text such as PT30H00M00S, unless it is a time too."""
    if isinstance(cell, str) and _ISO_DURATION.fullmatch(cell):
        return timedelta
    return type(cell)


def _is_long_list(rows: Rows, reading: Reading) -> bool:
    """Beside a column that is named as the cost, such cells are indices or remarks."""
    if reading.columns is not None or reading.layout not in (None, "long"):
        return False
    try:
        return names_its_cost(outline(as_csv(rows[:SAMPLE], reading), reading, blanks=True))
    except InputError:
        return False


def _label_columns(rows: Rows, left: int, reading: Reading) -> int:
    """As many as --labels says; or one, if different cells stand below a corner such as `id`."""
    if reading.labels is not None:
        return reading.labels
    if reading.header is False or (reading.header is None and any(map(is_number, rows[0]))):
        return 0
    corner, *labels = (row[left] for row in rows)
    labels = [label for label in labels if label != ""]
    is_corner = isinstance(corner, str) and names_an_index(corner)
    return int(is_corner and len(set(labels)) == len(labels))


def _may_be_header(rows: Rows, kinds: set[type]) -> bool:
    """Whether the first row has no number, and has one of these kinds above a column of numbers."""
    first, *others = rows
    typed = [k for k, cell in enumerate(first) if _kind(cell) in kinds]
    if any(map(is_number, first)):
        return False
    return any(is_number(row[k]) for row in others for k in typed)
