"""Results, evaluations and lists of optima in the terminal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from rich.text import Text

from shufflesearch.api.result import Result, integral, warnings
from shufflesearch.exact.numbers import Exact, directed, to_text
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_as_given, rows_of
from shufflesearch.views.terminal import (
    Block,
    aligned,
    printable,
    shuffle_view,
    title,
    with_decimal,
    with_size,
)

if TYPE_CHECKING:
    from shufflesearch.api.certify import Assessment
    from shufflesearch.api.evaluate import Evaluation
    from shufflesearch.api.optima import Optima


def result_view(result: Result) -> list[Block]:
    problem = result.problem
    picture = shuffle_view(problem, rows_of(result.shuffle)) if result.shuffle else ""
    return [
        title(problem),
        picture,
        result_facts(result),
        notes_view(result.notes),
    ]


def bound_text(bound: Exact, side: int) -> str:
    """A long bound is cut to a decimal that is still a bound."""
    text = to_text(bound)
    return with_size(bound) if len(text) < 25 else directed(bound, side, 15)


def notes_view(notes: Iterable[str]) -> str:
    return "\n".join(map(printable, notes))


def result_facts(result: Result) -> str:
    if result.value is None:
        proved = (
            result.certificate and ": the exact checker accepted a proof that no shuffle is allowed"
        )
        return f"status  {result.status}{proved or ''}"
    name = f"{result.problem.sense}imum" if result.proved else "best value"
    if result.problem.tail and result.problem.bottleneck:
        name = "worst VaR" if result.problem.sign > 0 else "best VaR"
    enclosed = result.problem.objective.real and not result.proved
    value = bound_text(result.value, -result.problem.sign) if enclosed else with_size(result.value)
    facts = [(name, value)]
    if not result.proved:
        facts.append(
            (
                "bound",
                "none" if result.bound is None else bound_text(result.bound, result.problem.sign),
            )
        )
    if (tail := result.problem.tail) and (comonotone := result.comonotone) is not None:
        side = "above" if result.problem.sign > 0 else "below"
        facts.append(
            (
                "level",
                f"{to_text(tail.level)}: the {result.problem.n:,} of {tail.rows:,} rows {side} it",
            )
        )
        facts.append(("comonotone", with_size(comonotone)))
    if result.gap:
        remark = ", within the tolerance" if result.within_tolerance else ""
        facts.append(("gap", f"{result.gap:.2g}{remark}"))
    if result.integral is not None:
        facts.append(("integral", with_decimal(result.integral)))
    if result.paper_bound is not None:
        facts.append(("paper's bound", str(result.paper_bound)))
    meaning = {
        "certified": "the exact checker accepted a proof that no shuffle is better",
        "optimal": "a complete search found none better, but leaves no proof to check",
        "feasible": "a better shuffle may exist",
    }
    facts.append(("status", f"{result.status}: {meaning[result.status]}"))
    facts.append(("method", f"{result.method}, {result.seconds:.2f} s"))
    return aligned(facts)


def evaluation_view(evaluation: Evaluation) -> list[Block]:
    problem = evaluation.problem
    facts = [("value", with_size(evaluation.value))]
    if (mean := integral(problem, evaluation.value)) is not None:
        facts.append(("integral", with_decimal(mean)))
    picture = shuffle_view(problem, rows_as_given(evaluation.shuffle))
    return [title(problem), picture, aligned(facts), notes_view(warnings(problem))]


def assessment_view(assessment: Assessment) -> list[Block]:
    value = to_text(assessment.value)
    verdict = {
        True: f"Optimal: no shuffle beats your value {value}.",
        False: f"Not optimal: your shuffle has value {value}, and the one above is better.",
        None: f"Undecided: no better shuffle than yours, of value {value}, and no proof was found.",
    }
    return [*result_view(assessment.result), Text(verdict[assessment.optimal], "bold")]


def optima_view(found: Optima) -> list[Block]:
    result = found.result
    listing = "\n".join(_one_line(result.problem, shuffle) for shuffle in found.shuffles)
    if not result.proved:
        unknown = (
            ""
            if result.status == "infeasible"
            else "The optimum is not proved, so nothing is counted."
        )
        return [*result_view(result), unknown]
    count = (
        str(found.count)
        if found.complete
        else f"at least {found.count}: {found.stopped} cut the count short"
    )
    facts = [
        (f"{result.problem.sense}imum", f"{with_size(result.value or 0)} ({result.status})"),
        ("optimal shuffles", count),
    ]
    return [title(result.problem), listing, aligned(facts), notes_view(warnings(result.problem))]


def _one_line(problem: Problem, shuffle: Shuffle) -> str:
    table = problem.objective
    if isinstance(table, Tensor) and table.labelled:
        return printable(
            " | ".join(", ".join(map(str, entry)) for entry in table.assignment(rows_of(shuffle)))
        )
    return " | ".join(" ".join(map(str, row)) for row in shuffle.permutations)
