"""Permutations in cycle notation, one a line."""

import re

from shufflesearch.errors import InputError
from shufflesearch.files.grids.rows import content
from shufflesearch.model.sizes import check_board

_CYCLE = re.compile(r"\(([\d\s,]*)\)", re.ASCII)
_LINE = re.compile(r'"?(?:[^()=:]*[=:])?\s*((?:\([\d\s,]*\)[\s*∘·]*)+|id|e)[,;."\s]*', re.ASCII)


def permutations_of_cycles(text: str) -> list[list[int]] | None:
    """None unless the text is in cycle notation. N is the greatest entry; the rest stay fixed.

    Rows such as (2, 3, 1) that each hold all of 1..N are the permutations' values, and no cycles.
    """
    if "(" not in text:
        return None
    lines = list(content(enumerate(text.split("\n"), 1)))
    while lines and "(" not in lines[0][1] and not _LINE.fullmatch(lines[0][1]):
        if not re.search(r"[^\W\d]", lines.pop(0)[1]):
            return None
    found = {number: _LINE.fullmatch(line.strip()) for number, line in lines}
    cycles = {
        number: [[int(x[:18]) for x in re.findall(r"\d+", c)] for c in _CYCLE.findall(match[1])]
        for number, match in found.items()
        if match
    }
    lengths = [[len(cycle) for cycle in line] for line in cycles.values()]
    if (
        all(len(each) == 1 and each[0] for each in lengths)
        and len({sum(each) for each in lengths}) <= 1
    ):
        points = {x for line in cycles.values() for x in line[0]}
        if not lengths or len(points) <= lengths[0][0] or any("," in line for _, line in lines):
            return None
    if len(cycles) < len(found):
        raise InputError(
            f"line {min(found.keys() - cycles.keys())} is not in cycle notation, as the others are"
        )
    points = {x for line in cycles.values() for cycle in line for x in cycle}
    shift = int(0 in points)
    _, n = check_board(max(len(cycles), 2), max(points, default=1) + shift)
    return [_permutation(number, line, n, shift) for number, line in cycles.items()]


def _permutation(line: int, cycles: list[list[int]], n: int, shift: int) -> list[int]:
    images: dict[int, int] = {}
    for cycle in cycles:
        for point, image in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            if point + shift in images:
                raise InputError(f"line {line}: {point} appears twice; the cycles must be disjoint")
            images[point + shift] = image + shift
    return [images.get(point, point) for point in range(1, n + 1)]
