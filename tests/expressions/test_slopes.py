"""Jets against divided differences, which lie between the derivatives, kinks included."""

import math
from fractions import Fraction

import flint
import numpy as np
import pytest
from extremes import intervals, members

from shufflesearch.exact.enclosures import Interval
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.expressions.folds import Unrolling
from shufflesearch.expressions.parts import Algebra
from shufflesearch.expressions.slopes import ONE, Jet, jet
from shufflesearch.model.objectives.expression import Expression


def ball(x):
    return x if isinstance(x, flint.arb) else flint.arb(flint.fmpq(x.numerator, x.denominator))


FUNCTIONS = {
    "x1*x1*x2+x1": lambda x, y: x * x * y + x,
    "x2/x1": lambda x, y: y / x,
    "x1/(x1+x2)": lambda x, y: x / (x + y),
    "x1^3": lambda x, y: x**3,
    "x1^-2": lambda x, y: x**-2,
    "abs(x1-x2)*x1": lambda x, y: abs(x - y) * x,
    "min(x1*x1,x2)": lambda x, y: min(x * x, y),
    "max(1/x1,x2)-abs(x1)": lambda x, y: max(1 / x, y) - abs(x),
    "x1%x2": lambda x, y: x % y,
    "x2%x1": lambda x, y: y % x,
    "x1//x2*x1": lambda x, y: x // y * x,
    "floor(x1)+ceil(x1*x2)": lambda x, y: Fraction(math.floor(x) + math.ceil(x * y)),
    "(x1<x2)*x1+(x1==x2)": lambda x, y: (x < y) * x + (x == y),
    "sqrt(x1)": lambda x, y: ball(x).sqrt(),
    "sqrt(abs(x1))": lambda x, y: ball(abs(x)).sqrt(),
    "exp(x1*x2)": lambda x, y: ball(x * y).exp(),
    "1/exp(x1)": lambda x, y: ball(-x).exp(),
    "log(x1*x1)": lambda x, y: ball(x * x).log(),
    "sin(x1*x2)": lambda x, y: ball(x * y).sin(),
    "cos(abs(x1))": lambda x, y: ball(x).cos(),
    "x1^2.5": lambda x, y: ball(x).sqrt() ** 5,
    "abs(x2)^sin(x1)": lambda x, y: (ball(abs(y)).log() * ball(x).sin()).exp() if y else ball(y),
}


@pytest.mark.parametrize("text", FUNCTIONS)
def test_a_jet_holds_the_values_and_divided_differences(text, monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 4000)
    random, count, f = np.random.default_rng(1), 250, FUNCTIONS[text]
    modest = np.sort(random.integers(-8, 25, (2, 2, count)) / 8, axis=1)
    first, second = (
        intervals(random, count).where(np.arange(count) % 3 == 0, Interval(*ends))
        for ends in modest
    )
    algebra = Algebra(2, False, no_deadline)
    part = Unrolling(algebra, 1).part(Expression(text, 2).term)
    found = jet(part, {algebra.x[0]: Jet(first, ONE), algebra.x[1]: Jet(second)})
    draws = zip(*(members(random, first) for _ in range(6)), strict=True)
    bends = 0
    for k, (xs, y) in enumerate(zip(draws, members(random, second), strict=True)):
        if found.value.doubtful[k]:
            continue
        xs = sorted(set(xs))[:3]
        differences = [f(x, y) for x in xs]
        if isinstance(differences[0], flint.arb):
            xs = list(map(ball, xs))
        for order, box in enumerate((found.value, found.slope, found.bend)[: len(xs)]):
            low, high = (float(np.broadcast_to(end, count)[k]) for end in (box.low, box.high))
            assert not any(each < low or each > high for each in differences), (order, xs, y)
            differences = [
                (order + 1) * (differences[j + 1] - differences[j]) / (xs[j + order + 1] - xs[j])
                for j in range(len(differences) - 1)
            ]
        bends += len(xs) == 3
    assert bends > 10
