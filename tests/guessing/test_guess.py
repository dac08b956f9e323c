from fractions import Fraction
from random import Random

import pytest
from flint import fmpq, fmpq_poly
from reference import NAMES
from reference import formula as optimum

import shufflesearch as ss
from shufflesearch.exact.arrays import Rationals
from shufflesearch.expressions.evaluation import Value, calculate, combine
from shufflesearch.expressions.syntax import parse
from shufflesearch.guessing.guess import guess_from
from shufflesearch.guessing.latex import latex


def at(formula, n):
    term = parse(formula, {"n": "N"}, {}, "")
    return calculate(term, lambda name: Value(Rationals.of([n]))).exact.total()


def expansion(text, length):
    """The first coefficients of a rational function of x."""

    def operate(sign, a, b=None):
        if sign == "/":
            return a * b.xgcd(fmpq_poly([0, 1]) ** length)[1]
        if sign in ("neg", "^"):
            return -a if sign == "neg" else a ** int(b[0])
        return {"+": a + b, "-": a - b, "*": a * b}[sign]

    def value(term):
        if not term.parts:
            return fmpq_poly([0, 1] if term.name else [term.number])
        return combine(term, list(map(value, term.parts)), operate)

    series = value(parse(text, {"x": "x"}, {}, ""))
    return [series[n] for n in range(length)]


def quasi_polynomial(random):
    """A function of N, and 48 of its terms of which the first few are changed."""
    degree, period = random.randint(0, 4), random.choice([1, 2, 2, 3, 4, 5, 6])
    periodic, bottom = random.choice([1, 1, 2]), random.choice([1, 1, 2, 12])
    rows = [
        [Fraction(random.randint(-9, 9), bottom) for _ in range(period if i < periodic else 1)]
        for i in range(degree + 1)
    ]
    rounding = random.choice([Fraction, int]) if bottom <= 2 and period <= 2 else Fraction

    def f(n):
        value = sum(row[n % len(row)] * n**i for i, row in enumerate(rows))
        return value // 1 if rounding is int else value

    start = random.randint(1, 9)
    return f, start, {n: f(n) + (random.randint(1, 50) if n < start else 0) for n in range(1, 49)}


@pytest.mark.parametrize("seed", range(60))
def test_a_quasi_polynomial_with_an_irregular_start_is_recovered(seed):
    f, start, terms = quasi_polynomial(Random(seed))
    found = guess_from("f", 2, terms)
    assert (found.from_n, found.differing) == (start, tuple(range(1, start)))
    assert found.fixed + found.spare == 49 - start
    assert [at(found.formula, n) for n in range(1000, 1012)] == list(map(f, range(1000, 1012)))
    every = [0, *terms.values(), *map(f, range(49, 70))]
    assert expansion(found.generating_function, 70) == [
        fmpq(y.numerator, y.denominator) for y in every
    ]
    for text in map(latex, (found.formula, found.generating_function)):
        assert text.count("{") == text.count("}")
        assert not set(text) & set("*%/")


@pytest.mark.parametrize("seed", range(12))
def test_no_formula_survives_a_late_change_or_fits_random_terms(seed):
    random = Random(seed)
    _, _, terms = quasi_polynomial(random)
    terms[random.randint(26, 48)] += random.choice([-1, 1, 7])
    assert guess_from("f", 2, terms).formula is None
    most = random.choice([1, 3, 1000])
    assert guess_from("f", 2, {n: random.randint(0, most) for n in range(1, 41)}).formula is None


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("d", range(2, 7))
def test_the_built_in_objectives(name, d):
    found = guess_from(name, d, {n: optimum(name, d, n) for n in range(1, 51)})
    assert all(at(found.formula, n) == optimum(name, d, n) for n in range(90, 104))


@pytest.mark.parametrize(
    ("formula", "in_latex"),
    [
        ("floor(N^2/2)", r"\left\lfloor \frac{N^{2}}{2} \right\rfloor"),
        ("ceil(N^2/4)", r"\left\lceil \frac{N^{2}}{4} \right\rceil"),
        ("(N^3 - N)/3", r"\frac{N^{3} - N}{3}"),
        ("N^2 + 3*(N%4==1)", r"N^{2} + 3 [N \bmod 4 = 1]"),
        ("N^2 - (N%7)", r"N^{2} - (N \bmod 7)"),
        ("-N/2", r"-\frac{N}{2}"),
        ("0", "0"),
    ],
)
def test_a_formula_is_written_as_a_person_would(formula, in_latex):
    found = guess_from("f", 2, {n: at(formula, n) for n in range(1, 30)})
    assert (found.formula, latex(found.formula)) == (formula, in_latex)


def test_missing_terms_and_every_second_one():
    terms = {n: n * n // 4 for n in range(3, 30) if n not in (7, 20, 21)}
    found = guess_from("f", 2, terms)
    assert (found.formula, found.from_n, found.spare) == ("floor(N^2/4)", 3, 20)
    even = guess_from("f", 2, {n: n * n // 8 for n in range(2, 40, 2)})
    assert (at(even.formula, 102), even.step, even.generating_function) == (1300, 2, None)
    assert "every 2 more" in even.evidence


def test_too_few_terms_get_a_range_that_will_do(cli):
    (few,) = cli("table f_max -d 2 -n 1-7 --guess --jobs 1 --json")["guesses"]
    assert (few["formula"], few["from_n"], few["spare"]) == (None, None, 0)
    (more,) = cli(f"table f_max -d 2 -n 1-{few['try_n']} --guess --jobs 1 --json")["guesses"]
    assert (more["objective"], more["d"], more["formula"]) == ("f_max", 2, "floor(N^2/2)")


def test_unproved_terms_never_count():
    (found,) = ss.table("f_max", 2, range(1, 13), method="local", guess=True, jobs=1).guesses
    assert (found.formula, found.terms) == (None, 0)


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        (
            "text",
            "Conjecture for f_max, d = 2, from N = 1 on: floor(N^2/2)\n4 terms determine it, and 8",
        ),
        ("markdown", "f\\_max, d = 2, from N = 1 on: `floor(N^2/2)`"),
        ("latex", r"\[ \frac{2 x^{2}}{(1 - x)^{3} (1 + x)} \]"),
        ("bfile", "12 72\n# Conjecture for f_max"),
    ],
)
def test_each_format_ends_with_the_conjecture(cli, style, expected):
    assert expected in cli(f"table f_max -d 2 -n 1-12 --guess --jobs 1 --format {style}")
