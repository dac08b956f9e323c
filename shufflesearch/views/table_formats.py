"""A table of optima in each output format. A value that is not proved is marked in all of them."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import Exact, to_text
from shufflesearch.files.writing import csv_text
from shufflesearch.views.terminal import aligned

_UNPROVED = "best found, not proved optimal"
_LATEX = {c: "\\" + c for c in "_%&#${}"} | {
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "-": "-{}",
}


class Row(NamedTuple):
    objective: str
    d: int
    n: int
    sense: str
    value: Exact | None
    bound: Exact | None
    status: str
    bottleneck: bool  # no column of the CSV: the objective's name says it
    counted: bool  # whether the term is the count, and not the value
    optima: int | None  # their count

    @property
    def proved(self) -> bool:
        return self.status in ("certified", "optimal")

    @property
    def heading(self) -> str:
        """What its term is; the objective's name follows."""
        return f"{'number of shuffles with the ' if self.counted else ''}{self.sense}imum of"


def _grids(
    table: list[Row], proved: str, unproved: str
) -> Iterator[tuple[Row, list[list[str]], bool]]:
    """By objective: one of its rows, its cells (N down, d across), and if any is unproved.

    `proved` and `unproved` are the forms of a cell, with {} for the value.
    """
    for _, group in groupby(table, lambda row: row.objective):
        rows = {(row.d, row.n): row for row in group}
        ds, ns = (list(dict.fromkeys(key[k] for key in rows)) for k in (0, 1))
        lines = [["N", *(f"d = {d}" for d in ds)]]
        lines += [[str(n), *(_cell(rows[d, n], proved, unproved) for d in ds)] for n in ns]
        is_open = any(row.status == "feasible" and not row.counted for row in rows.values())
        yield rows[ds[0], ns[0]], lines, is_open


def _cell(row: Row, proved: str, unproved: str) -> str:
    if row.counted:
        return "unknown" if row.optima is None else proved.format(to_text(row.optima))
    if row.value is None:
        return row.status
    return (proved if row.proved else unproved).format(to_text(row.value))


def _text(table: list[Row]) -> str:
    parts = [
        f"{row.heading} {row.objective}\n{aligned(lines, range(len(lines[0])))}\n"
        + (f"* {_UNPROVED}\n" if unproved else "")
        for row, lines, unproved in _grids(table, "{}", "{}*")
    ]
    return "\n".join(parts)


def in_markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|~^&$!#])", r"\\\1", text)


def in_latex(text: str) -> str:
    return "".join(_LATEX.get(c, c) for c in text)


def _markdown(table: list[Row]) -> str:
    parts = []
    for row, (header, *lines), unproved in _grids(table, "{}", r"{}\*"):
        name = in_markdown(row.objective)
        body = "".join(
            f"| {' | '.join(line)} |\n" for line in [header, ["---:"] * len(header), *lines]
        )
        footnote = f"\n\\* {_UNPROVED}\n" if unproved else ""
        parts.append(f"{row.heading.capitalize()} {name}\n\n{body}{footnote}")
    return "\n".join(parts)


def _latex(table: list[Row]) -> str:
    parts = []
    for row, (header, *lines), unproved in _grids(table, "${}$", "${}^*$"):
        name = in_latex(row.objective)
        across = rf"\multicolumn{{{len(header)}}}{{l}}"
        body = [
            rf"\begin{{tabular}}{{r|{'r' * (len(header) - 1)}}}",
            rf"{across}{{{row.heading.capitalize()} \texttt{{{name}}}}} \\",
            " & ".join(f"${cell}$" for cell in header) + r" \\ \hline",
            *(" & ".join(line) + r" \\" for line in lines),
        ]
        if unproved:
            body.append(rf"{across}{{$^*$ {_UNPROVED}}}")
        body.append(r"\end{tabular}")
        parts.append("\n".join(body) + "\n")
    return "\n".join(parts)


def _csv(table: list[Row]) -> str:
    end = Row._fields.index("bottleneck")
    lines = [(*Row._fields[:end], "count"), *((*row[:end], row.optima) for row in table)]
    return csv_text(lines if table[0].counted else [line[:-1] for line in lines])


def check_bfile(objectives: int, ds: Collection[int], ns: Collection[int]) -> None:
    if objectives > 1 or min(len(ds), len(ns)) > 1:
        raise InputError("a b-file is one sequence: give one objective, and one d or one N")
    if any(sizes and max(sizes) - min(sizes) >= len(sizes) for sizes in (ds, ns)):
        raise InputError("a b-file's indices are consecutive: give one range, such as 1-7")


def _bfile(table: list[Row]) -> str:
    """Lines "index term", over N, or over d where only that varies."""
    rows, first = table, table[0]
    ds, ns = {row.d for row in rows}, {row.n for row in rows}
    check_bfile(len({row.objective for row in rows}), ds, ns)
    fixed, index = (f"N = {first.n}", "d") if len(ds) > 1 else (f"d = {first.d}", "n")
    summed = "" if first.bottleneck else " summed over the columns"
    lines = [f"# {first.heading} {first.objective}{summed}, {fixed}"]
    for row in sorted(rows, key=lambda row: (row.d, row.n)):
        k, value = getattr(row, index), row.value if row.proved else None
        if isinstance(value := row.optima if row.counted else value, int):
            lines.append(f"{k} {to_text(value)}")
        elif row.counted:
            lines.append(f"# term {k} is left out: not counted")
        else:
            unproved = "no shuffle is allowed" if row.status == "infeasible" else "not proved"
            lines.append(f"# term {k} is left out: {'not an integer' if row.proved else unproved}")
    return "\n".join(lines) + "\n"


FORMATS: dict[str, Callable[[list[Row]], str]] = {
    "text": _text,
    "csv": _csv,
    "markdown": _markdown,
    "latex": _latex,
    "bfile": _bfile,
}
