"""An objective given as text, over the values 1..N or over a table of the user's."""

from functools import cache, cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.numbers import to_text
from shufflesearch.exact.packing import pack
from shufflesearch.expressions.evaluation import Value, calculate
from shufflesearch.expressions.symmetry import is_symmetric
from shufflesearch.expressions.syntax import mentions, parse, plain
from shufflesearch.model.objectives.base import BUILT_IN, Objective, built_in
from shufflesearch.model.objectives.values import Values

_LISTS = ("x", "pairs", "steps")


class Expression(Objective):
    """With `values`, x_i is the σ_i(n)-th value of variable i; otherwise it is σ_i(n).

    `undefined` is one column without a value, once such a column has been met.
    """

    def __init__(self, text: str, d: int, values: Values | None = None) -> None:
        known = built_in(text)
        self.name, self.d, self.values = known.name if known else plain(text), d, values
        names = {name: name for name in ("d", *_LISTS, *(f"x{i}" for i in range(1, d + 1)))}
        hint = f"use x1..x{d}, x, pairs, steps, N and d, or one of {', '.join(BUILT_IN)} alone"
        self.term = parse(
            known.formula if known else text, names | {"n": "N", "xd": f"x{d}"}, _LISTS, hint
        )
        self.undefined: Array | None = None

    @cached_property
    def symmetric(self) -> bool:  # type: ignore[override]
        if not is_symmetric(self.term, self.d):
            return False
        pairs = list(pairwise(self.values.numbers if self.values else []))
        if not all(np.array_equal(a.floats(), b.floats()) for a, b in pairs):
            return False
        return all(a.tolist() == b.tolist() for a, b in pairs)

    def entries(self, i: int, index: Array) -> Rationals:
        """What x_(i+1) is at these indices."""
        if self.values is None:
            return Rationals.whole(index + 1)
        variable = self.values.numbers[i]
        if i not in self._converted and len(index) >= len(variable):
            self._converted[i] = variable.take(np.arange(len(variable)))
        return self._converted.get(i, variable).take(index)

    @cached_property
    def _converted(self) -> dict[int, Rationals]:
        """The variables that were needed so often that it paid to make them exact once."""
        return {}

    def _calculate(self, columns: Array, n: int) -> Value:
        d, width = columns.shape

        @cache
        def lookup(name: str) -> Rationals:
            if name in ("N", "d"):
                return Rationals.of([n if name == "N" else d])
            if name == "x" and self.values is None:
                return self.entries(0, columns.ravel())
            if name == "x":
                return Rationals.joined([self.entries(i, row) for i, row in enumerate(columns)])
            if name in ("pairs", "steps"):
                a, b = (
                    np.triu_indices(d, 1)
                    if name == "pairs"
                    else (np.arange(d - 1), np.arange(1, d))
                )
                return abs(lookup("x").rows(a, width) - lookup("x").rows(b, width))
            return self.entries(int(name[1:]) - 1, columns[int(name[1:]) - 1])

        return calculate(self.term, lookup, width)

    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        parts, masks, width = [], [], self.columns_at_once(self.d)
        for start in range(0, columns.shape[1], width):
            piece = columns[:, start : start + width]
            value = self._calculate(piece, n)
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

    def fault(self, column: Array) -> str:
        entries = (self.entries(i, column[i : i + 1]).total() for i in range(self.d))
        return (
            f"{self.name}: division by zero in the column x = ({', '.join(map(to_text, entries))})"
        )

    def size(self) -> tuple[int, int] | None:
        return (len(self.values.numbers), len(self.values.numbers[0])) if self.values else None

    @property
    def fits_format_1(self) -> bool:
        return self.undefined is None and not self.real

    def to_json(self) -> dict[str, Any]:
        if not self.values:
            return super().to_json()
        return super().to_json() | {"values": [pack(variable) for variable in self.values.numbers]}
