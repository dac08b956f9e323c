"""An expression without lists, as single operations on x1..xd. Equal parts are one object."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from typing import TypeVar

from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.budget import MAX_DEPTH, Budget, TooInvolved
from shufflesearch.expressions.evaluation import Value, apply, constant
from shufflesearch.expressions.syntax import CONSTANTS, Term

T = TypeVar("T")

POOLS = ("*", "min", "max", "gcd", "lcm", "xor")
"""With sums, the operations whose parts may be taken in any order and grouping."""
_STEPS_A_PART = 5  # making one takes as long as handling so many


@dataclass(frozen=True, eq=False)
class Part:
    """An operation on `parts`; or "x", the entry x_level; or a "number"; or a constant.

    A "linear" part is `number` + Σ weight · part. The `level` is that of the last entry it reads.
    """

    kind: str
    parts: tuple[Part, ...]
    weights: tuple[Exact, ...]
    number: Exact
    level: int
    serial: int
    depth: int

    def terms(self) -> list[tuple[Exact, Part]]:
        """What is added to `number`, where the part is seen as linear."""
        if self.kind == "linear":
            return list(zip(self.weights, self.parts, strict=True))
        return [] if self.kind == "number" else [(1, self)]


def evaluate(
    part: Part,
    known: dict[Part, T],
    number: Callable[[Term], T] = constant,  # type: ignore[assignment]
    operate: Callable[..., T] = apply,  # type: ignore[assignment]
) -> T:
    """The part's value from those `known`, which must include each entry that it still reads."""
    if part in known:
        return known[part]
    if part.kind == "number" or part.kind in CONSTANTS:
        return number(Term(part.kind, number=part.number))
    values = [evaluate(each, known, number, operate) for each in part.parts]
    if part.kind == "linear":
        for k, weight in enumerate(part.weights):
            if weight != 1:
                values[k] = operate("*", number(Term("number", number=weight)), values[k])
        if part.number:
            values.append(number(Term("number", number=part.number)))
        known[part] = reduce(partial(operate, "+"), values)
    elif part.kind in POOLS:
        known[part] = reduce(partial(operate, part.kind), values)
    else:
        known[part] = operate(part.kind, *values)
    return known[part]


def ticking(tick: Tick) -> Callable[..., Value]:
    """`apply` with an eye on the clock, as thousands of parts take seconds."""

    def operate(sign: str, *parts: Value) -> Value:
        tick(max(map(len, parts)))
        return apply(sign, *parts)

    return operate


class Algebra:
    """Makes parts, and simplifies only in ways that keep every value and every undefined column.

    `rising` says that x1 ≤ x2 ≤ ... ≤ xd.
    """

    def __init__(self, d: int, rising: bool, tick: Tick) -> None:
        self.rising, self.budget = rising, Budget(tick)
        self._made: dict[tuple[object, ...], Part] = {}
        self.x = [self.make("x", level=i + 1) for i in range(d)]

    def make(
        self,
        kind: str,
        parts: Iterable[Part] = (),
        weights: Iterable[Exact] = (),
        number: Exact = 0,
        level: int = 0,
    ) -> Part:
        parts, weights = tuple(parts), tuple(weights)
        key = kind, parts, weights, number, max([level, *(part.level for part in parts)])
        self.budget.spend(_STEPS_A_PART + len(parts))
        if key not in self._made:
            depth = 1 + max((part.depth for part in parts), default=0)
            if depth > MAX_DEPTH:
                raise TooInvolved
            self._made[key] = Part(*key, len(self._made), depth)
        return self._made[key]

    def number(self, number: Exact) -> Part:
        return self.make("number", number=number)

    def linear(self, terms: Iterable[tuple[Exact, Part]]) -> Part:
        weights: dict[Part, Exact] = {}
        number: Exact = 0
        for factor, each in terms:
            number += factor * each.number
            for weight, part in each.terms():
                weights[part] = weights.get(part, 0) + factor * weight
        # 0 times another part still says where that is undefined.
        parts = _in_order(part for part in weights if weights[part] or part.kind != "x")
        if not parts:
            return self.number(number)
        if len(parts) == 1 and (weights[parts[0]], number) == (1, 0):
            return parts[0]
        return self.make("linear", parts, map(weights.__getitem__, parts), number)

    def operate(self, sign: str, *parts: Part) -> Part:
        first, last = parts[0], parts[-1]
        if all(part.kind == "number" for part in parts):
            numbers = [Value(Rationals.of([part.number])) for part in parts]
            is_fold = sign == "+" or sign in POOLS
            value = reduce(partial(apply, sign), numbers) if is_fold else apply(sign, *numbers)
            if not (value.box or value.undefined.any()):
                return self.number(value.exact.total())
        match sign:
            case "+":
                return self.linear((1, part) for part in parts)
            case "-":
                return self.linear([(1, first), (-1, last)])
            case "neg":
                return self.linear([(-1, first)])
            case "/" if last.kind == "number" and last.number:
                return self.linear([(1 / Fraction(last.number), first)])
            case "/":
                return self._product([first, self.make("/", (self.number(1), last))])
            case "*":
                return self._product(parts)
            case "^" if last.kind == "number" and last.number == 1:
                return first
            case "min" | "max":
                return self._extreme(sign, parts)
            case "gcd" | "lcm":
                pooled = _in_order(_pooled(sign, parts))
                return self.make(sign, pooled) if len(pooled) > 1 else pooled[0]
            case "xor":
                return self.make(sign, _in_order(parts)) if len(parts) > 1 else first
            case "abs" if first.kind == "linear" and first.weights[-1] < 0:
                return self.operate("abs", self.linear([(-1, first)]))
            case "abs" if self.rising and self.span(first):
                return first
        return self.make(sign, parts)

    def span(self, part: Part) -> tuple[int, int] | None:
        """(i, j) if the part is x_j − x_i with i < j."""
        plain = (
            part.weights == (-1, 1) and not part.number and all(p.kind == "x" for p in part.parts)
        )
        return (part.parts[0].level, part.parts[1].level) if plain else None

    def _product(self, factors: Iterable[Part]) -> Part:
        weight: Exact = 1
        parts: list[Part] = []
        for part in factors:
            if part.kind == "linear" and len(part.parts) == 1 and not part.number:
                weight, part = weight * part.weights[0], part.parts[0]
            if part.kind == "number":
                weight *= part.number
            else:
                parts += part.parts if part.kind == "*" else [part]
        if len(parts) > 1:
            return self.linear([(weight, self.make("*", _in_order(parts)))])
        return self.linear([(weight, parts[0] if parts else self.number(1))])

    def _extreme(self, sign: str, given: Iterable[Part]) -> Part:
        parts = _pooled(sign, given)
        self.budget.spend(len(parts))
        if self.rising:
            entries = _in_order(part for part in parts if part.kind == "x")
            parts -= set(entries[1:] if sign == "min" else entries[:-1])
            parts -= self._needless_spans(parts, 1 if sign == "min" else -1)
        return self.make(sign, _in_order(parts)) if len(parts) > 1 else parts.pop()

    def _needless_spans(self, parts: set[Part], side: int) -> set[Part]:
        """Of two nested differences the inner is the smaller: for side = 1 the outer can go."""
        spans = {part: span for part in parts if (span := self.span(part))}
        starts = {part: side * start for part, (start, _) in spans.items()}
        needless: set[Part] = set()
        latest_start = None
        for part in sorted(spans, key=lambda part: (side * spans[part][1], -starts[part])):
            if latest_start is not None and starts[part] <= latest_start:
                needless.add(part)
            else:
                latest_start = starts[part]
        return needless


def _pooled(sign: str, given: Iterable[Part]) -> set[Part]:
    return {each for part in given for each in (part.parts if part.kind == sign else [part])}


def _in_order(parts: Iterable[Part]) -> list[Part]:
    return sorted(parts, key=lambda part: (part.level, part.serial))
