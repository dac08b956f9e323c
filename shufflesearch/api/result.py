"""What a solve returns."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from shufflesearch.api.verify import Certificate
from shufflesearch.certificates.format import problem_keys
from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import Exact, exact, to_json
from shufflesearch.files.text import Source
from shufflesearch.files.writing import csv_text, write_file
from shufflesearch.model.gap import relative_gap
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.objectives.cost_table import Label, Tensor
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.paper import paper_bound
from shufflesearch.model.problem import Problem
from shufflesearch.model.shuffle import Shuffle

Status = Literal["certified", "optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """The best shuffle found, and what is known about better ones.

    `status` is "certified" if the checker accepted a proof that value = bound; "optimal" if a
    complete search ended without such a proof; "feasible" if a better shuffle may exist, up to
    `bound`; "infeasible" if no shuffle is allowed; and "unknown" if the search ended before it
    found an allowed one. In the last two cases value, bound and shuffle are None.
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
        return dict(zip(values.names, values.rearranged(self.shuffle._rows), strict=True))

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
            table.assignment(self.shuffle._rows)
            if isinstance(table, Tensor) and self.shuffle
            else None
        )

    @property
    def read(self) -> str | None:
        """How the file was read, if the problem came from one."""
        return self.problem.read.line

    def save(self, path: Source) -> None:
        """Write the rearranged table of values, or else the permutations, as CSV."""
        if self.shuffle is None:
            raise InputError("there is no shuffle to save")
        objective, rows = self.problem.objective, self.shuffle._rows
        labelled = (
            objective if isinstance(objective, Tensor) and objective.labelled else objective.values
        )
        write_file(path, csv_text(labelled.sheet(rows) if labelled else self.shuffle.permutations))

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
    """Ctrl-C during a long call. `result` is what the call would return with the work so far."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result
