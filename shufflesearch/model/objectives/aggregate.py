"""Objectives of the form g(h_1(x_1) + ... + h_d(x_d)), as sum(x), sum(x)^2 and prod(x) are.

A product of positive factors has this form with their logarithms.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import frexp

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals, magnitude
from shufflesearch.exact.enclosures import Interval
from shufflesearch.exact.floats import Floats
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.expressions import slopes
from shufflesearch.expressions.budget import TooInvolved
from shufflesearch.expressions.evaluation import Value
from shufflesearch.expressions.parts import Part, evaluate
from shufflesearch.expressions.syntax import mentions
from shufflesearch.model.objectives.base import Objective
from shufflesearch.model.objectives.expression import Expression

_BITS = 52  # of a summand; a thousand of them still add up within int64
_FINEST_SHIFT = 1000  # its power of two is still a float
_LOGARITHMS_AT_ONCE = 30_000  # a fifth of a second's worth
_PIECES = 256  # of the sum's range, on which the shape of g is enclosed


@dataclass(frozen=True, eq=False)
class Summands:
    """low[i, v] ≤ scale · h_i(v) ≤ high[i, v], in integers. If exact, the two are one array."""

    low: Array
    high: Array
    scale: Exact

    @property
    def is_exact(self) -> bool:
        return self.low is self.high


@dataclass(frozen=True, eq=False)
class Aggregate:
    """`whole` reads the entries only through `inner`: the sum, or product, of the `shares`."""

    expression: Expression
    n: int
    x: list[Part]
    shares: list[Part]
    inner: Part
    whole: Part
    is_product: bool

    @cached_property
    def summands(self) -> Summands | None:
        """None if a summand is undefined somewhere, as log 0 is, or past the range of floats."""
        return self._summands(no_deadline)

    def tabulate(self, tick: Tick) -> None:
        """Work out the summands with an eye on the clock: millions of logarithms are slow."""
        if "summands" not in vars(self):
            vars(self)["summands"] = self._summands(tick)

    def _summands(self, tick: Tick) -> Summands | None:
        shares = [self._quick_share(i) for i in range(len(self.x))]
        if any(share.undefined.any() for share in shares):
            return None
        if not self.is_product and all(share.box is None for share in shares):
            exact = Rationals.joined([share.exact.spread(self.n) for share in shares])
            if exact.bottom.size == 1 and magnitude(exact.top) < 2**_BITS:
                table = exact.top.astype(np.int64).reshape(-1, self.n)
                return Summands(table, table, int(exact.bottom[0]))
        low, high = np.empty((2, len(shares), self.n))
        for i in range(len(shares)):
            box = shares.pop(0).enclosure()
            low[i], high[i] = box.low, box.high
        if self.is_product:
            if low.min() <= 0:
                return None
            width = max(1, _LOGARITHMS_AT_ONCE // len(low))
            for start in range(0, self.n, width):
                tick()
                lows, highs = low[:, start : start + width], high[:, start : start + width]
                with np.errstate(all="ignore"):
                    logarithms = Interval(lows.ravel(), highs.ravel()).log()
                lows.flat[:], highs.flat[:] = logarithms.low, logarithms.high
        if not np.isfinite(size := max(high.max(), -low.min())):
            return None
        shift = min(_BITS - frexp(size)[1], _FINEST_SHIFT)
        below, above = low.view(np.int64), high.view(np.int64)  # in place, to spare memory
        for i in range(len(low)):
            below[i], above[i] = Interval(low[i], high[i]).integers(shift)
        return Summands(below, above, Fraction(2) ** shift)

    def _quick_share(self, i: int) -> Value:
        """At all indices; enclosed where making millions of floats exact would take long."""
        values, share = self.expression.values, self.shares[i]
        plain = all(part.kind == "x" for _, part in share.terms())
        if plain and values and isinstance(variable := values.numbers[i], Floats):
            return evaluate(share, {self.x[i]: Value.enclosing(Interval.near(variable.nearest))})
        return self.share(i, np.arange(self.n))

    def share(self, i: int, index: Array) -> Value:
        """The summand, or factor, of x_(i+1) at these indices."""
        return evaluate(self.shares[i], {self.x[i]: Value(self.expression.entries(i, index))})

    def outer(self, low: Rationals, high: Rationals) -> Value:
        """g on the intervals from low to high; exactly, if the two are one object."""
        if low is high and not self.is_product:
            return evaluate(self.whole, {self.inner: Value(low)})
        box = Interval(Interval.of(low).low, Interval.of(high).high)
        with np.errstate(all="ignore"):
            return evaluate(
                self.whole, {self.inner: Value.enclosing(box.exp() if self.is_product else box)}
            )

    @cached_property
    def shape(self) -> tuple[int, int]:
        """1, −1 or 0 if g is proved to rise, to fall or neither; likewise convex or concave."""
        if (table := self.summands) is None:
            return 0, 0
        ends = table.low.min(axis=1).sum(), table.high.max(axis=1).sum()
        span = Interval.of(Rationals.of([int(end) / Fraction(table.scale) for end in ends]))
        cuts = np.linspace(span.low[0], span.high[1], _PIECES + 1)
        total = Interval(cuts[:-1], cuts[1:])
        with np.errstate(all="ignore"):
            inner = (
                slopes.Jet(*[total.exp()] * 3) if self.is_product else slopes.Jet(total, slopes.ONE)
            )
        try:
            g = slopes.jet(self.whole, {self.inner: inner})
        except InputError:  # a function of whole numbers, such as gcd, has no slope
            return 0, 0
        if g.value.doubtful.any():
            return 0, 0
        if _sign(g.slope) or not self.comparison:
            return _sign(g.slope), _sign(g.bend)
        # Whether a > b holds can only rise with a − b.
        weight, comparison = self.comparison
        a, b = (slopes.jet(part, {self.inner: inner}).slope for part in comparison.parts)
        if (weight > 0) != (comparison.kind in (">", ">=")):
            a, b = b, a
        return (1 if _all_rise(a, -b) else -1 if _all_rise(-a, b) else 0), 0

    @property
    def comparison(self) -> tuple[Exact, Part] | None:
        """Where g is a number plus a multiple of one inequality: that factor and inequality."""
        terms = self.whole.terms()
        return terms[0] if len(terms) == 1 and terms[0][1].kind in ("<", "<=", ">", ">=") else None


def _all_rise(*each: Interval) -> bool:
    return all(_sign(slope) > 0 for slope in each)


def _sign(numbers: Interval) -> int:
    if (numbers.low >= 0).all():
        return 1
    return -1 if (numbers.high <= 0).all() else 0


def aggregate(objective: Objective, n: int, tick: Tick = no_deadline) -> Aggregate | None:
    if not isinstance(objective, Expression):
        return None
    if n not in objective.aggregates:
        try:
            objective.aggregates[n] = _recognised(objective, n, tick)
        except TooInvolved:
            objective.aggregates[n] = None
    return objective.aggregates[n]


def _recognised(expression: Expression, n: int, tick: Tick) -> Aggregate | None:
    if mentions(expression.term, "pairs", "steps"):
        return None
    algebra, whole = expression.unrolled(n, tick)

    @cache
    def reads(part: Part) -> frozenset[int]:
        return frozenset([part.level] if part.kind == "x" else ()).union(*map(reads, part.parts))

    @cache
    def meetings(part: Part) -> frozenset[Part]:
        """The parts within this one in which something that reads one entry is used."""
        if any(len(reads(each)) == 1 for each in part.parts):
            return frozenset([part])
        return frozenset().union(*map(meetings, part.parts))

    if len(reads(whole)) < 2 or len(meetings(whole)) != 1:
        return None
    (inner,) = meetings(whole)
    if inner.kind not in ("linear", "*") or any(len(reads(part)) > 1 for part in inner.parts):
        return None
    terms: list[list[tuple[Exact, Part]]] = [[] for _ in algebra.x]
    for weight, part in zip(inner.weights or [1] * len(inner.parts), inner.parts, strict=True):
        terms[max(part.level - 1, 0)].append((weight, part))
    if inner.kind == "*":
        shares = [
            algebra.operate("*", algebra.number(1), *(part for _, part in each)) for each in terms
        ]
    else:
        terms[0].append((1, algebra.number(inner.number)))
        shares = list(map(algebra.linear, terms))
    return Aggregate(expression, n, algebra.x, shares, inner, whole, inner.kind == "*")
