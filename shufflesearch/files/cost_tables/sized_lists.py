"""Long lists below a line that gives their size: Matrix Market, and the OR-Library's way."""

import io
import re
from dataclasses import replace

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.floats import Floats, Numbers
from shufflesearch.files.cost_tables.long_lists import of_entries
from shufflesearch.files.cost_tables.table import Shape, Table
from shufflesearch.files.grids.grid import Grid, plural, read_grid
from shufflesearch.files.grids.outline import Outline, whole_numbers
from shufflesearch.files.grids.sheets import Sheet
from shufflesearch.files.reading import Reading
from shufflesearch.model.objectives.cost_table import Side, shape_text
from shufflesearch.model.objectives.entries import MINUS_INFINITY, PLUS_INFINITY, Entries
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import check_shape, max_entries

_MATRIX_MARKET = re.compile(
    r"%+matrixmarket matrix (coordinate|array) (real|double|integer|unsigned-integer|pattern) "
    r"(general|symmetric|skew-symmetric|hermitian)"
)


def below_size_line(found: Outline) -> Table | None:
    """Rows of indices and a cost, below a line with N or their sides, and perhaps their count."""
    if found.header or found.texts or len(found.body) < 2:
        return None
    first, *body = found.body
    numbers, width = whole_numbers(first.cells), len(body[0].cells)
    if not numbers or width < 3 or len(numbers) > width:
        return None
    if not all(len(row.cells) == width and whole_numbers(row.cells[:-1]) for row in body):
        return None
    try:
        grid = _rows(replace(found, body=body, width=width))
        indices = _indices(grid, width - 1)
    except InputError:
        return None
    base = min(int(indices.min()), 1)
    for shape in _shapes(numbers, width - 1, len(grid.lines)):
        if (indices.max(axis=1) - base < shape).all():
            check_shape(shape, len(grid.lines))
            sides = [Side("", range(base, base + length)) for length in shape]
            table = of_entries(grid.column(width - 1), indices - base, sides, grid.line)
            what = (
                f"{shape_text(shape)} table from a size line and {plural(len(grid.lines), 'row')}"
            )
            return table._replace(sides=sides if base == 0 else [], read=grid.read(what))
    return None


def _shapes(numbers: list[int], d: int, rows: int) -> list[Shape]:
    """What a size line can mean above so many rows, the likeliest first."""
    sizes = [numbers[:-1]] if numbers[-1] == rows else []
    if len(numbers) <= d:  # else only its count tells the line from an entry
        sizes += [numbers, numbers[1:]] if numbers[0] == d else [numbers]
    return [tuple(each * (d // len(each))) for each in sizes if len(each) in (1, d)]


def _rows(found: Outline) -> Grid:
    return read_grid(found, 4 * max_entries())


def _indices(grid: Grid, count: int) -> Array:
    """The first columns, which must hold whole numbers."""
    columns = np.array([grid.column(k).complete().floats() for k in range(count)])
    faulty = ((columns % 1 != 0) | (columns < 0) | (columns >= 2**53)).any(axis=0)
    if faulty.any():
        raise InputError(f"line {grid.line(int(faulty.argmax()))}: an index is no whole number")
    return columns.astype(np.int64)


def matrix_market(text: str, banner: str, reading: Reading) -> Table:
    """An entry that the file does not store is forbidden. One of a pattern costs 1."""
    if not (kind := _MATRIX_MARKET.fullmatch(" ".join(banner.lower().split()))):
        raise InputError(
            f"{quoted(banner)} announces no real matrix in the coordinate or array format"
        )
    layout, field, symmetry = kind.groups()
    spaced = re.sub(r"[^\S\n ]", " ", text)  # the format lets any white space stand for a space
    sheet = Sheet(re.sub(r'^"%', "%", spaced))
    size = whole_numbers(sheet.sample[0].cells) if len(sheet.sample) > 1 else None
    if not size or len(size) != (3 if layout == "coordinate" else 2):
        raise InputError("below its banner it needs a line with its size, and then entries")
    shape = size[0], size[1]
    check_shape(shape, size[2] if layout == "coordinate" else None)
    if symmetry != "general" and size[0] != size[1]:
        raise InputError(f"a {symmetry} matrix is square, not {shape_text(shape)}")
    width = 1 if layout == "array" else 2 if field == "pattern" else 3
    grid = _rows(Outline(sheet, reading, 0, None, sheet.sample[1:], 0, width, ()))
    count, _ = grid.shape()
    if count != (expected := size[2] if layout == "coordinate" else _stored(shape, symmetry)):
        raise InputError(f"its size line announces {expected:,} entries, but it has {count:,}")
    costs = grid.column(width - 1)
    if field == "pattern":
        costs = replace(costs, numbers=Rationals.whole(np.ones(count, np.int64)))
    places, serials = _placed(grid, layout, symmetry, shape)
    sides = [Side("", range(1, length + 1)) for length in shape]
    table = of_entries(
        _signed(costs, serials), places, sides, lambda k: grid.line(abs(serials[k]) - 1)
    )
    return table._replace(
        sides=[], read=Read(f"{shape_text(shape)} {symmetry} Matrix Market matrix")
    )


def _stored(shape: Shape, symmetry: str) -> int:
    """How many entries the array format stores."""
    n = shape[0]
    triangle = n * (n - 1) // 2 if symmetry == "skew-symmetric" else n * (n + 1) // 2
    return n * shape[1] if symmetry == "general" else triangle


def _placed(grid: Grid, layout: str, symmetry: str, shape: Shape) -> tuple[Array, Array]:
    """The places of the entries, and the serial number from 1 of each, with its sign.

    SciPy is given those in place of the costs, as it would round long decimals and read 1,5 as 1.
    """
    from scipy.io import mmread

    count = len(grid.lines)
    lines = [f"%%MatrixMarket matrix {layout} integer {symmetry}"]
    if layout == "array":
        lines += [f"{shape[0]} {shape[1]}", *map(str, range(1, count + 1))]
        serials = mmread(io.BytesIO("\n".join([*lines, ""]).encode()))
        return np.indices(shape).reshape(2, -1), serials.ravel()
    indices = _indices(grid, 2)
    if (off := ((indices < 1) | (indices > np.c_[list(shape)])).any(axis=0)).any():
        line = grid.line(int(off.argmax()))
        raise InputError(f"line {line} is off the {shape_text(shape)} matrix, which counts from 1")
    lines.append(f"{shape[0]} {shape[1]} {count}")
    lines += map("{} {} {}".format, *indices.tolist(), range(1, count + 1))
    matrix = mmread(io.BytesIO("\n".join([*lines, ""]).encode()), spmatrix=False)
    return np.array(matrix.coords), matrix.data


def _signed(costs: Entries, serials: Array) -> Entries:
    """The costs with these serial numbers, times their signs."""
    chosen, signs = costs.select(np.maximum(np.abs(serials) - 1, 0)), np.sign(serials)
    if (signs > 0).all():
        return chosen
    holes = np.where(signs == 0, 0, chosen.holes)
    mirrored = (signs < 0) & (holes >= PLUS_INFINITY)
    holes[mirrored] = PLUS_INFINITY + MINUS_INFINITY - holes[mirrored]
    numbers: Numbers = chosen.numbers
    if isinstance(numbers, Floats):
        numbers = numbers.take(np.arange(len(numbers)))
    return Entries(numbers * Rationals.whole(signs), holes, chosen.place)
