"""A table of optima as it is returned: its rows, and the forms that it can take."""

import json
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from shufflesearch.api.result import Result
from shufflesearch.api.table.conjecture import Check
from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import directed, exact
from shufflesearch.files.writing import any_digits
from shufflesearch.guessing.guess import Guess
from shufflesearch.model.problems.problem import Sense
from shufflesearch.model.shuffles.markup import html_table

_SHOWN_ROWS = 60
_REAL_DIGITS = 10  # one more than the default tolerance settles
_COLUMNS = ["objective", "d", "n", "sense", "value", "bound", "status"]


@dataclass
class Row:
    """One case. Without a result it has an `error`, or was not reached.

    `count` is the number of optimal shuffles, if that was asked for and found.
    """

    objective: str
    d: int
    n: int
    sense: Sense
    result: Result | None = None
    error: str | None = None
    bottleneck: bool = False
    count: int | None = None

    @property
    def status(self) -> str:
        return self.result.status if self.result else "failed" if self.error else "unfinished"

    def _cells(self, as_decimals: bool = False) -> tuple[Any, ...]:
        """With `as_decimals`, the ends that enclose a real optimum are rounded outwards."""
        value, bound = (self.result.value, self.result.bound) if self.result else (None, None)
        if as_decimals and self.result and self.result.problem.objective.real and value != bound:
            sign = self.result.problem.sign
            value, bound = (
                end and exact(Fraction(directed(end, side, _REAL_DIGITS)))
                for end, side in ((value, -sign), (bound, sign))
            )
        name = self.objective
        if self.bottleneck:
            name = f"the {'least' if self.sense == 'max' else 'greatest'} column of {name}"
        return name, self.d, self.n, self.sense, value, bound, self.status

    def to_json(self) -> dict[str, Any]:
        if self.result:
            return self.result.to_json() | {"error": self.error}
        case = {"objective": self.objective, "d": self.d, "n": self.n, "sense": self.sense}
        missing = dict.fromkeys(["value", "bound", "method", "seconds", "work", "permutations"])
        return case | missing | {"status": self.status, "error": self.error}


@dataclass
class Table:
    """The rows by objective, d and N; what went wrong with the store or cluster; the check.

    If the optimal shuffles were `counted`, the terms are their numbers.
    """

    rows: list[Row] = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    check: Check | None = None
    guesses: list[Guess] = field(default_factory=list)
    counted: bool = False

    @any_digits()
    def format(self, style: str = "text") -> str:
        """The table as "text", "csv", "markdown", "latex", "json" or "bfile"."""
        from shufflesearch.views import guess_formats, table_formats

        if style == "json":
            return json.dumps(self.to_json()) + "\n"
        if style not in table_formats.FORMATS:
            known = ", ".join([*table_formats.FORMATS, "json"])
            raise InputError(f"unknown format {quoted(style)}; choose from {known}")
        rows = [
            table_formats.Row._make(
                (*row._cells(as_decimals=True), row.bottleneck, self.counted, row.count)
            )
            for row in self.rows
        ]
        return table_formats.FORMATS[style](rows) + guess_formats.appendix(style, self.guesses)

    def to_frame(self) -> Any:
        """A pandas data frame with one row a case. Values and bounds stay exact."""
        try:
            import pandas as pd
        except ImportError:
            raise InputError("a data frame needs pandas: run pip install pandas") from None
        header, *cells = self._lines(self.rows)
        return pd.DataFrame(cells, columns=header, dtype=object).astype({"d": int, "n": int})

    def _lines(self, rows: list[Row]) -> list[list[Any]]:
        lines: list[list[Any]] = [
            [*_COLUMNS, "count"],
            *([*row._cells(), row.count] for row in rows),
        ]
        return lines if self.counted else [line[:-1] for line in lines]

    def __repr__(self) -> str:
        counts = Counter(row.status for row in self.rows)
        statuses = ", ".join(f"{k:,} {status}" for status, k in counts.items())
        return f"<Table of {len(self.rows):,} cases: {statuses}>"

    def _repr_html_(self) -> str:
        header, *lines = self._lines(self.rows[:_SHOWN_ROWS])
        cells = [["" if cell is None else cell for cell in line] for line in lines]
        if len(self.rows) > _SHOWN_ROWS:
            cells.append(["…"])
        return html_table(cells, header, repr(self)[1:-1])

    def to_json(self) -> dict[str, Any]:
        return {
            "rows": [row.to_json() | {"count": row.count} for row in self.rows],
            "warnings": self.warnings,
            "check": self.check and self.check.to_json(),
            "guesses": [each.to_json() for each in self.guesses],
        }
