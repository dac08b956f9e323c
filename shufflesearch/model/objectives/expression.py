"""An objective given as text, over the values 1..N or over a table of the user's."""

import re
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import TOO_LARGE, Array, Rationals, magnitude
from shufflesearch.exact.enclosures import Interval, enclosed
from shufflesearch.exact.floats import Floats, are_equal
from shufflesearch.exact.numbers import to_text
from shufflesearch.exact.packing import pack
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.estimates import WIDE, cost
from shufflesearch.expressions.evaluation import Value, apply, calculate, list_lengths
from shufflesearch.expressions.folds import Unrolling
from shufflesearch.expressions.parts import Algebra, Part
from shufflesearch.expressions.symmetry import is_symmetric
from shufflesearch.expressions.syntax import (
    CONSTANTS,
    POOLED,
    REAL,
    mentions,
    parse,
    plain,
    with_number,
)
from shufflesearch.expressions.tables import Tables, list_ends
from shufflesearch.model.objectives.base import BUILT_IN, Objective, built_in
from shufflesearch.model.objectives.values import Values

_OF_FORMAT_3 = re.compile("gcd|lcm|mean|median|sorted", re.IGNORECASE)
_OF_FORMAT_4 = re.compile(r"\b(and|or|not|if|isprime|factorial|binomial|xor|var)\b", re.IGNORECASE)
_CONVERTED_SHARE = 20  # a whole variable is made exact as quickly as this part of it, bit by bit
_OPERATION = 1000  # entries that take as long as any operation


class Expression(Objective):
    """With `values`, x_i is the σ_i(n)-th value of variable i; otherwise it is σ_i(n).

    Given `n`, the name N stands for that number, however many values there are.
    `undefined` is one column without a value, once such a column has been met.
    """

    def __init__(self, text: str, d: int, values: Values | None = None, n: int = 0) -> None:
        known = built_in(text)
        self.d, self.values = d, values
        lists = list_lengths(d)
        names = {name: name for name in ("d", *lists, *(f"x{i}" for i in range(1, d + 1)))}
        hint = f"use x1..x{d}, x, pairs, steps, N and d, or one of {', '.join(BUILT_IN)} alone"
        self.term = parse(
            known.formula if known else text,
            names | {"n": "N", "xd": f"x{d}"},
            lists,
            hint,
            list(BUILT_IN),
        )
        if n:
            self.term = with_number(self.term, "N", n)
        self.name = known.name if known else plain(text)
        self.undefined: Array | None = None
        self.aggregates: dict[int, Any] = {}
        self.likenesses: dict[int, Any] = {}
        self._tables: dict[int, Tables] = {}
        self._long = False
        self._asked = [0] * d
        self._converted: dict[int, Rationals] = {}

    @cached_property
    def symmetric(self) -> bool:  # type: ignore[override]
        return is_symmetric(self.term, self.d) and self._has_equal_variables

    @cached_property
    def _has_equal_variables(self) -> bool:
        pairs = list(pairwise(self.values.numbers if self.values else []))
        return all(are_equal(a, b) for a, b in pairs)

    def entries(self, i: int, index: Array) -> Rationals:
        """What x_(i+1) is at these indices."""
        if self.values is None:
            return Rationals.whole(index + 1)
        variable = self.values.numbers[i]
        self._asked[i] += len(index)
        if i not in self._converted and self._asked[i] >= len(variable) // _CONVERTED_SHARE:
            self._converted[i] = variable.take(np.arange(len(variable)))
        return self._converted.get(i, variable).take(index)

    def denominator(self, i: int) -> int | None:
        """One that all values of x_(i+1) share, if it is at hand."""
        if self.values is None:
            return 1
        variable = self.values.numbers[i]
        if isinstance(variable, Rationals) and variable.bottom.size == 1:
            return int(variable.bottom[0])
        return None

    def plainly(self, columns: Array, n: int) -> Value:
        """The values as the text spells them out, with no rewriting and no table of a part."""
        return calculate(self.term, self._lookup(columns, n), columns.shape[1])

    def _calculate(self, columns: Array, n: int) -> Value:
        if n not in self._tables:
            self._tables[n] = Tables(self.d, n, self.entries, alike=self._has_equal_variables)
        tabulated = partial(self._tables[n].values, columns=columns)
        return calculate(self.term, self._lookup(columns, n), columns.shape[1], tabulated)

    def _lookup(self, columns: Array, n: int, roughly: bool = False) -> Callable[[str], Value]:
        """What each name is. `roughly` encloses a table's values, in place of making them exact."""
        d, width = columns.shape

        def entries(chosen: Sequence[int]) -> Value:
            if self.values is None:
                return Value(self.entries(0, columns[list(chosen)].ravel()))
            if roughly:
                boxes = [enclosed(self.values.numbers[i].select(columns[i])) for i in chosen]
                low, high = np.hstack([(box.low, box.high) for box in boxes])
                return Value.enclosing(Interval(low, high))
            return Value(Rationals.joined([self.entries(i, columns[i]) for i in chosen]))

        # No function here calls itself: that would keep their arrays until a garbage collection.
        every = cache(lambda: entries(range(d)))

        @cache
        def lookup(name: str) -> Value:
            if name in ("N", "d"):
                return Value(Rationals.of([n if name == "N" else d]))
            if name not in ("pairs", "steps"):
                return every() if name == "x" else entries([int(name[1:]) - 1])
            ends, places = list_ends(name, d), np.arange(d * width).reshape(d, width)
            return apply("abs", apply("-", *(every().take(places[end].ravel()) for end in ends)))

        return lookup

    def unrolled(self, n: int, tick: Tick) -> tuple[Algebra, Part]:
        """The expression as single operations on the entries x of an algebra."""
        algebra = Algebra(self.d, False, tick)
        return algebra, Unrolling(algebra, n).part(self.term)

    def contenders(self, columns: Array, n: int, sign: int) -> Array:
        if not (self.values and any(isinstance(each, Floats) for each in self.values.numbers)):
            return columns
        lows, highs, width = [], [], self.columns_at_once(self.d)
        for piece in np.array_split(columns, -(-columns.shape[1] // width), axis=1):
            try:
                value = calculate(self.term, self._lookup(piece, n, roughly=True), piece.shape[1])
            except InputError:  # only exact values can tell
                return columns
            box = value.enclosure() if sign > 0 else -value.enclosure()
            lows.append(
                np.broadcast_to(np.where(value.undefined, -np.inf, box.low), piece.shape[1:])
            )
            highs.append(np.where(value.undefined, np.inf, box.high).min())
        return columns[:, np.concatenate(lows) <= min(highs)]

    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        parts, masks, width = [], [], self.columns_at_once(self.d)
        for start in range(0, columns.shape[1], width):
            piece = columns[:, start : start + width]
            value = self._calculate(piece, n)
            if value.box and self.symmetric and (piece[1:] < piece[:-1]).any():
                # Enclosures depend on the order of operations, and a multiset must have but one.
                value = self._calculate(np.sort(piece, axis=0), n)
            self._long |= magnitude(value.exact.bottom) >= TOO_LARGE
            self.real |= value.box is not None
            parts.append(value.bounded(side).spread(piece.shape[1]))
            masks.append(~np.broadcast_to(value.undefined, piece.shape[1:]))
        if not parts:
            return Rationals.of([]), np.ones(0, bool)
        allowed = np.concatenate(masks)
        if self.undefined is None and not allowed.all():
            self.undefined = columns[:, allowed.argmin()].copy()
        return Rationals.joined(parts), allowed

    def columns_at_once(self, d: int) -> int:
        return super().columns_at_once(
            max(d, d * (d - 1) // 2) if mentions(self.term, "pairs") else d
        )

    def effort(self, d: int, n: int, columns: int) -> float:
        is_wide = self.values and any(isinstance(each, Floats) for each in self.values.numbers)
        operations, entries = cost(self.term, list_lengths(d), 1 if is_wide else n)
        return _OPERATION * operations + (WIDE if is_wide else 1) * (d + entries) * columns

    def fault(self, column: Array) -> str:
        entries = (self.entries(i, column[i : i + 1]).total() for i in range(self.d))
        real = mentions(self.term, "sqrt", "log") or self.real
        cause = "no real value" if real else "division by zero"
        if mentions(self.term, "xor", "factorial", "binomial"):
            cause = "no value"
        return f"{self.name}: {cause} in the column x = ({', '.join(map(to_text, entries))})"

    def size(self) -> tuple[int, int] | None:
        return (len(self.values.numbers), len(self.values.numbers[0])) if self.values else None

    @property
    def oldest_format(self) -> int:
        if _OF_FORMAT_4.search(self.name):
            return 4
        if _OF_FORMAT_3.search(self.name):
            return 3
        newer = mentions(self.term, POOLED, *REAL, *CONSTANTS) or "mod" in self.name.lower()
        return 2 if newer or self.undefined is not None or self.real or self._long else 1

    def to_json(self) -> dict[str, Any]:
        if not self.values:
            return super().to_json()
        return super().to_json() | {
            "values": [pack(variable, lists=self.d) for variable in self.values.numbers]
        }
