"""An objective given as text, over the values 1..N or over a table of the user's."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.numbers import to_text
from shufflesearch.exact.packing import pack
from shufflesearch.expressions.evaluation import Value, calculate
from shufflesearch.expressions.symmetry import is_symmetric
from shufflesearch.expressions.syntax import parse, plain
from shufflesearch.model.objective import BUILT_IN, Objective, built_in
from shufflesearch.model.values import Values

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

    def calculate(self, x: Sequence[Rationals], n: int) -> Value:
        def lookup(name: str) -> Sequence[Rationals]:
            if name in ("pairs", "steps"):
                return [
                    abs(a - b) for a, b in (pairwise(x) if name == "steps" else combinations(x, 2))
                ]
            if name in ("N", "d"):
                return [Rationals.of([n if name == "N" else len(x)])]
            return x if name == "x" else [x[int(name[1:]) - 1]]

        return calculate(self.term, lookup)

    def partial(self, columns: Array, n: int, side: int) -> tuple[Rationals, Array]:
        value = self.calculate([self.entries(i, row) for i, row in enumerate(columns)], n)
        allowed = ~np.broadcast_to(value.undefined, columns.shape[1:])
        if self.undefined is None and not allowed.all():
            self.undefined = columns[:, allowed.argmin()].copy()
        return value.bounded(side).spread(len(allowed)), allowed

    def fault(self, column: Array) -> str:
        entries = (self.entries(i, column[i : i + 1]).total() for i in range(self.d))
        return (
            f"{self.name}: division by zero in the column x = ({', '.join(map(to_text, entries))})"
        )

    def size(self) -> tuple[int, int] | None:
        return (len(self.values.numbers), len(self.values.numbers[0])) if self.values else None

    @property
    def fits_format_1(self) -> bool:
        return self.undefined is None

    def to_json(self) -> dict[str, Any]:
        if not self.values:
            return super().to_json()
        return super().to_json() | {"values": [pack(variable) for variable in self.values.numbers]}
