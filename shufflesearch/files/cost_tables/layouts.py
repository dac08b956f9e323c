"""Which layout a cost table has: a matrix, a long list, or flat. docs/files.md states the rule."""

import re
from collections.abc import Callable
from dataclasses import replace
from math import prod

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.files import arrays
from shufflesearch.files.cost_tables import (
    bare_numbers,
    flat_tables,
    long_lists,
    matrices,
    sized_lists,
)
from shufflesearch.files.cost_tables.table import Table, grid_of
from shufflesearch.files.grids import choices
from shufflesearch.files.grids.outline import Outline, outline
from shufflesearch.files.grids.rows import banner
from shufflesearch.files.reading import Ambiguous, Reading, Size
from shufflesearch.files.text import Source, as_text, display_name, naming, read_bytes
from shufflesearch.model.objectives.cost_table import Tensor, shape_text
from shufflesearch.model.objectives.entries import entries_of
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_TABLE_BYTES, check_shape, max_entries


def read_tensor(source: Source, size: Size, reading: Reading, sign: int) -> tuple[Tensor, Read]:
    """`size` settles what the file leaves open, and `sign` is that of `cost_table`."""
    data = read_bytes(source, MAX_TABLE_BYTES)
    with naming(source):
        if data.startswith(arrays.SIGNATURE):
            if reading.columns is not None:
                raise InputError("a NumPy array is read whole; leave out --columns")
            table = table_of_array(arrays.read_npy(data, max_entries()), size)
            read = Read(f"{shape_text(table.shape)} table from a NumPy array")
            return table._replace(read=read).posed(sign)
        text, sheet = as_text(data, display_name(source), reading, is_table=True)
        del data
        tensor, read = table_of_text(text, size, reading).posed(sign)
        return tensor, sheet + read


def table_of_array(array: Array, size: Size) -> Table:
    """An array with d indices, or with one whose length settles d and N."""
    shape = array.shape
    if array.ndim == 1:
        fits = [(0, cube) for cube in flat_tables.cubes(len(array))]
        _, shape = flat_tables.one_fitting(len(array), fits, size, Size())
    check_shape(shape)
    return Table(entries_of(array), shape, [], Read())


def table_of_text(text: str, size: Size, reading: Reading) -> Table:
    if re.match(r'\s*\{\s*"|\s*\[\s*\{\s*"', text):
        raise InputError("it holds JSON objects; save the table as nested lists or as CSV")
    if (line := banner(text)) and "matrixmarket" in line.lower():
        if reading.columns is not None:
            raise InputError("a Matrix Market file is read whole; leave out --columns")
        return sized_lists.matrix_market(text, line, reading)
    found = outline(text, reading, blanks=True)
    if reading.columns is not None:
        return _of_chosen_columns(found)
    if reading.layout == "long":
        return _as_long(found)
    if reading.layout == "matrix":
        return _as_matrix(found)
    if reading.layout == "flat":
        return bare_numbers.after_size_line(found, size) or bare_numbers.flat(grid_of(found), size)
    if found.sheet.shape is not None and not found.texts:
        return _nested(found, size)
    found = bare_numbers.without_title(found)
    spaced = choices.without_empty_columns(found) if found.header else found
    if (cost := long_lists.cost_column(spaced)) is not None:
        return long_lists.read_long(spaced, cost)
    return _unannounced(found, size)


def _as_long(found: Outline) -> Table:
    sized = sized_lists.below_size_line(found) if found.reading.header is None else None
    if sized and len(found.body[0].cells) < len(found.body[1].cells):
        return sized
    starts = [row.cells[:-1] for row in found.body]
    if sized and (len(starts) > long_lists.FEW_ROWS or starts[0] in starts[1:]):
        return sized.warning("the first row was read as a size; --no-header keeps it as an entry")
    found = choices.without_empty_columns(found)
    table = long_lists.read_long(found, long_lists.cost_column(found))
    if sized:
        return table.warning("the first row was read as an entry; if it is a size, give --header")
    return table


def _as_matrix(found: Outline) -> Table:
    return matrices.matrix(matrices.labelled_grid(found))


def _of_chosen_columns(found: Outline) -> Table:
    """A long list's indices and then its cost; or some columns of a matrix."""
    layout = found.reading.layout
    if layout == "flat":
        raise InputError("--columns is for a long list or a matrix; leave out --layout flat")
    found, places = choices.chosen(found)
    *indices, cost = places
    if layout is None and len(places) > 2:
        announced = long_lists.cost_column(found, places)
        if announced not in (None, cost):
            raise InputError("--columns names a long list's indices first, and its cost last")
        if announced is not None or any(k in found.texts for k in indices):
            layout = "long"
        elif long_lists.could_index(found, indices):
            raise Ambiguous(
                "these columns may be a long list or a matrix; "
                "give --layout long or --layout matrix"
            )
    if layout == "long":
        skipped = tuple(k for k in range(found.width) if k not in places)
        return long_lists.read_columns(replace(found, skipped=skipped), indices, cost)
    return matrices.matrix(grid_of(choices.only_numbers_in(found, places)))


def _nested(found: Outline, size: Size) -> Table:
    """Nested lists state their own shape."""
    grid = grid_of(found)
    if (grid.widths != grid.widths[0]).any() or len(grid.lines) != prod(found.sheet.shape or ()):
        raise InputError("its lists do not form a table: some are longer than others")
    shape = (*(found.sheet.shape or ()), int(grid.widths[0]))
    if len(shape) < 2 or (len(shape) == 2 and not size.admits(shape)):
        return bare_numbers.flat(grid, size)
    return Table(grid.entries, shape, [], grid.read(f"{shape_text(shape)} table from nested lists"))


def _unannounced(found: Outline, size: Size) -> Table:
    """The likeliest layout. But no guess refuses N^d numbers, or overrules the size given."""
    try:
        table = bare_numbers.likeliest(found, size)
    except InputError as refusal:
        if isinstance(refusal, Ambiguous) and (other := _of_size(found, size)):
            return other
        return bare_numbers.despite(refusal, found, size)
    return table if size.admits(table.shape) else _of_size(found, size) or table


def _of_size(found: Outline, size: Size) -> Table | None:
    """The reading that has the size given: flat if that does, or else the only other."""
    if not size:
        return None
    if flat := bare_numbers.if_flat(found, size):
        return flat
    matrix = _if_of_size(_as_matrix, found, size)
    if size.n and not matrix:
        matrix = _if_of_size(_plain_matrix, found, size)
    long = None if found.header or found.texts else _if_of_size(_as_long, found, size)
    # A long list with as many indices as rows would have an index that never repeats.
    if (matrix and long and not size.n) or not (table := matrix or long):
        return None
    return table.warning("the size given chose the layout; --layout chooses another")


def _plain_matrix(found: Outline) -> Table:
    """No number is taken for a header or a label."""
    return matrices.matrix(grid_of(found))


def _if_of_size(layout: Callable[[Outline], Table], found: Outline, size: Size) -> Table | None:
    try:
        table = layout(found)
    except InputError:
        return None
    return table if size.admits(table.shape) else None
