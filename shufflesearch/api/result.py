"""What a solve returns."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from shufflesearch.api.verify import Certificate
from shufflesearch.certificates.format import problem_keys
from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import Exact, brief, exact, to_json
from shufflesearch.files.text import Source
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.objectives.cost_table import Label, Tensor
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.problems.gap import relative_gap
from shufflesearch.model.problems.paper import paper_bound
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.markup import html_board, html_table
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_of
from shufflesearch.solvers.core.trace import Gain

_SHOWN = 20  # rows and columns in a notebook

Status = Literal["certified", "optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """What `solve` returns: the best shuffle found, and what is known about better ones.

    Attributes:
        status: "certified" if the checker accepted a proof that value = bound; "optimal" if a
            complete search ended without one; "feasible" if a better shuffle may exist;
            "infeasible" if no shuffle is allowed; "unknown" if none was found in time.
        value, shuffle: the best found; None for the last two statuses.
        bound: what no shuffle beats, or None. Like the value, it is an int or a Fraction.
        certificate: the Certificate of value and bound, or of infeasibility.
        problem, method, seconds, tolerance: what was solved, and how.
        work: what the search counted, in units of about a second of one core.
        trace: a row for each gain, with `seconds`, `work`, `strategy`, `value`, `bound` and `gap`.
        shuffle_by, bound_by: the strategies that found the shuffle and the bound.
        rounded: whether the solver worked with rounded values. Value and bound hold all the same.
        notes: warnings about the input, and why the search ended.

    >>> import shufflesearch as ss
    >>> ss.solve("f_min", 3, 7)
    <Result of the maximum of f_min, d = 3, N = 7: value 15, status certified>
    """

    problem: Problem
    status: Status
    method: str
    seconds: float
    value: Exact | None = None
    bound: Exact | None = None
    shuffle: Shuffle | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    rounded: bool = False
    notes: tuple[str, ...] = ()
    tolerance: Exact = 0
    work: float = 0.0
    trace: tuple[Gain, ...] = field(default=(), repr=False)
    shuffle_by: str | None = None
    bound_by: str | None = None

    @property
    def proved(self) -> bool:
        """Whether the value is known to be the optimum."""
        return self.status in ("certified", "optimal")

    @property
    def gap(self) -> float | None:
        """|bound − value| over the larger of their sizes, rounded up; None without a bound."""
        if self.value is None or self.bound is None:
            return None
        gap = relative_gap(self.value, self.bound)
        return float(gap) if float(gap) >= gap else math.nextafter(float(gap), math.inf)

    @property
    def within_tolerance(self) -> bool:
        """Whether the gap is known to be at most the tolerance."""
        if self.value is None or self.bound is None:
            return False
        return relative_gap(self.value, self.bound) <= self.tolerance

    @property
    def integral(self) -> Exact | None:
        """value / N²: a built-in objective's integral against the shuffle of M."""
        return None if self.value is None else integral(self.problem, self.value)

    @property
    def paper_bound(self) -> int | None:
        """The upper bound of Heintze and Trutschnig, where they give one."""
        return paper_bound(self.problem)

    @property
    def table(self) -> dict[str, list[Exact]] | None:
        """With a table of values: each variable's values in the shuffle's order."""
        values = self.problem.objective.values
        if not (values and self.shuffle):
            return None
        return dict(zip(values.names, values.rearranged(rows_of(self.shuffle)), strict=True))

    @property
    def comonotone(self) -> Exact | None:
        """With a level: the value of the rows as they are when every variable is sorted."""
        problem = self.problem
        if problem.tail is None:
            return None
        ends = problem.enclosure(Shuffle(np.tile(np.arange(1, problem.n + 1), (problem.d, 1))))
        return ends and ends[0]

    @property
    def assignment(self) -> list[list[Label]] | None:
        """With a cost table: the entries used, in its labels or else in indices from 1."""
        table = self.problem.objective
        return (
            table.assignment(rows_of(self.shuffle))
            if isinstance(table, Tensor) and self.shuffle
            else None
        )

    @property
    def read(self) -> str | None:
        """How the file was read, if the problem came from one."""
        return self.problem.read.line

    def save(self, path: Source) -> None:
        """Write the answer in the format that the ending chooses.

        .json gets the whole result, and .svg, .png, .pdf and .tex the board. CSV, which is also
        for endings that name no format, and .tsv get the rearranged values, the assignment of a
        labelled cost table, or else the permutations.
        """
        from shufflesearch.api.output import save_rows, save_shuffle

        if self.shuffle is None:
            if Path(path).suffix.lower() != ".json":
                raise InputError("there is no shuffle to save")
            save_rows(path, list, self.to_json)
            return
        labelled = self._labelled
        save_shuffle(
            path,
            self.shuffle,
            self.to_json,
            partial(labelled.sheet, rows_of(self.shuffle)) if labelled else None,
        )

    @property
    def _labelled(self) -> Tensor | Values | None:
        objective = self.problem.objective
        return (
            objective if isinstance(objective, Tensor) and objective.labelled else objective.values
        )

    def _facts(self) -> list[tuple[str, str]]:
        numbers = {"value": self.value, "bound": None if self.proved else self.bound}
        facts = [(name, brief(x)) for name, x in numbers.items() if x is not None]
        return [*facts, ("status", self.status)]

    def __repr__(self) -> str:
        facts = ", ".join(f"{name} {text}" for name, text in self._facts())
        return f"<Result of {repr(self.problem).removeprefix('<Problem: ')[:-1]}: {facts}>"

    def _repr_html_(self) -> str:
        facts = self._facts()
        if self.read:
            facts.append(("read as", self.read))
        facts += [("note", note) for note in self.notes]
        summary = html_table(facts, title=f"The {self.problem.sense}imum of {self.problem}")
        if self.shuffle is None or (labelled := self._labelled) is None:
            return summary + (html_board(rows_of(self.shuffle)) if self.shuffle else "")
        rows = rows_of(self.shuffle)[:, ~self.problem.objective.is_padding(rows_of(self.shuffle))]
        header, *lines = (
            [
                cell if isinstance(cell, str) else brief(Fraction(str(cell)))
                for cell in line[:_SHOWN]
            ]
            for line in labelled.sheet(rows[:, :_SHOWN])
        )
        if rows.shape[1] > _SHOWN:
            lines.append(["…"])
        return summary + html_table(lines, header)

    def to_json(self) -> dict[str, Any]:
        table = self.table
        return {
            **problem_keys(self.problem),
            "value": to_json(self.value),
            "bound": to_json(self.bound),
            "status": self.status,
            "gap": self.gap,
            "within_tolerance": self.within_tolerance,
            "method": self.method,
            "seconds": round(self.seconds, 3),
            "work": round(self.work, 6),
            "shuffle_by": self.shuffle_by,
            "bound_by": self.bound_by,
            "integral": to_json(self.integral),
            "paper_bound": self.paper_bound,
            "rounded": self.rounded,
            "notes": list(self.notes),
            "permutations": self.shuffle and self.shuffle.permutations,
            "table": table and {name: list(map(to_json, column)) for name, column in table.items()},
            "assignment": self.assignment,
            "read": self.read,
            "level": self.problem.tail and float(self.problem.tail.level),
            "comonotone": to_json(self.comonotone),
            "trace": [gain.to_json() for gain in self.trace],
        }


def warnings(problem: Problem) -> list[str]:
    """The notes on how the problem was read, and on what it turned out to forbid."""
    notes = [f"Warning: {warning}." for warning in problem.read.warnings]
    objective = problem.objective
    if isinstance(objective, Expression) and objective.undefined is not None:
        example = objective.fault(objective.undefined)
        notes.append(f"Columns without a value are forbidden, such as {example}.")
    return notes


def integral(problem: Problem, value: Exact) -> Exact | None:
    applies = isinstance(problem.objective, Distance) and not problem.bottleneck
    return exact(Fraction(value, problem.n**2)) if applies else None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a long call. `result` is what the call would return with the work so far.

    >>> import shufflesearch as ss
    >>> try:
    ...     result = ss.solve("prod(x)", 3, 5, minimize=True)
    ... except ss.Interrupted as stop:
    ...     result = stop.result
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result
