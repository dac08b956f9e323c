"""Whether an expression's form shows that the order of x1..xd cannot matter.

Terms with the same normal form have the same value. The swap of x1 and x2 and the cycle of all d
generate every permutation, so a term is symmetric if neither changes its normal form. A symmetric
term that is not recognised is only solved more slowly.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping

from shufflesearch.expressions.syntax import FOLDS, Term


def is_symmetric(term: Term, d: int) -> bool:
    swap = {"x1": "x2", "x2": "x1"}
    cycle = {f"x{i}": f"x{i % d + 1}" for i in range(1, d + 1)}
    # Folds over x and pairs ignore the order. Those over steps do not, unless d = 2.
    if d > 2:
        swap["steps"] = "other steps"
    return _normal(term, {}) == _normal(term, swap) == _normal(term, cycle)


def _normal(term: Term, renamed: Mapping[str, str]) -> Hashable:
    """The term as nested tuples, with names replaced, and a multiset where no order matters."""
    kind, parts, signs = term.kind, term.parts, term.signs
    if kind == "name":
        return "name", renamed.get(term.name, term.name)
    if kind in ("sum of", "neg"):
        return "sum of", _multiset(_summands(term, 1, renamed))
    if kind == "abs":
        return "abs", _up_to_sign(parts[0], renamed)
    if kind == "^" and parts[1].kind == "number" and parts[1].number % 2 == 0:
        return "even power", _up_to_sign(parts[0], renamed), parts[1].number
    forms = tuple(_normal(part, renamed) for part in parts)
    if kind == "product of" and set(signs) <= {"*", "/"}:
        return "factors", _multiset(zip(("*", *signs), forms, strict=True))
    if kind in (*FOLDS, "sorted") or signs in (("==",), ("!=",)):
        return kind, term.number, signs, _multiset(forms)
    return kind, term.number, signs, forms


def _summands(term: Term, sign: int, renamed: Mapping[str, str]) -> Iterator[tuple[int, Hashable]]:
    if term.kind == "neg":
        yield from _summands(term.parts[0], -sign, renamed)
    elif term.kind == "sum of":
        for between, part in zip(("+", *term.signs), term.parts, strict=True):
            yield from _summands(part, sign if between == "+" else -sign, renamed)
    else:
        yield sign, _normal(term, renamed)


def _up_to_sign(term: Term, renamed: Mapping[str, str]) -> Hashable:
    """The same for a term and for its negative: its summands, apart by their signs."""
    summands = list(_summands(term, 1, renamed))
    added = _multiset(form for sign, form in summands if sign > 0)
    subtracted = _multiset(form for sign, form in summands if sign < 0)
    return frozenset([added, subtracted])


def _multiset(items: Iterable[Hashable]) -> Hashable:
    return frozenset(Counter(items).items())
