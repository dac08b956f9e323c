"""A shuffle of M as a measure on the unit cube, in floating point (Definition 3.3 of the paper)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.sizes import whole

MAX_SAMPLE_ENTRIES = 10**8


def _in_unit_interval(points: Any) -> Array:
    try:
        array = np.asarray(points, dtype=float)
    except (TypeError, ValueError):
        raise InputError("points must consist of numbers") from None
    if not ((array >= 0) & (array <= 1)).all():
        raise InputError("every coordinate must lie in [0, 1]")
    return array


def maps(rows: Array, x: Any) -> Array:
    n, x = rows.shape[1], _in_unit_interval(x)
    cell = np.minimum((x * n).astype(np.int64), n - 1)
    return np.clip(x[..., None] + (rows.T[cell] - cell[..., None]) / n, 0, 1)


def cdf(rows: Array, points: Any) -> Array:
    """Column n carries mass 1/N on a diagonal, and the part of it below u ends first in some i."""
    (d, n), points = rows.shape, _in_unit_interval(points)
    if points.shape[-1:] != (d,):
        raise InputError(f"a point has d = {d} coordinates; got the shape {points.shape}")
    shares = [
        np.clip((n * u[:, None] - rows).min(axis=0), 0, 1).mean() for u in points.reshape(-1, d)
    ]
    return np.reshape(shares, points.shape[:-1])[()]


def samples(rows: Array, size: int, seed: int) -> Iterator[Array]:
    """A sample in pieces, each with one point a row."""
    size = whole("the size", size, 1, MAX_SAMPLE_ENTRIES // len(rows))
    random, piece = np.random.default_rng(whole("the seed", seed, 0)), 2**14
    return (maps(rows, random.random(min(piece, size - k))) for k in range(0, size, piece))
