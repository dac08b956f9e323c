"""Whether an expression's form shows that the order of x1..xd cannot matter.

Terms with the same normal form have the same value. The swap of x1 and x2 and the cycle of all d
generate every permutation, so a term is symmetric if neither changes its normal form. A symmetric
term that is not recognised is only solved more slowly.
"""

from collections.abc import Iterator, Mapping

from shufflesearch.expressions.syntax import FOLDS, Term


def is_symmetric(term: Term, d: int) -> bool:
    swap = {"x1": "x2", "x2": "x1"}
    cycle = {f"x{i}": f"x{i % d + 1}" for i in range(1, d + 1)}
    # Folds over x and pairs ignore the order. Those over steps do not, unless d = 2.
    if d > 2:
        swap["steps"] = "other steps"
    return _normal(term, {}) == _normal(term, swap) == _normal(term, cycle)


def _normal(term: Term, renamed: Mapping[str, str]) -> str:
    """The term as text, with names replaced and the parts of commutative operations sorted."""
    kind, parts, signs = term.kind, term.parts, term.signs
    if kind in ("number", "name"):
        return renamed.get(term.name, term.name) or str(term.number)
    if kind in ("sum of", "neg"):
        return _signed_sum(list(_summands(term, 1, renamed)), 1)
    if kind == "abs" or (kind == "^" and parts[1].kind == "number" and parts[1].number % 2 == 0):
        # These do not see the sign of their first part.
        summands = list(_summands(parts[0], 1, renamed))
        unsigned = min(_signed_sum(summands, 1), _signed_sum(summands, -1))
        return f"{kind}({unsigned};{parts[-1].number if kind == '^' else ''})"
    forms = [_normal(part, renamed) for part in parts]
    if kind == "product of" and set(signs) <= {"*", "/"}:
        return f"({''.join(sorted(map(str.__add__, ('*', *signs), forms)))})"
    if kind in (*FOLDS, "sorted") or signs in (("==",), ("!=",)):
        forms.sort()
    return f"{kind}[{term.number} {' '.join(signs)}]({';'.join(forms)})"


def _summands(term: Term, sign: int, renamed: Mapping[str, str]) -> Iterator[tuple[int, str]]:
    if term.kind == "neg":
        yield from _summands(term.parts[0], -sign, renamed)
    elif term.kind == "sum of":
        for between, part in zip(("+", *term.signs), term.parts, strict=True):
            yield from _summands(part, sign if between == "+" else -sign, renamed)
    else:
        yield sign, _normal(term, renamed)


def _signed_sum(summands: list[tuple[int, str]], factor: int) -> str:
    return f"sum of({';'.join(sorted(f'{sign * factor:+}:{form}' for sign, form in summands))})"
