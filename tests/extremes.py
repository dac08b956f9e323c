"""Floats drawn by bit pattern, so that subnormals, near-overflows, zeros and infinities abound."""

from fractions import Fraction

import numpy as np

from shufflesearch.exact.enclosures import Interval

BIAS, INFINITE = 1023, 2047


def floats(random, count, infinite=False):
    exponents = random.choice(
        [
            random.integers(0, 3, count),
            random.integers(INFINITE - 3, INFINITE, count),
            random.integers(BIAS - 3, BIAS + 11, count),
            random.integers(BIAS - 60, BIAS + 60, count),
            BIAS + random.choice([-512, -511, -149, -126, 127, 128, 511, 512], count),
            random.integers(0, INFINITE, count),
        ],
        count,
    ).diagonal()
    mantissas = random.choice(
        [
            np.zeros(count, np.int64),
            1 << random.integers(0, 52, count),
            np.full(count, 2**52 - 1),
            random.integers(0, 2**23, count) << 29,
            random.integers(0, 2**52, count),
        ],
        count,
    ).diagonal()
    sizes = (exponents << 52 | mantissas).view(float)
    if infinite:
        sizes = np.where(random.random(count) < 0.1, np.inf, sizes)
    return sizes * random.choice([-1, 1], count)


def intervals(random, count):
    """Points, neighbouring floats, and intervals of any width."""
    first = floats(random, count)
    others = [first, np.nextafter(first, 0), first / 2, floats(random, count, infinite=True)]
    second = np.choose(random.integers(len(others), size=count), others)
    return Interval(np.minimum(first, second), np.maximum(first, second))


def members(random, box):
    """A number of each interval, mostly an end. An infinite end stands for one past all floats."""

    def member(low, high):
        low = Fraction(low) if low > -np.inf else Fraction(-(2**1100))
        high = Fraction(high) if high < np.inf else Fraction(2**1100)
        return low + (high - low) * Fraction(int(random.choice([0, 0, 1, 5, 8, 8])), 8)

    return list(map(member, box.low.tolist(), box.high.tolist()))
