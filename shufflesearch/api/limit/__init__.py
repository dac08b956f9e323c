"""Brackets of the limits B and C: witnesses on finer and finer grids, judged by the checker."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from shufflesearch.api.documentation import documented
from shufflesearch.api.limit.built_in import BuiltInWitnesses
from shufflesearch.api.result import Interrupted
from shufflesearch.api.verify import Certificate
from shufflesearch.certificates.checker.limits import CONVEX_MAJORANTS
from shufflesearch.certificates.limit_format import LimitClaim
from shufflesearch.certificates.proofs import Cycles
from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import Exact, directed
from shufflesearch.files.text import Source
from shufflesearch.model.clock import Clock, OutOfTime, Progress
from shufflesearch.model.markup import html_table
from shufflesearch.model.objectives.base import built_in
from shufflesearch.model.objectives.entries import as_exact
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_SAMPLE_D, check_board

if TYPE_CHECKING:
    from shufflesearch.api.limit.expression import ExpressionWitnesses
    from shufflesearch.certificates.bracket_format import BracketClaim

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

    `resolution` is the finest grid that the certificate uses.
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

    @property
    def within_tolerance(self) -> bool:
        return all(each.upper - each.lower <= self.tolerance for each in (self.B, self.C))

    @property
    def _cycles(self) -> Cycles:
        claim = self._claim
        return claim.proof.cycles if isinstance(claim, LimitClaim) else claim.parts["sequence"]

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
        }


@documented
def limit(
    objective: str,
    d: int,
    *,
    minimize: bool = False,
    tolerance: float | None = None,
    resolution: int | None = None,
    time_limit: float | None = 60,
    progress: Progress | None = None,
) -> Limits:
    """Bracket the limits B, over one uniformly distributed sequence, and C, over measures.

    Parameters:
        objective: a built-in name, or an expression in x1..xd, which lie in [0, 1].
        d: the length of a window.
        minimize: bracket the least limits, not the greatest.
        tolerance: stop once both brackets are this narrow; for an expression 1e-5 by default.
        resolution: use this grid only, in place of ever finer ones.
        time_limit: seconds, after which the brackets so far are returned.
        progress: a function that is called now and then with a line of text.

    Returns an object with `B` and `C`, each with exact `lower` and `upper`; the `certificate`; a
    `shuffle` near the best measure; and `save(path)`, which writes or draws that.

    Raises:
        <errors>

    >>> limit("f_sum", 4).B
    Bracket(lower=Fraction(5, 1), upper=Fraction(5, 1))
    """
    clock = Clock(time_limit)
    best = _witnesses(objective, d, minimize, tolerance, resolution, clock)

    def conclude() -> Limits:
        claim = best.claim()
        keys, (b, c) = claim.statement(), (Bracket(*claim.brackets[name]) for name in "BC")
        return Limits(
            keys["objective"],
            keys["d"],
            b,
            c,
            best.resolution,
            clock.elapsed,
            Certificate(claim),
            best.shuffle()._sorted(),
            claim,
            "min" if minimize else "max",
            best.tolerance,
        )

    try:
        for n in [resolution] if resolution else best.grids():
            if progress:
                progress(f"grid N = {n}")
            best.refine(n)
            if not clock.left or (best.closed("B") and best.closed("C")):
                break
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        raise Interrupted(conclude()) from None
    return conclude()


def _witnesses(
    objective: str,
    d: int,
    minimize: bool,
    tolerance: float | None,
    resolution: int | None,
    clock: Clock,
) -> BuiltInWitnesses | ExpressionWitnesses:
    if not isinstance(objective, str):
        raise InputError(f"the objective is a name or an expression, not {quoted(objective)}")
    d, first = check_board(d, 1 if resolution is None else resolution)
    width = as_exact(tolerance)
    if tolerance is not None and (width is None or width < 0):
        raise InputError(f"the tolerance must be a width of at least 0, not {quoted(tolerance)}")
    if (known := built_in(objective)) and known.name in CONVEX_MAJORANTS and not minimize:
        return BuiltInWitnesses(known, d, clock, width or 0, first)
    from shufflesearch.api.limit.expression import ExpressionWitnesses
    from shufflesearch.model.cube import Cube

    cube = Cube(objective, d, "min" if minimize else "max")
    return ExpressionWitnesses(cube, clock, WIDTH if width is None else width, resolution)
