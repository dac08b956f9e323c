"""What a term means: its value in many columns at once.

A value is exact unless a real function leads to it; then it is enclosed. Whether it is exact,
enclosed or undefined depends on its own column alone.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial, reduce
from itertools import pairwise
from typing import TypeVar

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import ONE, Array, Rationals
from shufflesearch.exact.enclosures import Interval
from shufflesearch.expressions import operations
from shufflesearch.expressions.syntax import CONSTANTS, FOLDS, Term

T = TypeVar("T")

_NOWHERE = np.zeros(1, bool)
_SIGNS = {"sum": "+", "prod": "*", "mod": "%"}


@dataclass(frozen=True, eq=False)
class Value:
    """Numbers that are `exact`, except where they are `real` or `undefined`.

    There `exact` has a placeholder. `box` encloses all of them, and is None if none is real.
    """

    exact: Rationals
    undefined: Array = field(default_factory=lambda: _NOWHERE)
    real: Array = field(default_factory=lambda: _NOWHERE)
    box: Interval | None = None

    def enclosure(self) -> Interval:
        return self.box or Interval.of(self.exact)

    def bounded(self, side: int) -> Rationals:
        """The numbers; of real ones, an upper bound for side = 1 and a lower one for −1."""
        return self.exact if self.box is None else self.exact.where(self.real, self.box.end(side))

    def take(self, index: Array) -> Value:
        def pick(mask: Array) -> Array:
            return mask if mask.size == 1 else mask[index]

        exact = self.exact if len(self.exact) == 1 else self.exact.take(index)
        return Value(
            exact, pick(self.undefined), pick(self.real), self.box and self.box.take(index)
        )


def calculate(term: Term, lookup: Callable[[str], Sequence[Rationals]]) -> Value:
    """`lookup` gives the entries of a list name, and a single one for any other name."""
    return fold(term, lambda name: [Value(entry) for entry in lookup(name)], _number, apply)


def _number(term: Term) -> Value:
    if term.kind == "number":
        return Value(Rationals.of([term.number]))
    return Value(ONE, real=~_NOWHERE, box=operations.CONSTANTS[term.kind])


def fold(
    term: Term,
    lookup: Callable[[str], Sequence[T]],
    number: Callable[[Term], T],
    operate: Callable[..., T],
) -> T:
    """The term's value in any kind of number, where `operate(sign, a, ...)` is one operation.

    Lists are folded one entry at a time, to save memory. Parts that are the same for every entry
    are kept, to save time.
    """
    kept: dict[int, T] = {}
    lookup = cache(lookup)

    def value(term: Term, k: int) -> T:
        """Of a term over a list, the value for the list's k-th entry."""
        if term.kind == "number" or term.kind in CONSTANTS:
            return number(term)
        if term.kind == "name":
            return lookup(term.name)[k if term.over else 0]
        if term.kind in FOLDS and len(term.parts) == 1:
            (part,) = term.parts
            entries = (value(part, j) for j in range(len(lookup(part.over)) if part.over else 1))
            return reduce(partial(operate, _SIGNS.get(term.kind, term.kind)), entries)
        parts = []
        for part in term.parts:
            parts.append(kept[id(part)] if id(part) in kept else value(part, k))
            if term.over and not part.over:
                kept[id(part)] = parts[-1]
        return _combine(term, parts, operate)

    return value(term, 0)


def _combine(term: Term, parts: list[T], operate: Callable[..., T]) -> T:
    if len(parts) == 1:
        return operate(term.kind, parts[0])
    if term.kind == "comparison of":
        links = zip(term.signs, pairwise(parts), strict=True)
        return reduce(partial(operate, "*"), (operate(sign, a, b) for sign, (a, b) in links))
    signs = term.signs or [_SIGNS.get(term.kind, term.kind)] * (len(parts) - 1)
    result = parts[0]
    for sign, part in zip(signs, parts[1:], strict=True):
        result = operate(sign, result, part)
    return result


def apply(sign: str, *parts: Value) -> Value:
    """One operation: exact where it and its parts are, and on enclosures elsewhere."""
    undefined = reduce(operator.or_, (part.undefined for part in parts))
    real = reduce(operator.or_, (part.real for part in parts))
    exacts = [part.exact for part in parts]
    if sign in operations.PARTIAL:
        exacts = _with_placeholders(exacts, undefined | real)
        outside, irrational = operations.domain(sign, *exacts)
        undefined, real = undefined | outside, real | irrational
        exacts = _with_placeholders(exacts, undefined | real)
    real = real & ~undefined if real.any() else _NOWHERE
    exact = operations.EXACT[sign](*exacts) if sign in operations.EXACT else ONE
    if not real.any():
        return Value(_with_placeholders([exact], undefined)[0], undefined)
    with np.errstate(all="ignore"):
        boxes = [part.enclosure() for part in parts]
        undefined = undefined | (real & operations.surely_undefined(sign, *boxes))
        real = real & ~undefined
        (exact,) = _with_placeholders([exact], undefined | real)
        box = operations.enclose(sign, *boxes).where(~real, Interval.of(exact))
    if box.doubtful.any():
        raise InputError(
            f"rounding cannot decide whether {sign!r} is defined in some column, as for "
            "1/sin(pi*x1); guard its argument, for example with max(..., 1e-9)"
        )
    return Value(exact, undefined, real, box)


def _with_placeholders(numbers: list[Rationals], mask: Array) -> list[Rationals]:
    """1 is in the domain of every operation."""
    return [each.where(mask, ONE) for each in numbers] if mask.any() else numbers
