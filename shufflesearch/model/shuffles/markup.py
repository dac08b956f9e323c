"""HTML for notebooks. Every text is escaped, so a user's label stays a label."""

from collections.abc import Iterable, Sequence
from html import escape

from shufflesearch.exact.arrays import Array

_LARGEST_BOARD = 30
_FIRST = 12  # columns and permutations of a larger one
# MathJax would read the text between two dollar signs as a formula.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'


def html_table(
    rows: Iterable[Sequence[object]], header: Sequence[object] = (), title: str = ""
) -> str:
    def line(cells: Sequence[object], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    caption = f'<caption style="white-space:nowrap">{escape(title)}</caption>' if title else ""
    body = "".join(line(row, "td") for row in rows)
    head = line(header, "th") if header else ""
    return f"<table {_PLAIN}>{caption}{head}{body}</table>"


def html_board(rows: Array) -> str:
    """The board, with the numbers of the permutations that own each field; or its first columns."""
    d, n = rows.shape
    if n > _LARGEST_BOARD or d > _FIRST:
        shown = (rows[:_FIRST, :_FIRST] + 1).tolist()
        more = ["…"] if n > _FIRST else []
        lines = [[f"σ{i}", *row, *more] for i, row in enumerate(shown, 1)]
        return html_table(lines, title=f"{d:,} permutations of 1..{n:,}")
    field = "border:1px solid #bbb;min-width:1.6em;padding:0.1em;text-align:center"
    marked, lines = field + ";background:#333;color:#fff", []
    for value in reversed(range(n)):
        owners = (",".join(str(i + 1) for i in range(d) if column[i] == value) for column in rows.T)
        cells = (f'<td style="{marked if text else field}">{text}</td>' for text in owners)
        lines.append([f"<th>{value + 1}</th>", *cells])
    lines.append(["<th></th>", *(f'<th style="text-align:center">{k + 1}</th>' for k in range(n))])
    body = "".join(f"<tr>{''.join(line)}</tr>" for line in lines)
    return f'<table style="border-collapse:collapse">{body}</table>'
