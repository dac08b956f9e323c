"""The functions of whole numbers. Each is worked out once for each different argument."""

from collections.abc import Callable
from math import comb, factorial

import numpy as np

from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import (
    ONE,
    TOO_LARGE,
    Array,
    Rationals,
    holding,
    integers,
    magnitude,
    reduced,
)
from shufflesearch.exact.numbers import MAX_DIGITS

MAX_PRIME = 2**64  # below it a test takes microseconds; a proof for 300 digits takes seconds


def is_broken(a: Rationals) -> Array:
    return np.asarray(a.top % a.bottom != 0, bool)


def _each(function: Callable[..., int], *parts: Rationals) -> Rationals:
    arguments = list(
        zip(*(a.tolist() for a in np.broadcast_arrays(*map(_whole, parts))), strict=True)
    )
    values = {each: function(*each) for each in set(arguments)}
    return reduced(integers([values[each] for each in arguments]), ONE.bottom)


def _whole(a: Rationals) -> Array:
    return a.top // a.bottom


def _is_prime(n: int) -> int:
    from flint import fmpz

    if n >= MAX_PRIME:
        raise LimitError("isprime has the limit of numbers below 2^64")
    return int(n > 1 and fmpz(n).is_prime())


def _factorial(n: int) -> int:
    if n > MAX_DIGITS:
        raise LimitError(f"a factorial in the expression is past the limit of {MAX_DIGITS} digits")
    return factorial(n)


def _binomial(n: int, k: int) -> int:
    """n(n − 1)…(n − k + 1) / k!, and 0 for a negative k."""
    if k < 0 or 0 <= n < k:
        return 0
    if n < 0:
        return _binomial(k - n - 1, k) * (-1 if k % 2 else 1)
    k = min(k, n - k)
    if k and k * ((n // k).bit_length() - 1) > TOO_LARGE.bit_length():  # it is at least (n/k)^k
        raise LimitError(f"a binomial in the expression is past the limit of {MAX_DIGITS} digits")
    return comb(n, k)


def _xor(a: Rationals, b: Rationals) -> Rationals:
    bits = _whole(a) ^ _whole(b)
    return reduced(holding(magnitude(bits), bits), ONE.bottom)


FUNCTIONS: dict[str, Callable[..., Rationals]] = {
    "isprime": lambda a: _each(_is_prime, a.where(is_broken(a), ONE)),
    "factorial": lambda a: _each(_factorial, a),
    "binomial": lambda a, b: _each(_binomial, a, b),
    "xor": _xor,
}
