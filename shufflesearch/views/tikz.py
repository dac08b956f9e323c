"""Pictures as TikZ, to \\input into a paper. They need the package tikz and no library."""

from collections.abc import Iterable
from itertools import combinations

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.views.board import occupied_fields

MAX_MARKS = 10_000
_COLOURS = ("blue", "green!60!black", "red", "orange", "violet", "cyan", "brown", "magenta")


def _picture(unit: float, marks: int, lines: Iterable[str]) -> str:
    if marks > MAX_MARKS:
        raise LimitError(f"a TikZ picture has the limit of {MAX_MARKS:,} marks; write a PDF")
    body = "".join(f"  {line}\n" for line in lines)
    return f"\\begin{{tikzpicture}}[x={unit:.5f}cm, y={unit:.5f}cm]\n{body}\\end{{tikzpicture}}\n"


def board(shuffle: Shuffle) -> str:
    n = shuffle.n
    fields, counts = occupied_fields(shuffle._given)
    lines = [rf"\fill ({column},{row}) rectangle ++(1,1);" for column, row in fields.tolist()]
    if n <= 60:
        lines.append(rf"\draw[gray, very thin, step=1] (0,0) grid ({n},{n});")
        lines += [
            rf"\node[white, scale={min(1, 16 / n):.2f}] at ({column}.5,{row}.5) {{{count}}};"
            for (column, row), count in zip(fields[counts > 1], counts[counts > 1], strict=True)
        ]
    return _picture(6 / n, len(fields), [*lines, rf"\draw (0,0) rectangle ({n},{n});"])


def graphs(shuffle: Shuffle) -> str:
    n = shuffle.n
    lines = [rf"\draw[gray, very thin, step=1] (0,0) grid ({n},{n});"] * (n <= 30)
    for i, rows in enumerate(shuffle._rows.tolist()):
        style = f"very thick, {_COLOURS[i % len(_COLOURS)]}"
        lines += [
            rf"\draw[{style}] ({column},{row}) -- ++(1,1);" for column, row in enumerate(rows)
        ]
    return _picture(6 / n, shuffle.d * n, [*lines, rf"\draw (0,0) rectangle ({n},{n});"])


def sample(points: Array) -> str:
    """Every bivariate margin, in a triangle of squares."""
    d = points.shape[1]
    lines = []
    for i, j in combinations(range(d), 2):
        x, y = 1.15 * i, 1.15 * (d - 1 - j)
        lines.append(rf"\draw ({x:.2f},{y:.2f}) rectangle ++(1,1);")
        lines += [rf"\node[below] at ({x + 0.5:.2f},0) {{$x_{{{i + 1}}}$}};"] * (j == d - 1)
        lines += [rf"\node[left] at (0,{y + 0.5:.2f}) {{$x_{{{j + 1}}}$}};"] * (i == 0)
        lines += [rf"\fill ({x + a:.4f},{y + b:.4f}) circle (0.5pt);" for a, b in points[:, [i, j]]]
    return _picture(6 / (d - 1), len(points) * d * (d - 1) // 2, lines)
