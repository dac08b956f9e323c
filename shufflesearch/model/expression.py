"""An objective given as text, over the values 1..N or over a table of the user's."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.numbers import to_json, to_text
from shufflesearch.expressions.evaluation import Undefined, calculate
from shufflesearch.expressions.symmetry import is_symmetric
from shufflesearch.expressions.syntax import parse, plain
from shufflesearch.model.objective import BUILT_IN, Objective, built_in
from shufflesearch.model.values import Values

_LISTS = ("x", "pairs", "steps")


class Expression(Objective):
    """With `values`, x_i is the σ_i(n)-th value of variable i; otherwise it is σ_i(n)."""

    def __init__(self, text: str, d: int, values: Values | None = None) -> None:
        known = built_in(text)
        self.name, self.values = known.name if known else plain(text), values
        names = {name: name for name in ("d", *_LISTS, *(f"x{i}" for i in range(1, d + 1)))}
        hint = f"use x1..x{d}, x, pairs, steps, N and d, or one of {', '.join(BUILT_IN)} alone"
        self._term = parse(
            known.formula if known else text, names | {"n": "N", "xd": f"x{d}"}, _LISTS, hint
        )
        variables = values.variables if values else []
        self._variables = [Rationals.of(variable) for variable in variables]
        alike = all(variable == variables[0] for variable in variables)
        self.symmetric = alike and is_symmetric(self._term, d)

    def evaluate(self, columns: Array, n: int) -> Rationals:
        if self.values:
            x = [variable.take(row) for variable, row in zip(self._variables, columns, strict=True)]
        else:
            x = [Rationals.whole(row + 1) for row in columns]

        @cache
        def lookup(name: str) -> Sequence[Rationals]:
            if name in ("pairs", "steps"):
                return [
                    abs(a - b) for a, b in (pairwise(x) if name == "steps" else combinations(x, 2))
                ]
            if name in ("N", "d"):
                return [Rationals.of([n if name == "N" else len(x)])]
            return x if name == "x" else [x[int(name[1:]) - 1]]

        try:
            result = calculate(self._term, lookup)
        except Undefined as fault:
            entries = ", ".join(to_text(entry.tolist()[fault.index]) for entry in x)
            raise InputError(f"{self.name}: {fault} in the column x = ({entries})") from None
        return Rationals(np.broadcast_to(result.top, columns.shape[1:]), result.bottom)

    def size(self) -> tuple[int, int] | None:
        return (len(self._variables), len(self._variables[0].top)) if self.values else None

    def to_json(self) -> dict[str, Any]:
        if not self.values:
            return super().to_json()
        table = [list(map(to_json, variable)) for variable in self.values.variables]
        return super().to_json() | {"values": table}
