"""An expression in the words of rocq/vocabulary.v, piece for piece."""

from collections.abc import Iterator
from itertools import pairwise

from shufflesearch.expressions.operations import DIVISIONS
from shufflesearch.expressions.syntax import FOLDS, Term
from shufflesearch.theorems.spelling import listed, rational

_LISTS = {"x": "x", "pairs": "(pairs x)", "steps": "(steps x)"}
_ENTRY = {"x": "entry", "pairs": "pair", "steps": "step"}
_FUNCTIONS = {"abs": "Qabs", "mod": "remainder", "^": "power"}  # the others keep their names
_DIVISIONS = {"//": "quotient", "%": "remainder"}
_COMPARISONS = {
    "<": "is_less",
    "<=": "is_at_most",
    ">": "is_greater",
    ">=": "is_at_least",
    "==": "is_equal",
    "!=": "is_unequal",
}


def formula(term: Term) -> str:
    """With no brackets around the whole. A term over a list speaks of one entry."""
    if term.kind == "number":
        return rational(term.number)
    if term.kind == "name":
        return _ENTRY.get(term.name, term.name)
    if term.kind in FOLDS:
        return f"{term.kind} {_entries(term)}"
    if term.kind == "sorted":
        return f"kth_least {term.number} {_entries(term)}"
    parts = [_operand(part) for part in term.parts]
    if term.kind == "neg":
        return f"- {parts[0]}"
    if term.kind == "if":
        return "if nonzero {} then {} else {}".format(*parts)
    if term.kind == "^" and is_natural(term.parts[1]):
        return " ^ ".join(parts)
    if term.kind == "comparison of":
        links = zip(term.signs, pairwise(parts), strict=True)
        return " * ".join(f"{_COMPARISONS[sign]} {a} {b}" for sign, (a, b) in links)
    if term.signs:
        return _chain(parts, term.signs)
    return " ".join([_FUNCTIONS.get(term.kind, term.kind), *parts])


def conditions(term: Term) -> Iterator[str]:
    """What must hold for the term to have a value."""
    if term.kind == "if":
        yield from conditions(term.parts[0])
        branches = [" && ".join(conditions(part)) or "true" for part in term.parts[1:]]
        if set(branches) != {"true"}:
            yield "(if nonzero {} then {} else {})".format(_operand(term.parts[0]), *branches)
        return
    for part in term.parts:
        inner = list(conditions(part))
        if inner and _runs_over(term):
            yield f"forallb (fun {_ENTRY[part.over]} => {' && '.join(inner)}) {_LISTS[part.over]}"
        else:
            yield from inner
    if term.kind == "^" and not is_natural(term.parts[1]):
        yield f"has_power {' '.join(map(_operand, term.parts))}"
    if term.kind in ("xor", "binomial", "factorial"):
        yield f"forallb is_whole {_entries(term)}"
    if term.kind == "factorial":
        yield f"Qle_bool 0 {_operand(term.parts[0])}"
    signs = ("%",) if term.kind == "mod" else term.signs
    for sign, divisor in zip(signs, term.parts[1:], strict=False):
        is_surely_nonzero = divisor.name in ("N", "d") or (
            divisor.kind == "number" and divisor.number
        )
        if sign in DIVISIONS and not is_surely_nonzero:
            yield f"nonzero {_operand(divisor)}"


def _operand(term: Term) -> str:
    return formula(term) if term.kind in ("number", "name") else f"({formula(term)})"


def _chain(parts: list[str], signs: tuple[str, ...]) -> str:
    text = parts[0]
    for sign, part in zip(signs, parts[1:], strict=True):
        if sign in _DIVISIONS:
            text = f"{_DIVISIONS[sign]} {text if text == parts[0] else f'({text})'} {part}"
        else:
            text = f"{text} {sign} {part}"
    return text


def _runs_over(term: Term) -> str:
    """The list that a fold runs over, if it has one."""
    is_fold = term.kind in (*FOLDS, "sorted") and len(term.parts) == 1
    return term.parts[0].over if is_fold else ""


def _entries(fold: Term) -> str:
    if not (over := _runs_over(fold)):
        return listed(map(formula, fold.parts))
    if fold.parts[0].kind == "name":
        return _LISTS[over]
    return f"(map (fun {_ENTRY[over]} => {formula(fold.parts[0])}) {_LISTS[over]})"


def is_natural(term: Term) -> bool:
    return term.kind == "number" and term.number.denominator == 1
