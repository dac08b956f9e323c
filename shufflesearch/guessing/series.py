"""The generating function of a quasi-polynomial with an irregular start, as the OEIS writes it."""

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_poly

from shufflesearch.exact.numbers import Exact
from shufflesearch.guessing.fitting import Fit
from shufflesearch.guessing.writing import power, total


def generating_function(fit: Fit, terms: Mapping[int, Exact]) -> tuple[str, int]:
    """The sum of a(N)·x^N, and the N from which it runs: as far back as no term is missing."""
    first = fit.start
    while first - 1 in terms:
        first -= 1
    period, order = fit.shape.period, fit.shape.degree + 1
    length = fit.start + period * order
    values = [0 if n < first else terms[n] if n < fit.start else fit(n) for n in range(length)]
    series = fmpq_poly([fmpq(y.numerator, y.denominator) for y in values])
    bottom = _one_less(period) ** order
    top = fmpq_poly((series * bottom).coeffs()[:length])
    if top == 0:
        return "0", first
    shared = top.gcd(bottom)
    top, bottom = top // shared, bottom // shared

    # The denominator is a product of cyclotomic polynomials. They are grouped where they can be.
    divisors = [m for m in range(period, 0, -1) if period % m == 0]
    groups = [_one_less(m) for m in divisors if m > 2] + [_one_less(1)]
    factors = []
    for factor in groups + [fmpq_poly(fmpz_poly.cyclotomic(m)) for m in divisors[-2::-1]]:
        count = 0
        while bottom % factor == 0:
            bottom, count = bottom // factor, count + 1
        factors.append(power(f"({_rising(factor)})", count))
    top /= bottom[0]

    lowest = next(i for i, c in enumerate(top.coeffs()) if c)
    content = fmpq(top.numer().content(), top.denom()) * (1 if top[lowest] > 0 else -1)
    rest = fmpq_poly(top.coeffs()[lowest:]) / content
    above = "*".join(filter(None, [power("x", lowest), "" if rest == 1 else f"({_rising(rest)})"]))
    below = list(filter(None, [str(content.q) if content.q > 1 else "", *factors]))
    text = total([(int(content.p), above)])
    if below:
        text += f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
    return text, first


def _one_less(m: int) -> fmpq_poly:
    """1 − x^m."""
    return fmpq_poly([1] + [0] * (m - 1) + [-1])


def _rising(polynomial: fmpq_poly) -> str:
    coefficients = (Fraction(int(c.p), int(c.q)) for c in polynomial.coeffs())
    return total((c, power("x", i)) for i, c in enumerate(coefficients))
