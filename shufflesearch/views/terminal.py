"""Shuffles, numbers and rows of cells in the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from textwrap import fill

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact, approximate, brief, to_text
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.problems.problem import Problem
from shufflesearch.views.board import MAX_DRAWN, draw, fits, owned, terminal_width

Block = Text | str

_FIRST_COLUMNS = 10
_LONGEST_FRACTION = 50
_MOST_ROWS, _FIRST_ROWS, _FIRST_VARIABLES = 40, 10, 6


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with 1, which here means that the answer is no."""
        raise BrokenPipeError


def show(blocks: Iterable[Block], error: bool = False) -> None:
    """Print blocks with a blank line between them. Text is never read as markup, or wrapped."""
    console = _Console(stderr=error, markup=False, highlight=False, emoji=False, soft_wrap=True)
    for k, block in enumerate(block for block in blocks if block):
        if k:
            console.print()
        console.print(block)


def printable(text: str) -> str:
    """A user's text on one line, without control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in text)


def aligned(rows: Sequence[Sequence[object]], right: Iterable[int] = ()) -> str:
    """Rows of cells in columns; those numbered in `right` are set flush right."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    flush = set(right)

    def padded(k: int, cell: str) -> str:
        space = " " * (widths[k] - cell_len(cell))
        return space + cell if k in flush else cell + space

    return "\n".join("  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in cells)


def with_decimal(number: Exact) -> str:
    """An exact number, and a fraction's approximate size."""
    if number.denominator == 1:
        return str(number)
    return (
        f"{number} {'=' if approximate(number) == to_text(number) else '≈'} {approximate(number)}"
    )


def with_size(number: Exact) -> str:
    """An exact decimal as it is, and another fraction with its approximate size."""
    text = to_text(number)
    if "/" in text and len(text) > _LONGEST_FRACTION:
        return f"≈{approximate(number, 15)} (--json has the exact fraction)"
    return with_decimal(number) if "/" in text else text


def title(problem: Problem) -> Text:
    """The problem, and below it how its file was read."""
    return Text.assemble((printable(str(problem)), "bold"), read_line(problem.read.line))


def read_line(line: str | None) -> str:
    return f"\nread as: {printable(line)}" if line else ""


def shuffle_view(problem: Problem, rows: Array) -> Block:
    """The board above its permutations and column values; of a large one, the first columns."""
    n = problem.n
    if problem.objective.values:
        return _values_view(problem, problem.objective.values, rows)
    if isinstance(problem.objective, Tensor) and problem.objective.labelled:
        return _assignment_view(problem.objective, rows)
    lines = _columns(problem, rows[:, : n if n <= MAX_DRAWN else _FIRST_COLUMNS])
    if n <= MAX_DRAWN:
        marks = owned(rows)
        legend = "A mark is the number of its permutation"
        if problem.d > 9:
            legend += ", from a = 10 on"
        if (marks == "*").any():
            legend += "; * is three or more"
        for below in (lines, lines[:-1]):
            if fits(board := draw(marks, below=below)):
                return board + Text("\n" + fill(legend + ".", terminal_width()), "dim")
    for count in range(min(n, _FIRST_COLUMNS), 0, -1):
        cells = [[label, *entries[:count], "…" if count < n else ""] for label, entries in lines]
        if fits(table := aligned(cells, range(count + 1))):
            break
    return f"The first {count} of {n:,} columns:\n{table}" if count < n else table


def _columns(problem: Problem, columns: Array) -> list[tuple[str, Sequence[object]]]:
    """A line for each permutation, and one for the columns' values."""
    lines: list[tuple[str, Sequence[object]]]
    lines = [(f"σ{i}", row) for i, row in enumerate((columns + 1).tolist(), 1)]
    if len(lines) > _MOST_ROWS:
        lines[_FIRST_ROWS:] = [("…", ["…"] * columns.shape[1])]
    values = problem.objective.evaluate(columns, problem.n).tolist()
    return [*lines, ("value", list(map(brief, values)))]


def _assignment_view(table: Tensor, rows: Array) -> str:
    real = rows[:, ~table.is_padding(rows)]
    lines = [
        [*line[:-1], line[-1] if k == 0 else brief(line[-1])]
        for k, line in enumerate(table.sheet(real[:, : _shown_rows(real.shape[1])]))
    ]
    return aligned(lines, [table.d]) + _more_rows(real.shape[1])


def _more_rows(count: int) -> str:
    return f"\n… {count:,} rows in all; --output saves them" if count > _MOST_ROWS else ""


def _values_view(problem: Problem, values: Values, rows: Array) -> str:
    """The rearranged table, with the objective's value beside each of its rows."""
    shown = rows[:, : _shown_rows(problem.n)]
    totals = ["value", *problem.objective.evaluate(shown, problem.n).tolist()]
    lines = []
    for line, total in zip(values.sheet(shown), totals, strict=True):
        cells = line if len(line) <= _FIRST_VARIABLES + 1 else [*line[:_FIRST_VARIABLES], "…"]
        lines.append(
            [
                cell if isinstance(cell, str) else brief(Fraction(str(cell)))
                for cell in (*cells, total)
            ]
        )
    return aligned(lines, range(bool(values.labels), len(lines[0]))) + _more_rows(problem.n)


def _shown_rows(count: int) -> int:
    return count if count <= _MOST_ROWS else _FIRST_ROWS
