"""Estimates, for averages and for steering: of a part's value, and of a term's cost."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.expressions.operations import COMPARE, PARTIAL
from shufflesearch.expressions.parts import Part, evaluate
from shufflesearch.expressions.syntax import DISCRETE, REAL, Term

_SLOWER = 4  # more passes over its array that a division or a power takes
_WORD = 62  # bits; longer integers are held as Python's own
WIDE = 20
"""Entries that take as long as one such integer."""
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "*": np.multiply,
    "/": np.divide,
    "//": np.floor_divide,
    "%": np.mod,
    "^": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "if": np.where,
    **{name: getattr(np, name) for name in ("abs", "floor", "ceil", *REAL)},
    **COMPARE,
}


def cost(term: Term, lengths: Mapping[str, int], n: int) -> tuple[int, int]:
    """How many operations on arrays the term takes, and how many entries these have a column."""
    if term.kind == "name":
        operations = 2 if term.name in ("pairs", "steps") else 0
        return operations + 1, operations * lengths.get(term.over, 0)
    inner = [cost(part, lengths, n) for part in term.parts]
    longest = max((lengths.get(part.over, 1) for part in term.parts), default=0)
    own = len(inner) - 1 if len(inner) > 1 else longest.bit_length()
    slow = sum(sign in PARTIAL for sign in (term.kind, *term.signs))
    if term.kind in DISCRETE:
        slow += _SLOWER
    entries = (max(len(inner) - 1, 1) + _SLOWER * slow) * longest
    if any(_bits(each, lengths, n) > _WORD for each in (term, *term.parts)):
        entries *= WIDE
    return own + sum(count for count, _ in inner), entries + sum(count for _, count in inner)


def _bits(term: Term, lengths: Mapping[str, int], n: int) -> int:
    """Roughly the length of its value, where the entries are at most n."""
    if not term.parts:
        return (n if term.kind == "name" else term.number.numerator).bit_length()
    inner = [_bits(part, lengths, n) for part in term.parts]
    if term.kind == "^":
        return inner[0] * (int(term.parts[1].number) or n)
    if term.kind == "prod":
        return sum(inner) * lengths.get(term.parts[0].over, 1)
    if term.kind == "mod" or term.signs[-1:] == ("%",):
        return inner[-1]
    return sum(inner) if term.kind == "product of" else max(inner)


def estimate(whole: Part, x: Sequence[Part], entries: Sequence[Array]) -> Array:
    def number(term: Term) -> Array:
        return np.array([term.number if term.kind == "number" else getattr(np, term.kind)], float)

    def operate(sign: str, *parts: Array) -> Array:
        return np.asarray(_OPERATIONS[sign](*parts), float)

    with np.errstate(all="ignore"):
        values = evaluate(whole, dict(zip(x, entries, strict=True)), number, operate)
    return np.broadcast_to(values, np.broadcast_shapes(*(each.shape for each in entries)))
