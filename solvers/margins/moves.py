"""Random moves of many points at once, of the kinds that follow the ridges of a kinked function."""

import numpy as np

from shufflesearch.exact.arrays import Array

_LONGEST = 0.25  # of the range; a longer step is no better than a fresh draw


def moved(
    points: Array, fresh: Array, ends: Array, finest: float, random: np.random.Generator
) -> Array:
    """One move of each of k × m points, within the `ends` of each coordinate.

    `fresh` are as many points from anywhere, and no step is below `finest` times the range.
    """
    (k, m), (low, high) = points.shape, ends
    is_chosen = np.arange(k)[:, None] == random.integers(k, size=m)
    lengths = finest * (_LONGEST / finest) ** random.random(m)
    match random.integers(8):
        case 0:
            found = np.where(is_chosen, fresh, points)
        case 1:  # onto the kink of a distance, or its mirror image
            other = np.roll(points, random.integers(1, max(k, 2)), axis=0)
            found = np.where(is_chosen, other if random.integers(2) else low + high - other, points)
        case 2:
            found = points + is_chosen * lengths * (high - low) * random.choice([-1, 1], m)
        case 3:  # two points of a straight ridge show its direction
            found = points + lengths / _LONGEST * (points[:, random.permutation(m)] - points)
        case 4:
            found = points + lengths * (high - low) * random.standard_normal((k, m))
        case _:
            found = points + lengths * (high - low) * random.integers(-1, 2, (k, m))
    return np.clip(found, low, high)
