"""The window average of a sequence, and its star discrepancy, in one pass."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

from shufflesearch.api.documentation import documented
from shufflesearch.api.limit import Bracket, limit
from shufflesearch.api.plot import picture_format
from shufflesearch.api.result import Interrupted
from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import to_json
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.files.endings import FIGURES
from shufflesearch.files.sequences import read_series
from shufflesearch.files.text import Source
from shufflesearch.files.writing import write_file
from shufflesearch.model.clock import Progress
from shufflesearch.model.forms.cube import Cube
from shufflesearch.model.objectives.base import built_in
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_D, whole
from shufflesearch.sequences.averages import Discrepancy, WindowMean, in_pieces

LIMIT_SECONDS = 5


@dataclass(frozen=True)
class Average:
    """The mean of the objective over all windows of d terms, beside the best possible limit B.

    `curve` has (windows so far, their mean). The discrepancy is an upper bound, within 2^−22,
    unless `discrepancy_is_exact`.
    """

    objective: str
    d: int
    terms: int
    average: float
    discrepancy: float
    discrepancy_is_exact: bool
    B: Bracket
    curve: list[tuple[int, float]] = field(repr=False)
    read: str | None = None
    sense: str = "max"

    def to_json(self) -> dict[str, Any]:
        return {
            "objective": self.objective,
            "d": self.d,
            "terms": self.terms,
            "windows": self.terms - self.d + 1,
            "average": self.average,
            "limit": to_json(self.B.lower) if self.B.closed else None,
            "B": {"lower": to_json(self.B.lower), "upper": to_json(self.B.upper)},
            "discrepancy": self.discrepancy,
            "discrepancy_is_exact": self.discrepancy_is_exact,
            "read": self.read,
        }

    def plot(self, output: Source | None = None, *, ax: Any = None) -> Any:
        """Draw the running average beside B: as SVG, PNG or PDF, or else return the figure."""
        from shufflesearch.views import figures

        title = f"{self.objective}, d = {self.d}"
        figure = figures.convergence(title, self.curve, self.B.lower, self.B.upper, ax)
        if output is None:
            return figure
        write_file(output, figures.render(figure, picture_format(output, FIGURES)))
        return None


@documented
def average(
    objective: str,
    terms: Source | Iterable[Any],
    d: int,
    *,
    minimize: bool = False,
    column: int | str | None = None,
    sheet: str | int | None = None,
    progress: Progress | None = None,
) -> Average:
    """The mean of an objective over the windows of a sequence, in floating point.

    Parameters:
        objective: a built-in name, or an expression in x1..xd.
        terms: numbers in [0, 1]: a path, an array, or an iterator of terms or of arrays.
        d: the length of a window.
        minimize: compare with the least possible limit, not the greatest.
        column: of a file with several, by name or by number from 1.
        sheet: of a workbook, likewise.
        progress: a function that is called now and then with a line of text.

    Returns an object with the `average`, the number of `terms`, their star `discrepancy`, the
    bracket `B` of the best possible limit, the running `curve`, and `plot(path)`.

    Raises:
        <errors>

    >>> average("f_max", [0, 1, 0.5], 2).average
    0.75
    """
    d = whole("d", d, 2, MAX_D)
    name, of = _function(objective, d)
    reads: list[Read] = []
    pieces = (
        read_series(terms, column, d, sheet, reads.append)
        if isinstance(terms, str | PathLike)
        else _checked(terms)
    )
    mean, discrepancy, interrupted = WindowMean(of, d), Discrepancy(), False
    try:
        for piece in (small for large in pieces for small in in_pieces(large)):
            mean.add(piece)
            discrepancy.add(piece)
            if progress:
                progress(f"{discrepancy.size:,} terms")
    except KeyboardInterrupt:
        if not mean.windows:
            raise
        interrupted = True
    windows, total = mean.windows, mean.total
    if not windows:
        raise InputError(
            f"the sequence ends after {discrepancy.size} terms, and a window needs d = {d}"
        )
    try:
        best = limit(
            objective, d, minimize=minimize, time_limit=0 if interrupted else LIMIT_SECONDS
        ).B
    except Interrupted as stop:
        best, interrupted = stop.result.B, True
    curve = [*mean.curve, (windows, total / windows)]
    exact = discrepancy.counts is None
    result = Average(
        name,
        d,
        windows + d - 1,
        total / windows,
        discrepancy.value(),
        exact,
        best,
        curve,
        sum(reads, Read()).line,
        "min" if minimize else "max",
    )
    if interrupted:
        raise Interrupted(result)
    return result


def _function(objective: str, d: int) -> tuple[str, Callable[[Array], Array]]:
    """The objective's name, and its values for the columns of an array of floats."""
    if not isinstance(objective, str):
        raise InputError(f"the objective is a name or an expression, not {quoted(objective)}")
    if known := built_in(objective):
        return known.name, known.of
    cube = Cube(objective, d, "max")
    cube.check_bounded(no_deadline)
    return cube.name, lambda columns: cube.values(list(columns))


def _checked(terms: Iterable[Any]) -> Iterator[Array]:
    done = 0
    for item in terms if isinstance(terms, Iterator) else [terms]:
        try:
            piece = np.atleast_1d(np.asarray(item, dtype=float))
        except (TypeError, ValueError):
            raise InputError("a sequence must consist of numbers") from None
        if piece.ndim > 1:
            raise InputError(f"a sequence has one dimension, not the shape {piece.shape}")
        if (outside := ~((piece >= 0) & (piece <= 1))).any():
            raise InputError(
                f"term {done + outside.argmax() + 1} is {piece[outside][0]}, outside [0, 1]"
            )
        done += len(piece)
        yield piece
