"""A cross-check as one table, and the witnesses of any contradiction."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.text import Text

from shufflesearch.api.result import warnings
from shufflesearch.exact.numbers import brief
from shufflesearch.model.problems.paper import paper_bound
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.methods import witnesses
from shufflesearch.views.terminal import Block, aligned, printable, read_line, shuffle_view

if TYPE_CHECKING:
    from shufflesearch.api.crosscheck import Case, Crosscheck


def crosscheck_view(report: Crosscheck) -> Iterator[Block]:
    rows = [_row(case) for case in report.cases]
    header = ["d", "N", *witnesses().values(), "paper's bound", "verdict"]
    legend = {
        "*": "* not proved optimal by this method",
        "-": "- does not apply, or past the method's limit",
    }
    used = [
        text
        for mark, text in legend.items()
        if any(cell.endswith(mark) for row in rows for cell in row)
    ]
    for case in report.cases[:1]:
        yield read_line(case.problem.read.line).lstrip()
        yield "\n".join(map(printable, warnings(case.problem)))
    yield "\n".join([aligned([header, *rows], range(len(header) - 1)), *used])
    for case in report.cases:
        for contradiction in case.contradictions:
            yield Text(
                printable(f"Contradiction at {case.problem}: {contradiction.message}."), "bold red"
            )
            for witness in contradiction.witnesses:
                if witness.shuffle:
                    yield f"The shuffle of {witness.method}:"
                    yield shuffle_view(case.problem, rows_of(witness.shuffle))


def _row(case: Case) -> list[str]:
    verdict = (
        "agree" if any(result.proved for result in case.results.values()) else "agree, unproved"
    )
    if case.short:
        verdict += f"; {', '.join(case.short)} fell short"
    bound = paper_bound(case.problem)
    return [
        str(case.problem.d),
        str(case.problem.n),
        *(_cell(case, method) for method in witnesses()),
        "-" if bound is None else str(bound),
        "CONTRADICTION" if case.contradictions else verdict,
    ]


def _cell(case: Case, method: str) -> str:
    if (result := case.results.get(method)) is None:
        return "failed" if method in case.failed else "-"
    if result.value is None:
        return result.status
    return brief(result.value) + ("" if result.proved else "*")
