"""A part in plain floating point, for averages and for steering. It proves nothing."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.expressions.operations import COMPARE
from shufflesearch.expressions.parts import Part, evaluate
from shufflesearch.expressions.syntax import REAL, Term

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "*": np.multiply,
    "/": np.divide,
    "//": np.floor_divide,
    "%": np.mod,
    "^": np.power,
    "min": np.minimum,
    "max": np.maximum,
    **{name: getattr(np, name) for name in ("abs", "floor", "ceil", *REAL)},
    **COMPARE,
}


def estimate(whole: Part, x: Sequence[Part], entries: Sequence[Array]) -> Array:
    def number(term: Term) -> Array:
        return np.array([term.number if term.kind == "number" else getattr(np, term.kind)], float)

    def operate(sign: str, *parts: Array) -> Array:
        return np.asarray(_OPERATIONS[sign](*parts), float)

    with np.errstate(all="ignore"):
        values = evaluate(whole, dict(zip(x, entries, strict=True)), number, operate)
    return np.broadcast_to(values, np.broadcast_shapes(*(each.shape for each in entries)))
