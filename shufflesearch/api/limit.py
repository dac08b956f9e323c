"""Brackets of the limits B and C."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from shufflesearch.api.arguments import Usual, time_limit_beside
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import Interrupted
from shufflesearch.api.verify import Certificate
from shufflesearch.certificates.checker import limits as checker
from shufflesearch.certificates.limit_format import (
    LimitClaim,
    function_name,
    limit_likeness,
    proved_brackets,
)
from shufflesearch.certificates.proofs import Cycles
from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import Exact, directed
from shufflesearch.files.text import Source
from shufflesearch.model.clock import OutOfTime, Progress
from shufflesearch.model.objectives.entries import as_exact
from shufflesearch.model.objectives.likeness import Likeness
from shufflesearch.model.problems.problem import Sense
from shufflesearch.model.shuffles.markup import html_table
from shufflesearch.model.shuffles.shuffle import Shuffle, in_order
from shufflesearch.model.sizes import MAX_SAMPLE_D, check_board
from shufflesearch.solvers.core.blas import blas_threads
from shufflesearch.solvers.core.controller import Stalled
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.trace import Gain
from shufflesearch.solvers.limits.built_in import BuiltInWitnesses
from shufflesearch.solvers.limits.witnesses import Witnesses

if TYPE_CHECKING:
    from shufflesearch.certificates.bracket_format import BracketClaim

    Posed = tuple[Witnesses, Callable[[], LimitClaim | BracketClaim], Exact]
    """The search for witnesses, the claim that they make so far, and the tolerance."""

USUAL_SECONDS = Usual(60)
_SHORT_DENOMINATOR = 1000
WIDTH = Fraction(1, 10**5)
"""The tolerance for an expression, whose brackets are made of enclosures and never close."""


@dataclass(frozen=True)
class Bracket:
    lower: Fraction
    upper: Fraction

    @property
    def closed(self) -> bool:
        return self.lower == self.upper

    def text(self, name: str) -> str:
        """Short fractions as they are; else decimals, rounded outward to the digits that matter."""
        lower, upper = self.lower, self.upper
        if self.closed:
            return f"{name} = {lower}"
        if max(lower.denominator, upper.denominator) < _SHORT_DENOMINATOR:
            return f"{lower} ≤ {name} ≤ {upper}"
        digits = 2 + len(str(max(-lower, upper) // (upper - lower)))
        return f"{directed(lower, -1, digits)} ≤ {name} ≤ {directed(upper, 1, digits)}"


@dataclass(frozen=True)
class Limits:
    """Certified brackets of B, the best average over one sequence, and C, the best integral.

    `resolution` is the finest grid that the certificate uses. `work` and `trace` are those of a
    result, with a `bracket` in each row.
    """

    objective: str
    d: int
    B: Bracket
    C: Bracket
    resolution: int
    seconds: float
    certificate: Certificate = field(repr=False)
    shuffle: Shuffle = field(repr=False)
    _claim: LimitClaim | BracketClaim = field(repr=False)
    sense: str = "max"
    tolerance: Exact = 0
    work: float = 0.0
    trace: tuple[Gain, ...] = field(default=(), repr=False)

    @property
    def within_tolerance(self) -> bool:
        return all(each.upper - each.lower <= self.tolerance for each in (self.B, self.C))

    def save(self, path: Source) -> None:
        """Write the shuffle that stands for the best measure, or draw it, as the ending says."""
        from shufflesearch.api.output import save_shuffle

        def data() -> dict[str, Any]:
            return self.to_json() | {"permutations": self.shuffle.permutations}

        save_shuffle(
            path, self.shuffle, data, kind="sample" if self.d <= MAX_SAMPLE_D else "graphs"
        )

    def __repr__(self) -> str:
        return f"<Limits of {self.objective}, d = {self.d}: {self.B.text('B')}, {self.C.text('C')}>"

    def _repr_html_(self) -> str:
        rows = [(self.B.text("B"), "over one sequence"), (self.C.text("C"), "over measures")]
        return html_table(
            rows, title=f"The {self.sense}imal limits of {self.objective}, d = {self.d}"
        )

    def to_json(self) -> dict[str, Any]:
        data = self._claim.statement()
        data["B"]["closed"], data["C"]["closed"] = self.B.closed, self.C.closed
        return data | {
            "sense": self.sense,
            "within_tolerance": self.within_tolerance,
            "resolution": self.resolution,
            "seconds": round(self.seconds, 3),
            "work": round(self.work, 6),
            "trace": [gain.to_json() for gain in self.trace],
        }


@documented
@blas_threads(1)
def limit(
    objective: str,
    d: int,
    *,
    minimize: bool = False,
    tolerance: float | None = None,
    resolution: int | None = None,
    time_limit: float | None = USUAL_SECONDS,
    work_limit: float | None = None,
    progress: Progress | None = None,
) -> Limits:
    """Bracket the limits B, over one uniformly distributed sequence, and C, over measures.

    Parameters:
        objective: a built-in name, or an expression in x1..xd, which lie in [0, 1].
        d: the length of a window.
        minimize: bracket the least limits, not the greatest.
        tolerance: stop once both brackets are this narrow; for an expression 1e-5 by default.
        resolution: use this grid only, in place of ever finer ones.
        time_limit: seconds, after which the brackets so far are returned; by default 60, unless
            there is a work limit.
        <work>
        progress: a function that is called now and then with a line of text.

    Returns an object with `B` and `C`, each with exact `lower` and `upper`; the `certificate`; a
    `shuffle` near the best measure; and `save(path)`, which writes or draws that.

    Raises:
        <errors>

    >>> limit("f_sum", 4).B
    Bracket(lower=Fraction(5, 1), upper=Fraction(5, 1))
    """
    meter = Meter(time_limit_beside(time_limit, work_limit), work_limit, progress)
    best, claimed, width = _posed(objective, d, minimize, tolerance, resolution, meter)

    def conclude() -> Limits:
        claim = claimed()
        keys, (b, c) = claim.statement(), (Bracket(*claim.brackets[name]) for name in "BC")
        return Limits(
            keys["objective"],
            keys["d"],
            b,
            c,
            best.resolution,
            meter.clock.elapsed,
            Certificate(claim),
            in_order(best.shuffle()),
            claim,
            "min" if minimize else "max",
            width,
            meter.work,
            tuple(meter.trace.rows),
        )

    try:
        with suppress(OutOfTime, Stalled):
            best.search()
    except KeyboardInterrupt:
        raise Interrupted(conclude()) from None
    return conclude()


def cycles_of(limits: Limits) -> Cycles:
    """Those that give the lower end of B."""
    claim = limits._claim
    return claim.proof.cycles if isinstance(claim, LimitClaim) else claim.parts["sequence"]


def _posed(
    objective: str,
    d: int,
    minimize: bool,
    tolerance: float | None,
    resolution: int | None,
    meter: Meter,
) -> Posed:
    if not isinstance(objective, str):
        raise InputError(f"the objective is a name or an expression, not {quoted(objective)}")
    d, first = check_board(d, 1 if resolution is None else resolution)
    only = None if resolution is None else first
    width = as_exact(tolerance)
    if tolerance is not None and (width is None or width < 0):
        raise InputError(f"the tolerance must be a width of at least 0, not {quoted(tolerance)}")
    sense: Sense = "min" if minimize else "max"
    like = limit_likeness(objective, d, sense)
    if like and like.distance.name in checker.CONVEX_MAJORANTS:
        return _of_built_in(function_name(objective), like, d, only, meter, width or 0)
    return _of_expression(objective, d, sense, only, meter, WIDTH if width is None else width)


def _of_built_in(
    name: str, like: Likeness, d: int, only: int | None, meter: Meter, width: Exact
) -> Posed:
    objective = like.distance
    convex, judge = checker.convex_majorant(objective), partial(checker.judge, objective, d)
    best = BuiltInWitnesses(like, convex, d, only, judge, meter, width)

    def claimed() -> LimitClaim:
        parts: dict[str, Any] = {"stationary": None} | best.proofs
        proof = checker.LimitProof(objective, d, **parts)
        return LimitClaim(name, like, proved_brackets(proof, like), proof)

    return best, claimed, width


def _of_expression(
    text: str, d: int, sense: Sense, only: int | None, meter: Meter, width: Exact
) -> Posed:
    from shufflesearch.certificates.bracket_format import bracket_claim
    from shufflesearch.certificates.checker import brackets
    from shufflesearch.model.forms.cube import Cube
    from shufflesearch.solvers import policy
    from shufflesearch.solvers.limits.brackets import Brackets

    cube = Cube(text, d, sense)
    proved, judge = partial(brackets.proved_brackets, cube), partial(brackets.judge, cube)
    best = Brackets(cube, only, proved, judge, meter, width, policy.of_limits)
    return best, lambda: bracket_claim(cube, best.bounds, best.proofs), width
