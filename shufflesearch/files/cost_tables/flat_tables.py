"""Cost tables as bare numbers in row-major order, perhaps after a line that gives their size."""

import re
from collections.abc import Iterable
from dataclasses import replace
from math import prod

from shufflesearch.errors import InputError
from shufflesearch.files.cost_tables.table import Shape
from shufflesearch.files.grids.outline import Outline, whole_numbers
from shufflesearch.files.reading import Size
from shufflesearch.model.objectives.cost_table import shape_text
from shufflesearch.model.sizes import MAX_D


def size_in_titles(found: Outline) -> tuple[Size, Shape]:
    """The N = 4 or d = 3 above the data, and the shape in a title such as 3 × 4 × 5."""
    above = "\n".join(found.sheet.opening.split("\n")[: found.sheet.origin(found.body[0].line) - 1])
    d, n = (re.search(rf"\b{name} ?[=:] ?(\d{{1,9}})\b", above, re.IGNORECASE) for name in "dn")
    sides = re.search(r"\b\d{1,9}(?: ?[x×] ?\d{1,9})+\b", above)
    shape = tuple(map(int, re.findall(r"\d+", sides[0]))) if sides else ()
    return Size(int(d[1]) if d else None, int(n[1]) if n else None), shape


def cubes(count: int) -> list[Shape]:
    """The shapes N^d with so many entries."""
    roots = ((d, round(count ** (1 / d))) for d in range(2, max(3, count.bit_length())))
    return [(n,) * d for d, n in roots if n**d == count]


def announced(numbers: list[int]) -> list[Shape]:
    """The shapes that these numbers can stand for: `d N`, or d and then d sides."""
    d, *sides = numbers
    if not (2 <= d <= MAX_D and sides and min(sides) >= 1):
        return []
    if len(sides) == 1:
        return [(sides[0],) * d]
    return [tuple(sides)] if len(sides) == d else []


def size_lines(found: Outline) -> list[tuple[Outline, list[int]]]:
    """Each way to take whole numbers above the data, and unlike it, for the table's size."""
    ways = []
    # A second line that is like all below it is more likely data than sides.
    is_even = len({len(row.cells) for row in found.body[1:]}) == 1
    for count in (1, 2) if is_even else (2, 1):
        rows, body = found.body[:count], found.body[count:]
        numbers = whole_numbers([cell for row in rows for cell in row.cells])
        if not (numbers and body) or (count == 2 and len(rows[0].cells) > 1):
            continue
        width = len(body[0].cells) if found.sheet.mark == " " else max(len(r.cells) for r in body)
        unlike = any(len(row.cells) not in (width, body[0].slots) for row in rows)
        if unlike and len(numbers) <= MAX_D + 1:
            ways.append((replace(found, body=body, width=width), numbers))
    return ways


def stated_shapes(numbers: list[int], count: int) -> list[Shape]:
    """The shapes with `count` entries that a size line may mean: also `N`, or the sides alone."""
    alone = (
        [s for s in cubes(count) if s[0] == numbers[0]] if len(numbers) == 1 else [tuple(numbers)]
    )
    return [shape for shape in dict.fromkeys(announced(numbers) + alone) if prod(shape) == count]


def leading_sizes(start: list[int], count: int) -> list[tuple[int, Shape]]:
    """(how many numbers to skip, the shape) where the first of `count` numbers give the size."""
    lengths = {2, start[0] + 1} if start else set()
    ways = [(k, s) for k in sorted(lengths) if k <= len(start) and k for s in announced(start[:k])]
    return [(skip, shape) for skip, shape in ways if prod(shape) == count - skip]


def flags(shapes: Iterable[Shape]) -> str:
    return " or ".join(f"-d {len(shape)} -n {max(shape)}" for shape in list(shapes)[:4])


def one_fitting(
    count: int, fits: list[tuple[int, Shape]], size: Size, title: Size, also: str = ""
) -> tuple[int, Shape]:
    """The only fit that the size given, and then the title, allow. `also` is another reading."""
    wanted = [fit for fit in fits if size.admits(fit[1])]
    wanted = [fit for fit in wanted if title.admits(fit[1])] or wanted
    if len(wanted) == 1:
        return wanted[0]
    if fits:
        options = flags(shape for _, shape in wanted or fits)
        ending = f"{also}; say which" if wanted else "; not the size given"
        raise InputError(f"its {count:,} numbers fit {options}{ending}")
    if size.d and size.n:
        raise wrong_count((size.n,) * min(size.d, MAX_D), count)
    raise InputError(
        f"it has {count:,} numbers, which is not N^d, with or without a header; "
        "for a single row or column give --layout matrix"
    )


def wrong_count(shape: Shape, count: int) -> InputError:
    size = f"d = {len(shape)}, N = {shape[0]} needs {shape[0]}^{len(shape)}"
    size = size if len(set(shape)) == 1 else f"{shape_text(shape)} needs {prod(shape):,}"
    return InputError(f"{size} entries, but it has {count:,}")
