"""Cost tables with one entry a row: its d indices, then its cost."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import prod
from unicodedata import normalize

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import to_text
from shufflesearch.files.cost_tables.table import Table
from shufflesearch.files.grids.grid import Grid, plural, read_grid
from shufflesearch.files.grids.numbers import looks_numeric
from shufflesearch.files.grids.outline import Outline, is_word, names_an_index, whole_numbers
from shufflesearch.model.objectives.cost_table import Side, as_labels, cell_keys, shape_text
from shufflesearch.model.objectives.entries import Entries
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import check_shape, max_entries

_COST = re.compile(
    r"[cvw]|c_?i_?j\w*|val|data|freq|km|(?:.*[\W_])?(?:cost|value|weight|dist|distance|time|hours"
    r"|minutes|duration|price|profit|score|gain|loss|amount|utility|benefit|penalty)s?(?:[\W_].*)?",
    re.IGNORECASE,
)
_INDEX = re.compile(
    r"[i-m]|i\d|(?:.*[\W_])?(?:id|idx|index)(?:[\W_]?\d)?|row|col(?:umn)?|from|to|source|target|origin"
    r"|destination|worker|agent|person|machine|task|job|level_\d|var\d|dim\d",
    re.IGNORECASE,
)
FEW_ROWS = 6  # fewer rows of small numbers look like anything


def _in_use(found: Outline) -> list[int]:
    return [k for k in range(int(has_index(found)), found.width) if k not in found.skipped]


def cost_column(found: Outline, columns: list[int] | None = None) -> int | None:
    """Which column holds the costs, if the header or the columns of text show a long list."""
    header, columns = found.header, columns or _in_use(found)
    if len(columns) < 3:
        return None
    *before, last = columns
    numeric = [k for k in columns if k not in found.texts]
    if len(numeric) == 1 and not (header and _COST.fullmatch(header[last]) and last in found.texts):
        return numeric[0]
    if not header:
        return None
    if not any(header[:last]):
        return last  # as pandas saves a stacked frame
    costs = [k for k in {*numeric, last} if _COST.fullmatch(header[k])]
    if len(costs) != 1:
        indexed = all(_INDEX.fullmatch(header[k]) for k in before)
        return last if indexed and not _INDEX.fullmatch(header[last]) else None
    others = [k for k in columns if k != costs[0]]
    numbered = [k for k in others if k not in found.texts and any(found.column(k))]
    named = all(_INDEX.fullmatch(header[k]) for k in numbered)
    is_long = len(found.body) > found.width
    return costs[0] if named or (is_long and could_index(found, others)) else None


def names_its_cost(found: Outline) -> bool:
    """Whether it is a long list whose header names a cost, after two or more indices."""
    cost = cost_column(found)
    if cost is None or cost in found.texts or not found.header:
        return False
    return _in_use(found).index(cost) >= 2 and bool(_COST.fullmatch(found.header[cost]))


def could_index(found: Outline, columns: list[int]) -> bool:
    """Whether each of these columns repeats, and holds text or whole numbers."""
    repeating = all(len(set(found.column(k))) < len(found.body) for k in columns)
    return repeating and all(k in found.texts or whole_numbers(found.column(k)) for k in columns)


def has_index(found: Outline) -> bool:
    """Whether the first column only numbers the rows, as the index of pandas or R does."""
    if found.reading.labels is not None:
        return found.reading.labels == 1 and found.width > 3
    column = found.column(0)
    if found.width < 4 or len(set(column)) < len(column):
        return False
    if found.header:
        name = found.header[0]
        return (
            names_an_index(name) and name.lower() not in ("i", "j", "row") and bool(found.header[1])
        )
    return len(column) >= FEW_ROWS - 2 and whole_numbers(column) == list(range(len(column)))


def resemblance(grid: Grid) -> float:
    """How full a table the rows would make as a long list; 0 if they cannot be one."""
    found = grid.outline
    places = list(range(has_index(found), found.width - 1))
    height = len(grid.lines)
    if not 2 <= len(places) <= height.bit_length() + 1 or found.width - 1 in found.texts:
        return 0
    if (grid.widths != len(grid.numeric)).any():
        return 0
    for k in places:
        if k not in found.texts and not all(
            re.fullmatch(r"\d+([.,]0*(e\+\d+)?)?|\d\.\d+e\+\d+", c) for c in found.column(k)
        ):
            return 0
    try:
        codes, sides = zip(*(_index(grid, k) for k in places), strict=True)
    except InputError:
        return 0
    shape = [len(side.labels or ()) for side in sides]
    if min(shape) < 2 or prod(shape) >= 2**62:
        return 0
    different = len(np.unique(np.ravel_multi_index(codes, shape)))
    full = different / prod(shape)
    if height - different > 1 + height // 20:  # a slip or two may repeat an entry
        return 0
    return full if full == 1 or (height >= FEW_ROWS - 1 and 3 * max(shape) <= 2 * height) else 0


def is_in_order(grid: Grid) -> bool:
    """Whether the rows rise in their indices, read from the left or from the right."""
    found = grid.outline
    places = [k for k in _in_use(found)[:-1] if k not in found.texts]
    rows = list(zip(*(whole_numbers(found.column(k)) or [] for k in places), strict=False))
    orders = rows, [row[::-1] for row in rows]
    return len(rows) >= FEW_ROWS and any(each == sorted(set(each)) for each in orders)


def read_long(found: Outline, cost: int | None = None) -> Table:
    """The cost is in the last column unless another is given, and the others are indices."""
    columns = _in_use(found)
    cost = columns[-1] if cost is None else cost
    # Text after the indices and the cost is a remark.
    remarks = [k for k in columns if k in found.texts and k > cost and columns.index(cost) >= 2]
    if found.reading.layout is None and not names_its_cost(found):
        for k in found.unread_amounts():
            found = found.warning(
                f"column {found.margin + k + 1} was read as text in a long list; "
                "if it holds costs, write them as numbers"
            )
    if has_index(found):
        found = replace(found, skipped=(0, *found.skipped)).noting("its index column left out")
    return read_columns(found, [k for k in columns if k != cost and k not in remarks], cost)


def read_columns(found: Outline, places: list[int], cost: int) -> Table:
    """The long list that has its indices in the columns `places`."""
    if len(places) < 2:
        raise InputError("a long list has at least two columns of indices, and then the cost")
    others = {*range(found.width)} - {*places, cost}
    # Ids such as 007 or A3 are kept as they are spelled.
    plain = (
        k
        for k in places
        if all(re.fullmatch(r"0|[1-9]\d*|\d+[.,]\d*(e[+-]\d+)?", c) for c in found.column(k))
    )
    texts = sorted({*others, *places} - set(plain))
    grid = read_grid(replace(found, texts=tuple(texts)), 4 * max_entries())
    codes, sides = zip(*(_index(grid, k) for k in places), strict=True)
    if found.reading.layout != "long":
        _check_sides(sides)
    costs = grid.column(grid.numeric.index(cost))
    table = of_entries(costs, np.array(codes), sides, grid.line)
    what = f"{shape_text(table.shape)} table from a long list of {plural(len(costs), 'row')}"
    said = replace(grid, outline=replace(found, texts=tuple(sorted(others)))).read(what, 0)
    return table._replace(read=said + Read(None, _gaps(sides)))


def of_entries(
    costs: Entries, cells: Array, sides: Sequence[Side], line: Callable[[int], int]
) -> Table:
    """The table that has only these entries. The k-th cost is on `line(k)`."""
    shape = tuple(len(side.labels or ()) for side in sides)
    check_shape(shape, len(costs))
    keys = cell_keys(cells, shape)
    order = keys.argsort(kind="stable")
    if len(repeats := order[1:][keys[order[1:]] == keys[order[:-1]]]):
        row = int(repeats.min())
        entry = ", ".join(str((s.labels or ())[c[row]]) for s, c in zip(sides, cells, strict=True))
        lines = sorted([line(int((keys == keys[row]).argmax())), line(row)])
        raise InputError(f"lines {lines[0]} and {lines[1]} both give the entry ({entry})")
    stored = None if len(costs) == prod(shape) else cells[:, order].astype(np.int32)
    return Table(costs.select(order), shape, list(sides), Read(), stored)


def _index(grid: Grid, k: int) -> tuple[Array, Side]:
    """Each row's place among the column's labels. Numbers are sorted; names keep their order."""
    found = grid.outline
    name = found.header[k] if found.header else ""
    if k in found.texts:
        codes, labels = _names(grid, k)
        return codes, Side(name, as_labels(labels))
    numbers = grid.column(grid.numeric.index(k)).complete()
    keys = numbers.floats()
    keys = keys if np.abs(keys).max() < 2**53 else np.array(numbers.tolist(), object)
    different = np.unique(keys)
    codes = different.searchsorted(keys)
    example = np.empty(len(different), np.int64)
    example[codes] = np.arange(len(codes))
    return codes, Side(name, as_labels([to_text(x) for x in numbers.take(example).tolist()]))


def _names(grid: Grid, k: int) -> tuple[Array, list[str]]:
    """Names that look the same are the same, however Unicode or spacing spells them."""
    column = grid.texts[grid.outline.texts.index(k)]
    plain = {cell: " ".join(normalize("NFKC", cell).split()) for cell in dict.fromkeys(column)}
    places = {label: place for place, label in enumerate(dict.fromkeys(plain.values()))}
    words = [cell for cell in plain if not looks_numeric(cell)]
    for cell in words:
        stray = len(words) == 1 < len(plain) - 1 and column.count(cell) == 1
        if not cell or stray or (not is_word(cell) and cell != "NA"):
            cause = f"{quoted(cell)} is unlike the other indices" if cell else "the index is empty"
            raise InputError(f"line {grid.line(column.index(cell))}, column {k + 1}: {cause}")
    return np.array([places[plain[cell]] for cell in column]), list(places)


def _check_sides(sides: Sequence[Side]) -> None:
    """Refuse what would silently make another table: a slip in a name, or a column of remarks."""
    for k, side in enumerate(sides, 1):
        labels, seen = list(map(str, side.labels or ())), dict[str, str]()
        if len(labels) == 1 and len(sides) > 2:
            raise InputError(
                f"index {k} is always {quoted(labels[0])}; remove it, or give --layout long"
            )
        for label in labels:
            other = seen.setdefault(
                label.casefold().rstrip(".") if len(label) > 1 else label, label
            )
            if other != label:
                raise InputError(
                    f"{quoted(other)} and {quoted(label)} may be one name; spell them alike, "
                    "or give --layout long to keep both"
                )


def _gaps(sides: Sequence[Side]) -> tuple[str, ...]:
    """An index that is absent altogether shortens its side, where the user may expect none."""
    for k, side in enumerate(sides, 1):
        ids = [label for label in side.labels or () if isinstance(label, int)]
        if ids and min(ids) in (0, 1) and len(ids) <= max(ids) - min(ids) < 2 * len(ids):
            absent = min(set(range(min(ids), max(ids))) - set(ids))
            mend = "to keep it, list one of its entries as NA"
            return (f"index {k} is never {absent}, so that is no part of the table; {mend}",)
    return ()
