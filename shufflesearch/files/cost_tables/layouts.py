"""Which layout a cost table has: a matrix, a long list, or flat. docs/files.md states the rule."""

import re
from dataclasses import replace
from math import prod

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.files import arrays
from shufflesearch.files.cost_tables import flat_tables, long_lists, matrices
from shufflesearch.files.cost_tables.flat_tables import Shape, Size
from shufflesearch.files.grids.grid import Grid, plural, read_grid
from shufflesearch.files.grids.outline import Outline, outline, whole_numbers
from shufflesearch.files.reading import Reading
from shufflesearch.files.text import Source, as_text, display_name, naming, read_bytes
from shufflesearch.model.objectives.cost_table import Side, Tensor, cost_table, shape_text
from shufflesearch.model.objectives.entries import Entries, entries_of
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_D, MAX_TABLE_BYTES, check_shape, max_entries

Table = tuple[Entries, Shape, list[Side], Read]


def read_tensor(source: Source, size: Size, reading: Reading, sign: int) -> tuple[Tensor, Read]:
    """`size` settles what the file leaves open, and `sign` is that of `cost_table`."""
    data = read_bytes(source, MAX_TABLE_BYTES)
    with naming(source):
        if data.startswith(arrays.SIGNATURE):
            tensor = tensor_of_array(arrays.read_npy(data, max_entries()), size, sign)
            return tensor, _counting_forbidden(
                tensor, Read(f"{shape_text(tensor.shape)} table from a NumPy array")
            )
        text, sheet = as_text(data, display_name(source), reading)
        del data
        tensor, read = tensor_of_text(text, size, reading, sign)
        return tensor, sheet + read


def tensor_of_text(text: str, size: Size, reading: Reading, sign: int) -> tuple[Tensor, Read]:
    if re.match(r'\s*\{\s*"|\s*\[\s*\{\s*"', text):
        raise InputError("it holds JSON objects; save the table as nested lists or as CSV")
    entries, shape, sides, read = _table(outline(text, reading, blanks=True), size)
    tensor = cost_table(entries, shape, sign, sides)
    return tensor, _counting_forbidden(tensor, read)


def _counting_forbidden(tensor: Tensor, read: Read) -> Read:
    if tensor.forbidden is None:
        return read
    count = plural(int(tensor.forbidden.sum()), "entry", "entries")
    return replace(read, line=f"{read.line}, {count} forbidden")


def tensor_of_array(array: Array, size: Size, sign: int, sides: tuple[Side, ...] = ()) -> Tensor:
    """An array with d indices, or with one whose length settles d and N."""
    shape = array.shape
    if array.ndim == 1:
        fits = [(0, cube) for cube in flat_tables.cubes(len(array))]
        _, shape = flat_tables.one_fitting(len(array), fits, size, Size())
    check_shape(shape)
    return cost_table(entries_of(array), shape, sign, sides)


def _grid(found: Outline) -> Grid:
    return read_grid(found, max_entries() + MAX_D + 1)


def _table(found: Outline, size: Size) -> Table:
    """Labels, a header or a size line decide first; otherwise the shape does."""
    layout = found.reading.layout
    if layout == "long":
        cost = long_lists.cost_column(found)
        return long_lists.read_long(found, found.width - 1 if cost is None else cost)
    if layout == "matrix":
        return _matrix(_reread(_grid(matrices.with_corner(found))))
    if found.sheet.shape is not None and not found.texts and layout is None:
        return _nested(found, size)
    if layout is None and (cost := long_lists.cost_column(found)) is not None:
        return long_lists.read_long(found, cost)
    if not found.texts and not found.header and (sized := _after_size_line(found, size)):
        return sized
    if layout == "flat":
        return _flat(_grid(found), size)
    grid = _reread(_grid(matrices.with_corner(found)))
    return _long(grid, size) or _by_shape(grid, size)


def _reread(grid: Grid) -> Grid:
    found = matrices.reconsidered(grid)
    same = (found.header, found.texts) == (grid.outline.header, grid.outline.texts)
    return replace(grid, outline=found) if same else _grid(found)


def _nested(found: Outline, size: Size) -> Table:
    """Nested lists state their own shape."""
    grid = _grid(found)
    if (grid.widths != grid.widths[0]).any() or len(grid.lines) != prod(found.sheet.shape or ()):
        raise InputError("its lists do not form a table: some are longer than others")
    shape = (*(found.sheet.shape or ()), int(grid.widths[0]))
    if len(shape) < 2 or (len(shape) == 2 and not size.admits(shape)):
        return _flat(grid, size)
    return grid.entries, shape, [], grid.read(f"{shape_text(shape)} table from nested lists")


def _after_size_line(found: Outline, size: Size) -> Table | None:
    fault = None
    for below, numbers in flat_tables.size_lines(found):
        grid = _grid(below)
        count = len(grid.entries)
        shapes = flat_tables.stated_shapes(numbers, count)
        if shapes:
            if found.body[0].padding:
                warning = (
                    "the first row was read as a size; if it holds costs, give --layout matrix"
                )
                grid = replace(grid, outline=below.warning(warning))
            fits = [(0, shape) for shape in shapes]
            shape = (
                shapes[0]
                if len(fits) == 1
                else flat_tables.one_fitting(count, fits, size, Size())[1]
            )
            return (
                grid.entries,
                shape,
                [],
                grid.read(f"{shape_text(shape)} table after a size line"),
            )
        if not found.body[0].padding and (meant := flat_tables.announced(numbers)):
            fault = flat_tables.wrong_count(meant[0], count)
    if fault:
        raise fault
    return None


def _long(grid: Grid, size: Size) -> Table | None:
    """A long list that no header announces: its rows give every entry once."""
    found = grid.outline
    full = long_lists.resemblance(grid)
    if not full or found.reading.labels is not None:
        return None
    if len(grid.lines) == len(grid.numeric):
        return None
    if full < 1:
        raise InputError(
            "it may be a matrix, or a long list with one entry a row and some left out; give "
            "--layout matrix or --layout long"
        )
    entries, shape, sides, read = long_lists.read_long(found, found.width - 1)
    other = "flat" if flat_tables.cubes(len(grid.entries)) else "matrix"
    warning = f"the rows were read as indices and a cost; if all are costs, give --layout {other}"
    return (entries, shape, sides, read + Read(None, (warning,))) if size.admits(shape) else None


def _by_shape(grid: Grid, size: Size) -> Table:
    found = grid.outline
    count, height, width = len(grid.entries), len(grid.lines), len(grid.numeric)
    title, titled_shape = flat_tables.size_in_titles(found)
    fits = _fits(grid)
    asked = [
        shape for _, shape in fits if (size or title) and size.admits(shape) and title.admits(shape)
    ]
    even = bool((grid.widths == width).all())
    as_matrix = even and size.admits((height, width))
    if found.texts or (found.header and width > 1 and (as_matrix or not asked)):
        return _matrix(grid)
    if prod(titled_shape) == count > 1 and len(titled_shape) > 2:
        return (
            grid.entries,
            titled_shape,
            [],
            grid.read(f"{shape_text(titled_shape)} table, as its title says"),
        )
    if height == 1 or (even and width == 1):
        return _flat(grid, size)
    if not even:
        # Numbers between spaces may be wrapped anyhow, but not so as to be nearly a square.
        wrapped = found.sheet.mark == " " and fits and height != width
        if not (asked or wrapped):
            grid.shape()
        return _flat(
            grid, size, "" if asked else "its rows differ in length; if that is a slip, mend it"
        )
    if as_matrix and (height == width or titled_shape == (height, width)) and not (title and asked):
        return _matrix(grid)
    if found.sheet.mark != " " and (as_matrix or not asked) and not (title and asked):
        fits = [
            fit
            for fit in fits
            if fit[0] or width in (fit[1][0] ** k for k in range(1, len(fit[1])))
        ]
    if any(size.admits(shape) for _, shape in fits):
        warning = (
            ""
            if asked and not as_matrix
            else f"for a {height} × {width} matrix, give --layout matrix"
        )
        return _flat(grid, size, warning, fits)
    return _slices(grid, size) or _matrix(grid)


def _slices(grid: Grid, size: Size) -> Table | None:
    """Matrices of one shape with blank lines between them."""
    starts = np.flatnonzero(np.diff(grid.lines, prepend=-1) > 1)
    height, width = grid.shape()
    rows = height // len(starts)
    if len(starts) < 2 or rows < 2 or not np.array_equal(starts, np.arange(0, height, rows)):
        return None
    shape = (len(starts), rows, width)
    if size.d is None:
        raise InputError(
            f"it may be {len(starts)} slices of a {shape_text(shape)} table, or one matrix; "
            "give -d 3 or --layout matrix"
        )
    return (
        (grid.entries, shape, [], grid.read(f"{shape_text(shape)} table in slices"))
        if size.d == 3
        else None
    )


def _fits(grid: Grid) -> list[tuple[int, Shape]]:
    """(how many numbers give the size, the shape) for each way to read all numbers in a row."""
    count, start = len(grid.entries), list[int]()
    for cell in (cell for row in grid.outline.body for cell in row.cells):
        if len(start) > MAX_D or not (number := whole_numbers([cell])):
            break
        start += number
    return flat_tables.leading_sizes(start, count) + [(0, s) for s in flat_tables.cubes(count)]


def _flat(
    grid: Grid, size: Size, doubt: str = "", fits: list[tuple[int, Shape]] | None = None
) -> Table:
    count = len(grid.entries)
    title, _ = flat_tables.size_in_titles(grid.outline)
    also = " or --layout matrix" * ("--layout" in doubt)
    skip, shape = flat_tables.one_fitting(count, fits or _fits(grid), size, title, also)
    entries = grid.entries.select(np.arange(skip, count)) if skip else grid.entries
    what = f"{shape_text(shape)} table " + ("after its size" if skip else "in row-major order")
    warnings = (f"its {count:,} numbers were read as a {shape_text(shape)} table; {doubt}",)
    return entries, shape, [], grid.read(what) + Read(None, warnings * bool(doubt))


def _matrix(grid: Grid) -> Table:
    sides, read = matrices.matrix_sides(grid)
    return grid.entries, grid.shape(), sides, read
