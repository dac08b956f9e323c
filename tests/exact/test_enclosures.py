import math
import operator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import numpy as np
import pytest
from extremes import floats, intervals, members

from shufflesearch.exact.arrays import Rationals, integers
from shufflesearch.exact.enclosures import PI, E, Interval
from shufflesearch.expressions.operations import COMPARE, enclose, surely_undefined

COUNT = 1500
RATIONAL = {
    "neg": operator.neg,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "min": min,
    "max": max,
    **COMPARE,
}


@pytest.fixture(autouse=True)
def quiet_and_precise(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 2500)
    with np.errstate(all="ignore"):
        yield


@pytest.fixture
def random():
    return np.random.default_rng(0)


def ball(number):
    return flint.arb(flint.fmpq(number.numerator, number.denominator))


def assert_holds(box, truths):
    """Each truth is a fraction, a ball of Arb, or None where there is no number."""
    low, high = (np.broadcast_to(end, len(truths)).tolist() for end in (box.low, box.high))
    decided = 0
    for a, b, truth in zip(low, high, truths, strict=True):
        if math.isnan(a) or math.isnan(b):
            continue
        decided += 1
        assert truth is not None
        assert a < math.inf
        assert b > -math.inf
        assert not truth < a
        assert not truth > b
    assert decided > len(truths) // 10


def or_none(function, *numbers):
    try:
        return function(*numbers)
    except ZeroDivisionError:
        return None


@pytest.mark.parametrize("sign", RATIONAL)
def test_rational_operations(random, sign):
    arity = 1 if sign in ("neg", "abs", "floor", "ceil") else 2
    boxes = [intervals(random, COUNT) for _ in range(arity)]
    points = zip(*(members(random, box) for box in boxes), strict=True)
    assert_holds(enclose(sign, *boxes), [or_none(RATIONAL[sign], *x) for x in points])


def test_the_inverse_of_every_power_of_two():
    powers = [sign * 2.0**k for k in range(-1074, 1024) for sign in (1, -1)]
    assert_holds(Interval.point(powers).inverse(), [1 / Fraction(x) for x in powers])


@pytest.mark.parametrize("k", [-5, -2, -1, 0, 1, 2, 3, 6])
def test_whole_powers(random, k):
    box = intervals(random, COUNT)
    truths = [or_none(pow, x, k) for x in members(random, box)]
    assert_holds(enclose("^", box, Interval.point(k)), truths)


@pytest.mark.parametrize("name", ["sqrt", "exp", "log", "sin", "cos"])
def test_real_functions(random, name):
    def truth(x):
        if (name == "sqrt" and x < 0) or (name == "log" and x <= 0):
            return None
        return getattr(ball(x), name)()

    box = intervals(random, COUNT)
    truths = list(map(truth, members(random, box)))
    assert_holds(enclose(name, box), truths)
    undefined = np.broadcast_to(surely_undefined(name, box), COUNT)
    assert all(truths[k] is None for k in np.flatnonzero(undefined))


def test_exponentials_where_they_leave_the_floats(random):
    points = np.concatenate([random.uniform(-750, -700, 500), random.uniform(705, 715, 500)])
    assert_holds(Interval.point(points).exp(), [flint.arb(x).exp() for x in points.tolist()])


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_waves_around_their_crests(random, name):
    turns = random.integers(-(2**40), 2**40, 500) >> random.integers(0, 40, 500)
    crests = [flint.arb.pi() * int(k) / 2 for k in turns]
    near = np.array(list(map(float, crests)))
    box = Interval(np.nextafter(near, -np.inf), np.nextafter(near, np.inf))
    assert_holds(enclose(name, box), [getattr(x, name)() for x in crests])


def test_real_powers(random):
    def truth(x, p):
        if x == 0:
            return None if p < 0 else int(p == 0)
        if x < 0 and p.denominator > 1:
            return None
        return (ball(p) * ball(abs(x)).log()).exp() * (-1 if x < 0 and p % 2 else 1)

    base, exponent = intervals(random, 150), intervals(random, 150)
    truths = list(map(truth, members(random, base), members(random, exponent)))
    assert_holds(enclose("^", base, exponent), truths)


def test_the_constants():
    assert_holds(PI, [flint.arb.pi()])
    assert_holds(E, [flint.arb(1).exp()])


@pytest.mark.parametrize("bottom", [1, 3, 2**52, 2**53 + 1, 10**299, 2**1074, 3**700, 10**1400])
def test_exact_numbers_are_enclosed(random, bottom):
    for bits in (20, 53, 54, 62, 900):
        tops = [int(random.integers(-(2**62), 2**62)) << bits >> 62 for _ in range(50)] + [0, 1]
        box = Interval.of(Rationals(integers(tops), integers([bottom])))
        assert_holds(box, [Fraction(top, bottom) for top in tops])


def test_ends_and_widths_err_outwards(random):
    box = intervals(random, COUNT)
    box = box.take((box.low > -1e298) & (box.high < 1e298))
    ends = box.low, box.high, box.width
    lows, highs, widths = (list(map(Fraction, each.tolist())) for each in ends)
    assert all(map(operator.le, box.end(-1).tolist(), lows))
    assert all(map(operator.ge, box.end(1).tolist(), highs))
    assert all(map(operator.ge, widths, map(operator.sub, highs, lows)))


def test_scaled_integers_survive_underflow(random):
    points = floats(random, COUNT)
    low, high = Interval.point(points).integers(-972)
    for a, x, b in zip(low.tolist(), points.tolist(), high.tolist(), strict=True):
        assert b - 1 <= a <= Fraction(x) / 2**972 <= b


def test_threads_leave_the_precision_of_arb_alone(random):
    box = Interval.point(random.random(2000))
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda _: box.exp().low.tobytes(), range(12)))
    assert (len(set(found)), flint.ctx.prec) == (1, 2500)
