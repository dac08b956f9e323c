"""Sequences whose terms are given by a formula of their index."""

import math
from collections.abc import Callable
from fractions import Fraction
from numbers import Real

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array

Formula = Callable[[Array], Array]
"""The terms with these indices, counted from 0."""


def van_der_corput(base: int, indices: Array) -> Array:
    """The digits of n = 1, 2, ... mirrored at the point."""
    rest, mirrored, size = indices + 1, np.zeros_like(indices), 1
    while rest.any():
        rest, digit = np.divmod(rest, base)
        mirrored, size = mirrored * base + digit, size * base
    return mirrored / size


def fixed_point(alpha: float | None) -> int:
    """The fractional part of alpha times 2^64; the golden ratio's by default."""
    if alpha is None:
        return (math.isqrt(5 << 128) - (1 << 64)) // 2
    if not (isinstance(alpha, Real) and math.isfinite(alpha)):
        raise InputError(f"alpha must be a finite number, not {quoted(alpha)}")
    return int(Fraction(float(alpha)) % 1 * 2**64)


def kronecker(step: int, indices: Array) -> Array:
    """n·alpha mod 1. Unsigned integers wrap exactly, so late terms lose no accuracy."""
    return (indices + 1).astype(np.uint64) * np.uint64(step) / 2.0**64


def spread(inner: Formula, parts: int, direction: int, indices: Array) -> Array:
    """Each term of `inner`, shrunk and placed in each of the equal parts of [0, 1] in turn.

    Upwards through d parts this is Proposition 5.1; Proposition 5.2 first goes down through L.
    """
    k, r = np.divmod(indices, parts)
    return (inner(k) + (r if direction > 0 else parts - 1 - r)) / parts
