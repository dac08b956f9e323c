"""Enclosures of a function and of its first two derivatives along one variable, on whole boxes.

At a kink the second derivative is a point mass, and is enclosed as infinite with its sign. At a
jump, and wherever a formula fails, nothing is known of either derivative.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.enclosures import Interval
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.expressions.evaluation import constant
from shufflesearch.expressions.operations import COMPARE, branch, enclose
from shufflesearch.expressions.parts import Part, evaluate
from shufflesearch.expressions.syntax import Term

ZERO, ONE, TWO = Interval.point(0), Interval.point(1), Interval.point(2)
_ENTRIES_AN_INTERVAL = 6  # an operation on one takes as long as on so many plain numbers
_HALF = Interval.point(0.5)
_ANY = Interval(np.array([-np.inf]), np.array([np.inf]))


@dataclass(frozen=True, eq=False)
class Jet:
    """A function that does not depend on the variable has the very object ZERO as its slope."""

    value: Interval
    slope: Interval = ZERO
    bend: Interval = ZERO


def jet(part: Part, known: dict[Part, Jet], tick: Tick = no_deadline) -> Jet:
    """The part's jet from those `known`. Its value is NaN where it may be undefined."""

    def operate(sign: str, *parts: Jet) -> Jet:
        found = _operate(sign, *parts)
        tick(_ENTRIES_AN_INTERVAL * (found.value.low.size + found.slope.low.size))
        return found

    with np.errstate(all="ignore"):
        found = evaluate(part, dict(known), cache(_number), operate)
    slope, bend = (each.where(each.doubtful, _ANY) for each in (found.slope, found.bend))
    return Jet(found.value, slope, bend)


def _number(term: Term) -> Jet:
    return Jet(constant(term).enclosure())


def _plus(*terms: Interval) -> Interval:
    total, *others = [term for term in terms if term is not ZERO] or [ZERO]
    return sum(others, total)


def _times(a: Interval, b: Interval) -> Interval:
    if a is ZERO or b is ZERO:
        return ZERO
    if a is ONE or b is ONE:
        return b if a is ONE else a
    return a * b


def _operate(sign: str, *parts: Jet) -> Jet:
    a, b = parts[0], parts[-1]
    value = enclose(sign, *(part.value for part in parts))
    if all(part.slope is ZERO for part in parts):
        return Jet(value)
    match sign:
        case "if":
            slope = branch(a.value, parts[1].slope, b.slope, _ANY)
            return Jet(value, slope, branch(a.value, parts[1].bend, b.bend, _ANY))
        case "+":
            return Jet(value, _plus(a.slope, b.slope), _plus(a.bend, b.bend))
        case "*":
            slope = _plus(_times(a.slope, b.value), _times(a.value, b.slope))
            mixed = _times(_times(a.slope, b.slope), TWO)
            return Jet(value, slope, _plus(_times(a.bend, b.value), mixed, _times(a.value, b.bend)))
        case "/":
            quotient = _operate("*", a, _operate("^", b, Jet(-ONE)))
            return Jet(value, quotient.slope, quotient.bend)
        case "%":
            whole = _operate("*", Jet(-ONE), _operate("//", a, b))
            rest = _operate("+", a, _operate("*", b, whole))
            return Jet(value, rest.slope, rest.bend)
        case "^" if b.slope is not ZERO:
            power = _operate("exp", _operate("*", b, _operate("log", a)))
            return Jet(value, power.slope, power.bend)
        case "min" | "max":
            return _extreme(value, a, b, 1 if sign == "max" else -1)
        case "abs":
            return _extreme(value, a, _operate("*", Jet(-ONE), a), 1)
    if sign in ("floor", "ceil", "//", *COMPARE):
        unknown = ZERO.where(value.low != value.high, _ANY)
        return Jet(value, unknown, unknown)
    first, second = _derivatives(sign, a.value, b.value, value)
    bend = _plus(
        _times(second, a.slope if a.slope is ONE else a.slope.power(2)), _times(first, a.bend)
    )
    return Jet(value, _times(first, a.slope), bend)


def _derivatives(
    sign: str, x: Interval, exponent: Interval, value: Interval
) -> tuple[Interval, Interval]:
    match sign:
        case "exp":
            return value, value
        case "log":
            return x.inverse(), -x.inverse().power(2)
        case "sin":
            return x.cos(), -value
        case "cos":
            return -x.sin(), -value
        case "sqrt":
            return _HALF * value.inverse(), -_HALF * _HALF * (value * x).inverse()
    p = exponent
    return p * enclose("^", x, p - ONE), p * (p - ONE) * enclose("^", x, p - TWO)


def _extreme(value: Interval, a: Jet, b: Jet, side: int) -> Jet:
    """The greater for side = 1, else the lesser. Where they may cross, it bends to that side."""
    a_above, b_above = a.value.low > b.value.high, b.value.low > a.value.high
    only_a, only_b = (a_above, b_above) if side > 0 else (b_above, a_above)
    kink = a.bend.hull(b.bend).hull(Interval.point(side * np.inf))
    slope = a.slope.hull(b.slope).where(only_a, a.slope).where(only_b, b.slope)
    return Jet(value, slope, kink.where(only_a, a.bend).where(only_b, b.bend))


def upward(numbers: Interval) -> Array:
    """The upper ends, with ∞ for what is not known."""
    return np.where(numbers.doubtful, np.inf, numbers.high)
