"""A quasi-polynomial in the language of expressions, in the shortest of a few human forms."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import floor, gcd, lcm

from shufflesearch.exact.numbers import Exact

Summand = tuple[Exact, str]
"""A coefficient, and the product that it multiplies; "" stands for 1."""


def formula(coefficients: Sequence[Sequence[Fraction]]) -> str:
    """coefficients[i][N mod p] is that of N^i."""
    forms = [_corrected(coefficients), _by_cases(coefficients), *_rounded(coefficients)]
    return min(forms, key=lambda text: len(text.replace("floor", "").replace("ceil", "")))


def power(name: str, i: int) -> str:
    return "" if i == 0 else name if i == 1 else f"{name}^{i}"


def total(summands: Iterable[Summand]) -> str:
    text = ""
    for coefficient, product in summands:
        if coefficient:
            top, bottom = abs(coefficient.numerator), coefficient.denominator
            summand = product if top == 1 and product else _times(str(top), product)
            text += f" {'-' if coefficient < 0 else '+'} {summand}"
            text += f"/{bottom}" if bottom > 1 else ""
    return "0" if not text else text[3:] if text[1] == "+" else f"-{text[3:]}"


def _times(*factors: str) -> str:
    return "*".join(filter(None, factors))


def _polynomial(coefficients: Sequence[Exact], name: str = "N") -> list[Summand]:
    """As its powers, or with a common factor taken out if that is shorter."""
    plain = _powers(coefficients, name)
    return plain and min([_pooled(coefficients, name)], plain, key=lambda each: len(total(each)))


def _powers(coefficients: Sequence[Exact], name: str) -> list[Summand]:
    return [(c, power(name, i)) for i, c in enumerate(coefficients) if c][::-1]


def _pooled(coefficients: Sequence[Exact], name: str) -> Summand:
    """A polynomial that is not 0, as one summand."""
    first, *others = plain = _powers(coefficients, name)
    if not others:
        return first
    common = _content(coefficients) * (1 if first[0] > 0 else -1)
    return common, f"({total((c / common, each) for c, each in plain)})"


def _content(numbers: Sequence[Exact]) -> Fraction:
    """The greatest number of which all are whole multiples."""
    return Fraction(gcd(*(x.numerator for x in numbers)), lcm(*(x.denominator for x in numbers)))


def _corrected(coefficients: Sequence[Sequence[Fraction]]) -> str:
    """A polynomial, and then what the residue adds to each of its coefficients."""
    bases, corrections = [], []
    for i, values in enumerate(coefficients):
        base, summands = _by_residue(values)
        bases.append(base)
        corrections.append([(c, _times(power("N", i), product)) for c, product in summands])
    return total([*_polynomial(bases), *(each for row in corrections[::-1] for each in row)])


def _by_cases(coefficients: Sequence[Sequence[Fraction]]) -> str:
    """The polynomial of most residues, and then what the others add to it."""
    polynomials = list(zip(*coefficients, strict=True))
    (base, _), *others = Counter(polynomials).most_common()
    summands = _polynomial(base)
    for polynomial, _ in others:
        difference = [a - b for a, b in zip(polynomial, base, strict=True)]
        factor, product = _pooled(difference, "N")
        summands.append((factor, _times(product, _indicator(polynomials, polynomial))))
    return total(summands)


def _indicator(values: Sequence[object], value: object) -> str:
    """1 for the residues that have this value, and else 0."""
    tests = [f"(N%{len(values)}=={r})" for r, each in enumerate(values) if each == value]
    return tests[0] if len(tests) == 1 else f"({' + '.join(tests)})"


def _by_residue(values: Sequence[Exact]) -> tuple[Exact, list[Summand]]:
    """A function of N mod p, as a constant and a correction."""
    p = next(p for p in range(1, len(values) + 1) if [*values[p:], *values[:p]] == list(values))
    values, residue = values[:p], f"(N%{p})"
    base = Counter(values).most_common(1)[0][0]
    cases = [(y - base, _indicator(values, y)) for y in dict.fromkeys(values) if y != base]
    forms = [(base, cases)]
    if p > 1:
        slope = values[1] - values[0]
        bend = Fraction(values[2] - values[1] - slope, 2) if p > 2 else 0
        if all(y == values[0] + slope * r + bend * r * (r - 1) for r, y in enumerate(values)):
            forms.append((values[0], _polynomial([0, slope - bend, bend], residue)))
    return min(forms, key=lambda form: len(total([(form[0], ""), *form[1]])))


def _rounded(coefficients: Sequence[Sequence[Fraction]]) -> Iterator[str]:
    """Where only the constant is periodic: a multiple of a rounded polynomial, and what is left."""
    constants, *higher = coefficients
    if len(set(constants)) == 1 or not higher or any(len(set(row)) > 1 for row in higher):
        return
    p, upper = len(constants), [row[0] for row in higher]
    # So many consecutive values show what divides them all.
    values = [
        constants[n % p] + sum(c * n**i for i, c in enumerate(upper, 1))
        for n in range(p * len(coefficients))
    ]
    for unit in dict.fromkeys([Fraction(1), _content(values)]):
        unit = unit if upper[-1] > 0 else -unit
        if any(value % unit for value in values):
            continue
        scaled = [c / unit for c in constants]
        for name, side in (("floor", 1), ("ceil", -1)):
            for shift in dict.fromkeys([Fraction(0), *scaled]):
                inner = total(_polynomial([shift, *(c / unit for c in upper)]))
                base, left = _by_residue([-side * floor(side * (shift - c)) * unit for c in scaled])
                yield total([(unit, f"{name}({inner})"), (base, ""), *left])
