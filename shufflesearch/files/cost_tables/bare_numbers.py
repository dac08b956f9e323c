"""The layout of a cost table that nothing announces, from its shape and its numbers.

N^d numbers are a flat table, however they are laid out. Another layout wins only on evidence that
chance would seldom give, and then warns.
"""

import re
from dataclasses import replace
from math import prod

import numpy as np

from shufflesearch.errors import InputError, LimitError
from shufflesearch.files.cost_tables import flat_tables, long_lists, matrices, sized_lists
from shufflesearch.files.cost_tables.table import Shape, Table, grid_of
from shufflesearch.files.grids.grid import Grid
from shufflesearch.files.grids.outline import Outline, could_be_chance, whole_numbers
from shufflesearch.files.reading import Ambiguous, Size
from shufflesearch.model.objectives.cost_table import shape_text
from shufflesearch.model.sizes import MAX_D

_CHANCE_ROWS = 9  # so many rows of 1, 2 and 3 have all pairs of indices once in 1,000 files
_OF_A_TITLE = re.compile(
    r"\b(the|of|for|with|costs|table|tensor|matrix|cube|instance|problem|example|data|test)\b|:",
    re.IGNORECASE,
)

Fit = tuple[int, Shape]
"""How many of the numbers give the size, and the shape of the others."""


def without_title(found: Outline) -> Outline:
    """Between spaces, a title may happen to have a word for each column."""
    if not found.header or found.texts or found.reading.header or found.sheet.mark != " ":
        return found
    capitals = [word[:1].isupper() for word in found.header]
    is_sentence = capitals[0] and not all(capitals)
    if is_sentence or _OF_A_TITLE.search(" ".join(found.header)):
        bare = replace(found, header=None, titles=found.titles + 1)
        is_square = [len(row.cells) for row in found.body] == [found.width] * found.width
        if not is_square and _fits(grid_of(bare)):
            return bare
    return found


def likeliest(found: Outline, size: Size) -> Table:
    if sized := _list_below_size_line(found, size) or after_size_line(found, size):
        return sized
    plain = grid_of(matrices.with_corner(found))
    grid = matrices.reconsidered(plain)
    if grid.outline.header and not plain.outline.header and could_be_chance(found):
        if table := if_flat(found, size):
            return table.warning("if its first row is a header, give --header")
    table = _long(grid, size) or _by_shape(grid, size)
    if "--layout" not in " ".join(table.read.warnings) and not (found.texts and found.header):
        others = [shape for _, shape in _fits(plain) if shape != table.shape and size.admits(shape)]
        if others and len(set(table.shape)) > 1 and not plain.entries.holes.any():
            return table.warning(f"for a flat table, give {flat_tables.flags(others)}")
    return table


def despite(refusal: InputError, found: Outline, size: Size) -> Table:
    """The flat table of bare numbers that a guess refused; or the refusal, with its other flags."""
    if isinstance(refusal, LimitError) or found.header or found.texts or _has_size_line(found):
        raise refusal
    try:
        grid = grid_of(found)
    except InputError:
        raise refusal from None
    shapes = [shape for _, shape in _fits(grid) if size.admits(shape)]
    if not shapes or grid.entries.holes.any() or flat_tables.flags(shapes) in str(refusal):
        raise refusal
    if len(shapes) > 1 or long_lists.is_in_order(grid) or _lacks_a_cell(grid):
        raise InputError(f"{refusal}; or for a flat table, {flat_tables.flags(shapes)}") from None
    return flat(grid, size, f"otherwise, {refusal}")


def if_flat(found: Outline, size: Size) -> Table | None:
    """All numbers in row-major order, if they make exactly one table of this size."""
    try:
        grid = grid_of(found)
        return None if _has_size_line(found) else flat(grid, size)
    except InputError:
        return None


def _has_size_line(found: Outline) -> bool:
    """Whether the first line is unlike the next, and announces an N^d."""
    first, second = found.body[0], found.body[min(1, len(found.body) - 1)]
    numbers = whole_numbers(first.cells)
    shapes = flat_tables.announced(numbers) if numbers else []
    return len(first.cells) != len(second.cells) and any(len(set(each)) == 1 for each in shapes)


def _lacks_a_cell(grid: Grid) -> bool:
    """Whether the rows would make a square but for one cell, and not by the last row's end."""
    height = len(grid.lines)
    return height**2 - 1 == len(grid.entries) and grid.widths.max() == grid.widths[-1] == height


def _list_below_size_line(found: Outline, size: Size) -> Table | None:
    """Rows of indices below a size. Where they are also N^d numbers, they must be in order."""
    if len(found.body) < 2 or len(found.body[0].cells) >= len(found.body[1].cells):
        return None
    try:
        table = sized_lists.below_size_line(found)
    except InputError:
        if _other_reading(found, size):
            return None
        raise
    if table is None or not (other := _other_reading(found, size)):
        return table
    rows = grid_of(replace(found, body=found.body[1:], width=len(found.body[1].cells)))
    is_full = table.is_full and _costs_stand_out(rows)
    if size.admits(table.shape) and (long_lists.is_in_order(rows) or is_full):
        return table.warning("the rows were read as indices and a cost; if not, give --layout flat")
    return other.warning("if its rows are indices and a cost, give --layout long")


def _other_reading(found: Outline, size: Size) -> Table | None:
    try:
        return after_size_line(found, size) or if_flat(found, size)
    except InputError:
        return None


def _costs_stand_out(grid: Grid) -> bool:
    """Whether the last column has a number that no other has, as costs beside indices do."""
    numbers = grid.entries.numbers.floats().reshape(grid.shape())
    return not np.isin(numbers[:, -1], numbers[:, :-1]).all()


def after_size_line(found: Outline, size: Size) -> Table | None:
    if found.texts or found.header:
        return None
    fault = None
    for below, numbers in flat_tables.size_lines(found):
        grid = grid_of(below)
        count = len(grid.entries)
        if shapes := flat_tables.stated_shapes(numbers, count):
            shape = shapes[0]
            if len(shapes) > 1:
                _, shape = flat_tables.one_fitting(count, [(0, s) for s in shapes], size, Size())
            what = f"{shape_text(shape)} table after a size line"
            table = Table(grid.entries, shape, [], grid.read(what))
            if found.body[0].padding:
                mend = "if it holds costs, give --layout matrix"
                return table.warning(f"the first row was read as a size; {mend}")
            return table
        if not found.body[0].padding and (meant := flat_tables.announced(numbers)):
            fault = flat_tables.wrong_count(meant[0], count)
    if fault:
        raise fault
    return None


def _long(grid: Grid, size: Size) -> Table | None:
    """A long list that no header announces: its rows give every entry once."""
    found = grid.outline
    full = long_lists.resemblance(grid)
    if not full or found.reading.labels is not None or len(grid.lines) == len(grid.numeric):
        return None
    if full < 1:
        if found.reading.header is None and (table := _below_three_numbers(grid, size)):
            return table
        raise Ambiguous(
            "it may be a matrix, or a long list with one entry a row and some left out; give "
            "--layout matrix or --layout long"
        )
    is_cube = not found.texts and bool(flat_tables.cubes(len(grid.entries)))
    is_telling = long_lists.is_in_order(grid) or _costs_stand_out(grid)
    may_be_chance = len(grid.lines) <= _CHANCE_ROWS and not is_telling
    if is_cube and may_be_chance and (table := if_flat(found, size)):
        return table.warning("if its rows are indices and a cost, give --layout long")
    table = long_lists.read_long(found)
    others = "--layout flat or --layout matrix" if is_cube else "--layout matrix"
    warning = f"the rows were read as indices and a cost; if all are costs, give {others}"
    return table.warning(warning) if size.admits(table.shape) else None


def _below_three_numbers(grid: Grid, size: Size) -> Table | None:
    """Matrix Market without its banner: the sides and the count, then so many entries."""
    if if_flat(grid.outline, size) or not (table := sized_lists.below_size_line(grid.outline)):
        return None
    return table.warning("the first row was read as a size; if not, give --layout long --no-header")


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
        return matrices.matrix(grid)
    if prod(titled_shape) == count > 1 and len(titled_shape) > 2:
        what = f"{shape_text(titled_shape)} table, as its title says"
        return Table(grid.entries, titled_shape, [], grid.read(what))
    if height == 1 or (even and width == 1):
        return flat(grid, size)
    if not even:
        # Numbers between spaces may be wrapped anyhow, but not so as to be nearly a square.
        wrapped = found.sheet.mark == " " and fits and height != width
        if not (asked or wrapped):
            grid.shape()
        return flat(
            grid, size, "" if asked else "its rows differ in length; if that is a slip, mend it"
        )
    if as_matrix and (height == width or titled_shape == (height, width)) and not (title and asked):
        return matrices.matrix(grid)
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
        return flat(grid, size, warning, fits)
    return _slices(grid, size) or matrices.matrix(grid)


def _slices(grid: Grid, size: Size) -> Table | None:
    """Matrices of one shape with blank lines between them."""
    starts = np.flatnonzero(np.diff(grid.lines, prepend=-1) > 1)
    height, width = grid.shape()
    rows = height // len(starts)
    if len(starts) < 2 or rows < 2 or not np.array_equal(starts, np.arange(0, height, rows)):
        return None
    shape = (len(starts), rows, width)
    if size.d is None:
        raise Ambiguous(
            f"it may be {len(starts)} slices of a {shape_text(shape)} table, or one matrix; "
            "give -d 3 or --layout matrix"
        )
    if size.d != 3:
        return None
    return Table(grid.entries, shape, [], grid.read(f"{shape_text(shape)} table in slices"))


def _fits(grid: Grid) -> list[Fit]:
    """Each way to read all numbers in a row."""
    count, start = len(grid.entries), list[int]()
    for cell in (cell for row in grid.outline.body for cell in row.cells):
        if len(start) > MAX_D or not (number := whole_numbers([cell])):
            break
        start += number
    return flat_tables.leading_sizes(start, count) + [(0, s) for s in flat_tables.cubes(count)]


def flat(grid: Grid, size: Size, doubt: str = "", fits: list[Fit] | None = None) -> Table:
    count = len(grid.entries)
    title, _ = flat_tables.size_in_titles(grid.outline)
    also = " or --layout matrix" if "--layout" in doubt else ""
    fits = [fit for fit in fits or _fits(grid) if size.admits(fit[1])] or _fits(grid)
    equal_sides = [fit for fit in fits if len(set(fit[1])) == 1]
    if len(equal_sides) == 1 < len(fits):
        fits, doubt = equal_sides, "if the first are its size, give those a line of their own"
    skip, shape = flat_tables.one_fitting(count, fits, size, title, also)
    entries = grid.entries.select(np.arange(skip, count)) if skip else grid.entries
    what = f"{shape_text(shape)} table " + ("after its size" if skip else "in row-major order")
    table = Table(entries, shape, [], grid.read(what))
    if doubt:
        return table.warning(
            f"its {count:,} numbers were read as a {shape_text(shape)} table; {doubt}"
        )
    return table
