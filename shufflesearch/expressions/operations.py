"""Each operation of the language, on exact numbers and on enclosures."""

import operator
from collections.abc import Callable
from functools import partial

import numpy as np

from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact.arrays import (
    TOO_LARGE,
    Array,
    Rationals,
    holding,
    magnitude,
    reduced,
    times,
)
from shufflesearch.exact.enclosures import PI, UNKNOWN, E, Interval
from shufflesearch.exact.numbers import MAX_DIGITS
from shufflesearch.expressions import whole_numbers
from shufflesearch.expressions.syntax import DISCRETE, REAL

CONSTANTS = {"pi": PI, "e": E}
DIVISIONS = ("/", "//", "%")
PARTIAL = (*DIVISIONS, "^", "xor", "factorial", "binomial", *REAL)
"""The operations that do not give an exact number for all exact numbers."""

COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_POWER_BITS = 6 * TOO_LARGE.bit_length()  # more cannot pass the limits, so is not computed
_NO = np.zeros(1, bool)


def domain(sign: str, *parts: Rationals) -> tuple[Array, Array]:
    """Where a partial operation on exact numbers is undefined, and where it must be enclosed."""
    if sign in DIVISIONS:
        return parts[1].top == 0, _NO
    if sign == "^":
        base, exponent = parts
        broken = exponent.top % exponent.bottom != 0
        return ((base.top == 0) & (exponent.top < 0)) | (broken & (base.top < 0)), broken
    if sign in REAL:
        return _NO, ~_NO
    broken = whole_numbers.is_broken(parts[0]) | whole_numbers.is_broken(parts[-1])
    return broken | (parts[0].top < 0) if sign == "factorial" else broken, _NO


def _divide(a: Rationals, b: Rationals) -> Rationals:
    return a * Rationals(times(np.sign(b.top), b.bottom), np.abs(b.top))


def _floor(a: Rationals) -> Rationals:
    return Rationals.whole(a.top // a.bottom)


def _power(base: Rationals, exponent: Rationals) -> Rationals:
    powers = exponent.top // exponent.bottom
    most = magnitude(powers)
    largest = max(magnitude(base.top), magnitude(base.bottom))
    if (largest.bit_length() - 1) * most > _POWER_BITS:
        raise LimitError(f"a power in the expression is past the limit of {MAX_DIGITS} digits")
    size = max(largest**most, most)

    def raised(counts: Array) -> Rationals:
        top, counts = holding(size, base.top), holding(size, counts)
        whole = base.bottom.size == 1 and base.bottom[0] == 1
        return reduced(top**counts, base.bottom if whole else holding(size, base.bottom) ** counts)

    upper = raised(np.maximum(powers, 0))
    return _divide(upper, raised(np.maximum(-powers, 0))) if powers.min() < 0 else upper


def _choose(pick: np.ufunc, a: Rationals, b: Rationals) -> Rationals:
    mine, theirs, bottom = a.aligned(b)
    return reduced(pick(mine, theirs), bottom)


def _gcd(a: Rationals, b: Rationals) -> Rationals:
    """The greatest number of which both are whole multiples; 0 if both are 0."""
    mine, theirs, bottom = a.aligned(b)
    return reduced(np.gcd(mine, theirs), bottom)


def _lcm(a: Rationals, b: Rationals) -> Rationals:
    mine, theirs, bottom = a.aligned(b)
    return reduced(np.abs(times(mine // np.maximum(np.gcd(mine, theirs), 1), theirs)), bottom)


def _compare(sign: str, a: Rationals, b: Rationals) -> Rationals:
    return Rationals.whole(COMPARE[sign](*a.aligned(b)[:2]))


EXACT: dict[str, Callable[..., Rationals]] = {
    "neg": operator.neg,
    "abs": operator.abs,
    "floor": _floor,
    "ceil": lambda a: -_floor(-a),
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "//": lambda a, b: _floor(_divide(a, b)),
    "%": lambda a, b: a - b * _floor(_divide(a, b)),
    "^": _power,
    "min": partial(_choose, np.minimum),
    "max": partial(_choose, np.maximum),
    "gcd": _gcd,
    "lcm": _lcm,
    **whole_numbers.FUNCTIONS,
    **{sign: partial(_compare, sign) for sign in COMPARE},
}


def surely_undefined(sign: str, *parts: Interval) -> Array:
    """Where no numbers inside the enclosures are in the operation's domain."""
    a, b = parts[0], parts[-1]
    if sign in DIVISIONS:
        return (b.low == 0) & (b.high == 0)
    if sign == "^":
        broken = np.floor(b.high) < b.low
        return ((a.low == 0) & (a.high == 0) & (b.high < 0)) | (broken & (a.high < 0))
    return {"sqrt": a.high < 0, "log": a.high <= 0}.get(sign, _NO)


def enclose(sign: str, *parts: Interval) -> Interval:
    """Encloses the result for all numbers inside the parts; NaN if it may be undefined."""
    if sign in DISCRETE:
        raise InputError(
            f"{sign} takes only rational numbers; it has no meaning for the value of a real "
            "function, or for entries that range over [0, 1], as in limit"
        )
    if sign == "if":
        condition, a, b = parts
        return branch(condition, a, b, a.hull(b)).where(condition.doubtful, UNKNOWN)
    if sign in COMPARE:
        return _enclose_comparison(sign, *parts)
    return _ENCLOSED[sign](*parts)


def branch(condition: Interval, a: Interval, b: Interval, otherwise: Interval) -> Interval:
    """The condition is 0 or 1. This is a where it is surely 1, and b where it is surely 0."""
    return otherwise.where(condition.low > 0, a).where(condition.high < 1, b)


def _enclose_comparison(sign: str, a: Interval, b: Interval) -> Interval:
    if sign in ("==", "!="):
        always, ever = (a.low >= b.high) & (a.high <= b.low), (a.low <= b.high) & (a.high >= b.low)
        always, ever = (always, ever) if sign == "==" else (~ever, ~always)
    else:
        corners = COMPARE[sign](a.low, b.high), COMPARE[sign](a.high, b.low)
        always, ever = corners[0] & corners[1], corners[0] | corners[1]
    return Interval(always.astype(float), ever.astype(float)).where(
        a.doubtful | b.doubtful, UNKNOWN
    )


def _enclose_power(base: Interval, exponent: Interval) -> Interval:
    whole = (exponent.low == exponent.high) & (exponent.low % 1 == 0)
    result = UNKNOWN
    if not whole.all():
        defined = (base.low > 0) | ((base.low == 0) & (exponent.low > 0))
        result = UNKNOWN.where(defined, (exponent * base.log()).exp())
        result = result.where((exponent.low == 0.5) & (exponent.high == 0.5), base.sqrt())
    for k in np.unique(exponent.low[whole]).tolist():
        result = result.where(whole & (exponent.low == k), base.power(int(k)))
    return result


def _enclose_remainder(a: Interval, b: Interval) -> Interval:
    """a − b·⌊a/b⌋, which also lies between 0 and b."""
    plain = a - b * (a * b.inverse()).floor()
    return Interval(
        np.maximum(plain.low, np.minimum(b.low, 0)), np.minimum(plain.high, np.maximum(b.high, 0))
    )


_ENCLOSED: dict[str, Callable[..., Interval]] = {
    "neg": operator.neg,
    "abs": operator.abs,
    "floor": Interval.floor,
    "ceil": lambda a: -(-a).floor(),
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a * b.inverse(),
    "//": lambda a, b: (a * b.inverse()).floor(),
    "%": _enclose_remainder,
    "^": _enclose_power,
    "min": lambda a, b: Interval(np.minimum(a.low, b.low), np.minimum(a.high, b.high)),
    "max": lambda a, b: Interval(np.maximum(a.low, b.low), np.maximum(a.high, b.high)),
    "sqrt": Interval.sqrt,
    "exp": Interval.exp,
    "log": lambda a: UNKNOWN.where(a.low > 0, a.log()),
    "sin": Interval.sin,
    "cos": Interval.cos,
}
