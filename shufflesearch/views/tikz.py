"""Pictures as TikZ, to \\input into a paper. They need the package tikz and no library."""

from collections.abc import Iterable
from itertools import combinations

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_as_given, rows_of
from shufflesearch.views.board import occupied_fields
from shufflesearch.views.styles import MOST_IN_LEGEND, UNIT_TICKS, board_ticks, strokes

MAX_MARKS = 10_000
_SIDE = 6  # centimetres


def _picture(unit: float, marks: int, lines: Iterable[str]) -> str:
    if marks > MAX_MARKS:
        raise LimitError(f"a TikZ picture has the limit of {MAX_MARKS:,} marks; write a PDF")
    body = "".join(f"  {line}\n" for line in lines)
    return f"\\begin{{tikzpicture}}[x={unit:.5f}cm, y={unit:.5f}cm]\n{body}\\end{{tikzpicture}}\n"


def _frame(n: int, ticks: Iterable[tuple[float, object]], across: str, up: str) -> list[str]:
    """A square of side n with its axes' labels, and a text at each tick's place."""
    lines = [rf"\draw (0,0) rectangle ({n},{n});"]
    for place, text in ticks:
        lines.append(rf"\node[below, font=\small] at ({place:g},0) {{{text}}};")
        lines.append(rf"\node[left, font=\small] at (0,{place:g}) {{{text}}};")
    lines.append(rf"\node[below=5mm] at ({n / 2:g},0) {{${across}$}};")
    return [*lines, rf"\node[rotate=90, anchor=south, yshift=9mm] at (0,{n / 2:g}) {{${up}$}};"]


def _in_tex_range(n: int) -> float:
    """The factor for coordinates. TeX's numbers end at 16,384, and keep five decimals."""
    return 1 if n <= 100 else 100 / n


def board(shuffle: Shuffle) -> str:
    n, unit = shuffle.n, _in_tex_range(shuffle.n)
    fields, counts = occupied_fields(rows_as_given(shuffle))
    side = max(unit, 0.4)  # smaller squares would vanish in print
    lines = [
        rf"\fill ({x:g},{y:g}) rectangle ++({side:g},{side:g});"
        for x, y in (fields * unit).tolist()
    ]
    if n <= 60:
        lines.append(rf"\draw[gray, very thin, step=1] (0,0) grid ({n},{n});")
        lines += [
            rf"\node[white, scale={min(1, 16 / n):.2f}] at ({column}.5,{row}.5) {{{count}}};"
            for (column, row), count in zip(fields[counts > 1], counts[counts > 1], strict=True)
        ]
    ticks = (((k - 0.5) * unit, f"${k}$") for k in board_ticks(n))
    size = round(n * unit)
    return _picture(_SIDE / size, len(fields), [*lines, *_frame(size, ticks, "n", r"\sigma_i(n)")])


def graphs(shuffle: Shuffle) -> str:
    n, unit = shuffle.n, _in_tex_range(shuffle.n)
    size = round(n * unit)
    lines = [rf"\draw[gray!40, very thin, step=1] (0,0) grid ({n},{n});"] if n <= 30 else []
    for i, (rows, stroke) in enumerate(
        zip(rows_of(shuffle).tolist(), strokes(shuffle.d, n), strict=True)
    ):
        mix = ",".join(f"{part:.2f}" for part in stroke.colour)
        lines.append(rf"\definecolor{{map}}{{rgb}}{{{mix}}}")
        style = f"map, line cap=round, line width={0.7 * stroke.width:.1f}pt"
        lines += [
            rf"\draw[{style}] ({k * unit:g},{row * unit:g}) -- ++({unit:g},{unit:g});"
            for k, row in enumerate(rows)
        ]
        if shuffle.d <= MOST_IN_LEGEND:
            start = f"({1.06 * size:g},{size * (0.96 - 0.09 * i):g})"
            lines.append(
                rf"\draw[{style}] {start} -- ++({0.08 * size:g},0) "
                rf"node[right, black] {{$h_{{{i + 1}}}$}};"
            )
    ticks = ((tick * size, f"${tick:g}$") for tick in UNIT_TICKS)
    return _picture(_SIDE / size, shuffle.d * n, [*lines, *_frame(size, ticks, "x", "h_i(x)")])


def sample(points: Array) -> str:
    """Every bivariate margin, in a triangle of squares."""
    d = points.shape[1]
    lines = []
    for i, j in combinations(range(d), 2):
        x, y = 1.25 * i, 1.25 * (d - 1 - j)
        lines.append(rf"\draw ({x:.2f},{y:.2f}) rectangle ++(1,1);")
        is_bottom, is_left = j == d - 1, i == 0
        if is_bottom:
            lines.append(rf"\node[below] at ({x + 0.5:.2f},0) {{$x_{{{i + 1}}}$}};")
        if is_left:
            lines.append(rf"\node[left] at (0,{y + 0.5:.2f}) {{$x_{{{j + 1}}}$}};")
        for end in (0, 1):
            if is_bottom:
                lines.append(rf"\node[below, font=\small] at ({x + end:.2f},0) {{${end}$}};")
            if is_left:
                lines.append(rf"\node[left, font=\small] at (0,{y + end:.2f}) {{${end}$}};")
        lines += [rf"\fill ({x + a:.4f},{y + b:.4f}) circle (0.5pt);" for a, b in points[:, [i, j]]]
    return _picture(max(_SIDE / (d - 1), 1.8), len(points) * d * (d - 1) // 2, lines)
