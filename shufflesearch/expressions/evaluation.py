"""What a term means: its exact value, for many columns at once."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import (
    TOO_LARGE,
    Array,
    Rationals,
    holding,
    magnitude,
    reduced,
    times,
)
from shufflesearch.exact.numbers import MAX_DIGITS
from shufflesearch.expressions.syntax import FOLDS, Term

Lookup = Callable[[str], Sequence[Rationals]]
"""The entries of a list name; a single one for any other name."""


class Undefined(ArithmeticError):
    """The term has no value in the column with this index."""

    def __init__(self, cause: str, where: Array) -> None:
        super().__init__(cause)
        self.index = int(where.argmax())


def calculate(term: Term, lookup: Lookup) -> Rationals:
    return _value(term, 0, lookup, {})


def _value(term: Term, k: int, lookup: Lookup, kept: dict[int, Rationals]) -> Rationals:
    """The term's value; of a term over a list, that for the list's k-th entry.

    Lists are folded one entry at a time, to save memory. Parts that are the same for every entry
    are `kept`, to save time.
    """
    if term.kind == "number":
        return Rationals.of([term.number])
    if term.kind == "name":
        return lookup(term.name)[k if term.over else 0]
    if term.kind in FOLDS and len(term.parts) == 1:
        (part,) = term.parts
        length = len(lookup(part.over)) if part.over else 1
        return reduce(_BINARY[term.kind], (_value(part, j, lookup, kept) for j in range(length)))
    parts = []
    for part in term.parts:
        parts.append(kept.get(id(part)) or _value(part, k, lookup, kept))
        if term.over and not part.over:
            kept[id(part)] = parts[-1]
    return _apply(term, parts)


def _apply(term: Term, parts: list[Rationals]) -> Rationals:
    if term.kind in _UNARY:
        return _UNARY[term.kind](parts[0])
    if term.kind == "comparison of":
        links = zip(term.signs, pairwise(parts), strict=True)
        holds = (_COMPARE[sign](*a.aligned(b)[:2]) for sign, (a, b) in links)
        return Rationals.whole(reduce(operator.and_, holds))
    result = parts[0]
    for sign, part in zip(term.signs or [term.kind] * (len(parts) - 1), parts[1:], strict=True):
        result = _BINARY[sign](result, part)
    return result


def _divide(a: Rationals, b: Rationals) -> Rationals:
    if (zero := b.top == 0).any():
        raise Undefined("division by zero", zero)
    return a * Rationals(times(np.sign(b.top), b.bottom), np.abs(b.top))


def _floor(a: Rationals) -> Rationals:
    return Rationals.whole(a.top // a.bottom)


def _power(base: Rationals, exponent: Rationals) -> Rationals:
    if (broken := exponent.top % exponent.bottom != 0).any():
        raise Undefined("an exponent that is not a whole number", broken)
    powers = exponent.top // exponent.bottom
    most = magnitude(powers)
    largest = max(magnitude(base.top), magnitude(base.bottom))
    if (largest.bit_length() - 1) * most > 2 * TOO_LARGE.bit_length():
        raise LimitError(f"a power in the expression is past the limit of {MAX_DIGITS} digits")
    size = max(largest**most, most)

    def raised(counts: Array) -> Rationals:
        top, bottom = (
            holding(size, part) ** holding(size, counts) for part in (base.top, base.bottom)
        )
        return reduced(top, bottom)

    upper = raised(np.maximum(powers, 0))
    return _divide(upper, raised(np.maximum(-powers, 0))) if powers.min() < 0 else upper


def _choose(pick: np.ufunc) -> Callable[[Rationals, Rationals], Rationals]:
    def choose(a: Rationals, b: Rationals) -> Rationals:
        mine, theirs, bottom = a.aligned(b)
        return reduced(pick(mine, theirs), bottom)

    return choose


_UNARY: dict[str, Callable[[Rationals], Rationals]] = {
    "neg": operator.neg,
    "abs": operator.abs,
    "floor": _floor,
    "ceil": lambda a: -_floor(-a),
}
_BINARY: dict[str, Callable[[Rationals, Rationals], Rationals]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "//": lambda a, b: _floor(_divide(a, b)),
    "%": lambda a, b: a - b * _floor(_divide(a, b)),
    "^": _power,
    "sum": operator.add,
    "prod": operator.mul,
    "min": _choose(np.minimum),
    "max": _choose(np.maximum),
}
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
