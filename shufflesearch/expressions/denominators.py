"""A whole number q that makes q·f whole in every column, as far as the form of f shows one."""

from math import lcm, prod

from shufflesearch.exact.arrays import TOO_LARGE
from shufflesearch.expressions.parts import Part
from shufflesearch.expressions.syntax import COMPARISONS

_WHOLE = ("floor", "ceil", "//", "xor", "isprime", "factorial", "binomial", *COMPARISONS)
# Each of these gives a whole combination of its parts.
_ADDITIVE = ("min", "max", "abs", "%", "gcd", "lcm", "if")


def denominator(part: Part, known: dict[Part, int | None]) -> int | None:
    """`known` has the entries' denominators. None stands for none, or one past the limit."""
    if part not in known:
        found = _of_operation(part, [denominator(each, known) for each in part.parts])
        known[part] = found if found and found < TOO_LARGE else None
    return known[part]


def _of_operation(part: Part, of_parts: list[int | None]) -> int | None:
    if part.kind in _WHOLE:
        return 1
    inner = [q for q in of_parts if q is not None]
    if len(inner) < len(of_parts):
        return None
    if part.kind in ("number", "linear"):
        terms = (weight.denominator * q for weight, q in zip(part.weights, inner, strict=True))
        return lcm(part.number.denominator, *terms)
    if part.kind in _ADDITIVE:
        return lcm(*inner)
    if part.kind == "*":
        return prod(inner)
    if part.kind == "^" and part.parts[1].kind == "number":
        power = part.parts[1].number
        if power.denominator == 1 and 0 <= power < TOO_LARGE.bit_length():
            return inner[0] ** power.numerator
    return None
