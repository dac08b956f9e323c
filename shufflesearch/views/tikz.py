"""Pictures as TikZ, to \\input into a paper. They need the package tikz and no library."""

from collections.abc import Iterable

from shufflesearch.model.errors import LimitError
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.views.board import occupied_fields

MAX_MARKS = 10_000


def _picture(unit: float, marks: int, lines: Iterable[str]) -> str:
    if marks > MAX_MARKS:
        raise LimitError(f"a TikZ picture has the limit of {MAX_MARKS:,} marks; write a PDF")
    body = "".join(f"  {line}\n" for line in lines)
    return f"\\begin{{tikzpicture}}[x={unit:.5f}cm, y={unit:.5f}cm]\n{body}\\end{{tikzpicture}}\n"


def board(shuffle: Shuffle) -> str:
    n = shuffle.n
    fields, counts = occupied_fields(shuffle._rows)
    lines = [rf"\fill ({column},{row}) rectangle ++(1,1);" for column, row in fields.tolist()]
    if n <= 60:
        lines.append(rf"\draw[gray, very thin, step=1] (0,0) grid ({n},{n});")
        lines += [
            rf"\node[white, scale={min(1, 16 / n):.2f}] at ({column}.5,{row}.5) {{{count}}};"
            for (column, row), count in zip(fields[counts > 1], counts[counts > 1], strict=True)
        ]
    return _picture(6 / n, len(fields), [*lines, rf"\draw (0,0) rectangle ({n},{n});"])
