"""Tables of values, one variable a column: read, and written back rearranged."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import Exact, to_text
from shufflesearch.files.grid import counts, names_an_index, naming, read_grid
from shufflesearch.files.text import Source, read_text
from shufflesearch.model.values import Values


def read_values(source: Source, decimal: str | None = None) -> Values:
    text = read_text(source)
    with naming(source):
        grid = read_grid(text, decimal)
        variables = [list(column) for column in zip(*grid.numbers, strict=True)]
        names = grid.header or [""] * len(variables)
        labels, corner = grid.labels, grid.corner
        if grid.header and len(variables) > 2 and names_an_index(names[0]) and counts(variables[0]):
            index, *variables = variables
            corner, labels = corner if labels else names[0], labels or list(map(str, index))
            names = names[1:]
        if labels and re.fullmatch(
            r"(grand )?(totals?|sum|mean|average):?", labels[-1], re.IGNORECASE
        ):
            raise InputError(f"line {grid.lines[-1]} is a summary ({labels[-1]}); remove it")
        if len(variables) < 2:
            raise InputError("a table of values needs at least two columns of numbers")
    names = [
        f"{name} (x{i})" if name and names.count(name) > 1 else name or f"x{i}"
        for i, name in enumerate(names, 1)
    ]
    return Values(variables, names, labels, corner)


def csv_text(rows: Iterable[Sequence[Exact | str | None]]) -> str:
    """CSV in which text stays text: what a spreadsheet would run gets a leading apostrophe."""

    def cell(item: Exact | str | None) -> str:
        if isinstance(item, str):
            return "'" + item if re.match(r"\s*[=+\-@]|[\t\r]", item) else item
        return "" if item is None else to_text(item)

    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return file.getvalue()
