"""A guessed formula, or its generating function, as LaTeX."""

from shufflesearch.expressions.syntax import Term, parse

_FENCES = {"floor": (r"\lfloor", r"\rfloor"), "ceil": (r"\lceil", r"\rceil")}


def latex(formula: str) -> str:
    """A comparison becomes Iverson's bracket. Raises LimitError for a very long formula."""
    return _written(parse(formula, {"n": "N", "x": "x"}, {}, ""))


def _written(term: Term) -> str:
    parts = term.parts
    match term.kind:
        case "number" | "name":
            return term.name or str(term.number)
        case "neg":
            return f"-{_factor(parts[0])}"
        case "^":
            return f"{_factor(parts[0])}^{{{_written(parts[1])}}}"
        case "floor" | "ceil":
            left, right = _FENCES[term.kind]
            return rf"\left{left} {_written(parts[0])} \right{right}"
        case "comparison of":
            return f"[{_written(parts[0])} = {_written(parts[1])}]"
        case "sum of":
            first, *others = (_factor(p) if _is_remainder(p) else _written(p) for p in parts)
            return first + "".join(f" {a} {b}" for a, b in zip(term.signs, others, strict=True))
    if _is_remainder(term):
        return rf"{_written(parts[0])} \bmod {_written(parts[1])}"
    if parts[0].kind == "neg":
        return "-" + _written(Term(term.kind, (*parts[0].parts, *parts[1:]), term.signs))
    if term.signs[-1] == "/":
        above = _written(parts[0]) if len(parts) == 2 else " ".join(map(_factor, parts[:-1]))
        return rf"\frac{{{above}}}{{{_written(parts[-1])}}}"
    return " ".join(map(_factor, parts))


def _is_remainder(term: Term) -> bool:
    return term.signs == ("%",)


def _factor(term: Term) -> str:
    needs_brackets = term.kind == "sum of" or _is_remainder(term)
    return f"({_written(term)})" if needs_brackets else _written(term)
