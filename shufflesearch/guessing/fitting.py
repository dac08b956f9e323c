"""The simplest quasi-polynomial that fits the terms of a sequence from some N on.

A quasi-polynomial is a polynomial in N whose coefficients depend on N mod p. Mostly only the lowest
ones do, and a *shape* says how many. A divided difference within one residue class removes those
powers, and leaves a small linear system for the shared coefficients.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import gcd, prod
from typing import NamedTuple

from flint import fmpq

from shufflesearch.exact.numbers import Exact

MAX_DEGREE, MAX_PERIOD = 15, 120
LEAST_SPARE = 5
"""Terms that must agree with a formula, beyond those that fix it."""


class Shape(NamedTuple):
    """Of the powers 1, N, …, N^degree, the first `periodic` ones depend on the residue."""

    degree: int
    periodic: int
    period: int
    classes: int  # the residues in which there are terms

    @property
    def unknowns(self) -> int:
        return self.degree + 1 + self.periodic * (self.classes - 1)

    def includes(self, other: "Shape") -> bool:
        is_wider = self.degree >= other.degree and self.periodic >= other.periodic
        return is_wider and self.period % other.period == 0


@dataclass(frozen=True)
class Fit:
    """coefficients[i][N mod period] is that of N^i. It fits all terms from `start` on."""

    coefficients: tuple[tuple[Fraction, ...], ...]
    shape: Shape
    start: int
    spare: int

    def __call__(self, n: int) -> Fraction:
        residue = n % self.shape.period
        return sum((row[residue] * n**i for i, row in enumerate(self.coefficients)), Fraction(0))


def spacing(sizes: Sequence[int]) -> int:
    """The greatest number modulo which all these sizes agree."""
    return gcd(*(n - sizes[0] for n in sizes)) or 1


def best_fit(terms: Mapping[int, Exact]) -> Fit | None:
    """The fit with the most spare terms; of those, the one with the fewest unknowns.

    It must cover the later half of the terms, and have a spare term in each residue class. So no
    single term can have been absorbed by an unknown of its own.
    """
    falling = [(n, fmpq(y.numerator, y.denominator)) for n, y in sorted(terms.items())[::-1]]
    equations = cache(lambda periodic, period: _Equations(falling, periodic, period))
    best: Fit | None = None
    fitted: list[Shape] = []
    for shape in sorted(_shapes(list(terms)), key=lambda shape: shape.unknowns):
        if len(terms) - shape.unknowns <= (best.spare if best else 0):
            break
        if any(map(shape.includes, fitted)):
            continue
        if fit := _fit(falling, shape, equations(shape.periodic, shape.period)):
            fitted.append(shape)
            best = best if best and best.spare >= fit.spare else fit
    return best


def _shapes(sizes: list[int]) -> Iterator[Shape]:
    step = spacing(sizes)
    for degree in range(MAX_DEGREE + 1):
        yield Shape(degree, 0, 1, 1)
        for periodic in range(1, degree + 2):
            for classes in range(2, min(MAX_PERIOD, len(sizes) // (periodic + 1)) + 1):
                yield Shape(degree, periodic, classes * step, classes)


class _Equations:
    """For each term, from the last: the differences of N^periodic, …, N^MAX_DEGREE and of itself.

    None for a term that has too few later ones in its class.
    """

    def __init__(self, falling: list[tuple[int, fmpq]], periodic: int, period: int) -> None:
        self.falling, self.periodic, self.period = falling, periodic, period
        self._made: list[list[fmpq] | None] = []
        self.classes: dict[int, list[tuple[int, fmpq]]] = {}

    def __getitem__(self, k: int) -> list[fmpq] | None:
        while len(self._made) <= k:
            n, y = self.falling[len(self._made)]
            (mates := self.classes.setdefault(n % self.period, [])).append((n, y))
            is_ready = len(mates) > self.periodic
            self._made.append(self._differences(mates[-self.periodic - 1 :]) if is_ready else None)
        return self._made[k]

    def _differences(self, points: list[tuple[int, fmpq]]) -> list[fmpq]:
        # That of N^(periodic + j) is the sum of all products of j of the sizes.
        sums = [1] + [0] * (MAX_DEGREE - self.periodic)
        for n, _ in points:
            for j in range(1, len(sums)):
                sums[j] += n * sums[j - 1]
        own = sum((y / prod(n - m for m, _ in points if m != n) for n, y in points), fmpq(0))
        return [*map(fmpq, sums), own]


def _fit(falling: list[tuple[int, fmpq]], shape: Shape, equations: _Equations) -> Fit | None:
    shared, count = shape.degree + 1 - shape.periodic, 0
    solved: dict[int, list[fmpq]] = {}
    while count < len(falling):
        if (row := equations[count]) and not _add(solved, [*row[:shared], row[-1]]):
            break
        count += 1
    if 2 * count < len(falling) or len(solved) < shared or count <= shape.unknowns:
        return None
    classes: dict[int, list[tuple[int, fmpq]]] = {}
    for n, y in falling[:count]:
        classes.setdefault(n % shape.period, []).append((n, y))
    if len(classes) < shape.classes or min(map(len, classes.values())) <= shape.periodic:
        return None

    upper = [solved[j][-1] for j in range(shared)]
    lower = {}
    for residue, points in classes.items():
        own: dict[int, list[fmpq]] = {}
        for n, y in points[: shape.periodic]:
            rest = y - sum(c * n**i for i, c in enumerate(upper, shape.periodic))
            _add(own, [*(fmpq(n**i) for i in range(shape.periodic)), rest])
        lower[residue] = [own[i][-1] for i in range(shape.periodic)]
    # A residue with no terms follows the one before it.
    before = [min(lower, key=lambda k: (r - k) % shape.period) for r in range(shape.period)]
    columns = [[Fraction(int(c.p), int(c.q)) for c in lower[k] + upper] for k in before]
    coefficients = tuple(zip(*columns, strict=True))
    return Fit(coefficients, shape, falling[count - 1][0], count - shape.unknowns)


def _add(solved: dict[int, list[fmpq]], row: list[fmpq]) -> bool:
    """One step of Gauss and Jordan, with the rows by their pivots. False on a contradiction."""

    def less(row: list[fmpq], pivot: int, other: list[fmpq]) -> list[fmpq]:
        return [a - row[pivot] * b for a, b in zip(row, other, strict=True)]

    for pivot, other in solved.items():
        row = less(row, pivot, other)
    if (new := next((j for j, a in enumerate(row[:-1]) if a), None)) is None:
        return not row[-1]
    row = [a / row[new] for a in row]
    for pivot, other in solved.items():
        solved[pivot] = less(other, new, row)
    solved[new] = row
    return True
