"""What a term means: its value in many columns at once.

A value is exact unless a real function leads to it; then it is enclosed. Whether it is exact,
enclosed or undefined depends on its own column alone.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, reduce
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
SIGNS = {"sum": "+", "prod": "*", "mod": "%"}


@dataclass(frozen=True, eq=False)
class Value:
    """Numbers that are `exact`, except where they are `real` or `undefined`.

    There `exact` has a placeholder. `box` encloses all of them, and is None if none is real.
    """

    exact: Rationals
    undefined: Array = field(default_factory=lambda: _NOWHERE)
    real: Array = field(default_factory=lambda: _NOWHERE)
    box: Interval | None = None

    @staticmethod
    def enclosing(box: Interval) -> Value:
        return Value(ONE, real=~_NOWHERE, box=box)

    def enclosure(self) -> Interval:
        return self.box or Interval.of(self.exact)

    def bounded(self, side: int) -> Rationals:
        """The numbers; of real ones, an upper bound for side = 1 and a lower one for −1."""
        return self.exact if self.box is None else self.exact.where(self.real, self.box.end(side))

    def __len__(self) -> int:
        return len(self.box.low if self.box else self.exact)

    def distinctions(self) -> list[Array]:
        """Arrays in which two places agree only if their values do."""
        ends = [self.box.low, self.box.high] if self.box else []
        parts = [self.exact.top, self.exact.bottom, self.undefined, self.real, *ends]
        return [part for part in parts if part.size > 1]

    def take(self, index: Array | slice) -> Value:
        def pick(mask: Array) -> Array:
            return mask if mask.size == 1 else mask[index]

        exact = self.exact if len(self.exact) == 1 else self.exact.take(index)
        return Value(
            exact, pick(self.undefined), pick(self.real), self.box and self.box.take(index)
        )


def calculate(
    term: Term,
    lookup: Callable[[str], Value],
    width: int = 1,
    tabulated: Callable[[Term], Value | None] = lambda term: None,
) -> Value:
    """The term in `width` columns. For a list, `lookup` gives one entry of all, then the next.

    `tabulated` may know the values of a part.
    """
    if term.kind == "number" or term.kind in CONSTANTS:
        return constant(term)
    if term.kind == "name":
        return lookup(term.name)
    if (known := tabulated(term)) is not None:
        return known
    parts = [calculate(part, lookup, width, tabulated) for part in term.parts]
    if term.kind in (*FOLDS, "sorted") and len(parts) == 1:
        length = _length(term.parts[0].over, lookup)
        if term.kind in FOLDS:
            return _fold(term.kind, parts[0], length, width)
        if _are_plain(entries := parts[0], length * width):  # sorting spares thousands of steps
            rising = np.sort(entries.exact.top.reshape(length, width), axis=0)
            return Value(Rationals(rising[int(term.number) - 1], entries.exact.bottom))
        parts = [entries.take(slice(k * width, (k + 1) * width)) for k in range(length)]
    elif term.over and any(not part.over and part.kind != "number" for part in term.parts):
        repeated = np.arange(_length(term.over, lookup) * width) % width
        parts = [
            v if part.over else v.take(repeated) for part, v in zip(term.parts, parts, strict=True)
        ]
    return combine(term, parts, apply)


def _are_plain(value: Value, count: int) -> bool:
    """Whether it is so many exact numbers over one denominator."""
    is_exact = value.box is None and not value.undefined.any()
    return is_exact and len(value.exact) == count and value.exact.bottom.size == 1


def list_lengths(d: int) -> dict[str, int]:
    return {"x": d, "pairs": d * (d - 1) // 2, "steps": d - 1}


def _length(over: str, lookup: Callable[[str], Value]) -> int:
    return list_lengths(int(lookup("d").exact.total()))[over] if over else 1


def constant(term: Term) -> Value:
    if term.kind == "number":
        return Value(Rationals.of([term.number]))
    return Value.enclosing(operations.CONSTANTS[term.kind])


def _fold(kind: str, entries: Value, length: int, width: int) -> Value:
    """Fold a list in halves, so that even thousands of pairs take a dozen operations."""
    if length == 1:
        return entries
    half, sign = length // 2 * width, SIGNS.get(kind, kind)
    halves = apply(sign, entries.take(slice(half)), entries.take(slice(half, 2 * half)))
    folded = _fold(kind, halves, length // 2, width)
    return apply(sign, folded, entries.take(slice(2 * half, None))) if length % 2 else folded


def combine(term: Term, parts: list[T], operate: Callable[..., T]) -> T:
    """A term from its parts, one operation `operate(sign, a, ...)` at a time."""
    if term.kind == "sorted":
        return ranked(parts, int(term.number), operate)
    if len(parts) == 1 or term.kind == "if":
        return operate(term.kind, *parts)
    if term.kind == "comparison of":
        links = zip(term.signs, pairwise(parts), strict=True)
        return reduce(partial(operate, "*"), (operate(sign, a, b) for sign, (a, b) in links))
    signs = term.signs or [SIGNS.get(term.kind, term.kind)] * (len(parts) - 1)
    result = parts[0]
    for sign, part in zip(signs, parts[1:], strict=True):
        result = operate(sign, result, part)
    return result


def ranked(entries: list[T], k: int, operate: Callable[..., T]) -> T:
    """The k-th least entry, by inserting each among the k least so far; or among the greatest."""
    keep, pass_on = "min", "max"
    if 2 * k > len(entries) + 1:
        keep, pass_on, k = "max", "min", len(entries) + 1 - k
    kept: list[T] = []
    for entry in entries:
        for place, other in enumerate(kept):
            kept[place], entry = operate(keep, other, entry), operate(pass_on, other, entry)
        if len(kept) < k:
            kept.append(entry)
    return kept[-1]


def apply(sign: str, *parts: Value) -> Value:
    """One operation: exact where it and its parts are, and on enclosures elsewhere."""
    if sign == "if":
        return _if(*parts)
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
        (exact,) = [ONE] if real.all() else _with_placeholders([exact], undefined | real)
        box = operations.enclose(sign, *boxes)
        box = box if real.all() else box.where(~real, Interval.of(exact))
    if box.doubtful.any():
        raise _doubt(sign)
    return Value(exact, undefined, real, box)


def _if(condition: Value, a: Value, b: Value) -> Value:
    """A branch counts only where it may be taken. The condition is 0 or 1."""
    truth = condition.enclosure()
    may_be_a, may_be_b = truth.high >= 1, truth.low <= 0
    undefined = condition.undefined | (may_be_a & a.undefined) | (may_be_b & b.undefined)
    if (undefined & may_be_a & may_be_b & ~condition.undefined).any():
        raise _doubt("if")
    real = (condition.real | (may_be_a & a.real) | (may_be_b & b.real)) & ~undefined
    (exact,) = _with_placeholders([b.exact.where(may_be_a, a.exact)], undefined | real)
    if not real.any():
        return Value(exact, undefined)
    box = operations.enclose("if", truth, a.enclosure(), b.enclosure())
    return Value(exact, undefined, real, box.where(~real, Interval.of(exact)))


def _doubt(sign: str) -> InputError:
    return InputError(
        f"rounding cannot decide whether {sign!r} is defined in some column, as for "
        "1/sin(pi*x1); guard its argument, for example with max(..., 1e-9)"
    )


def _with_placeholders(numbers: list[Rationals], mask: Array) -> list[Rationals]:
    """1 is in the domain of every operation."""
    return [each.where(mask, ONE) for each in numbers] if mask.any() else numbers
