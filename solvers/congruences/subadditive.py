"""Tables of a subadditive π on the residues mod a small m, each with π(r) > 0."""

import numpy as np

from shufflesearch.exact.arrays import Array

_LEVELS = 720  # of π(r); most fractions that an LP gives are then whole


def shortest_paths(r: int, steps: Array) -> Array | None:
    """The least total with which steps of these costs reach each residue; None if r is free."""
    reached = _closed(steps)[r]
    if not reached > 0:
        return None
    # Where r cannot be reached at all, each step that cannot be taken counts in full.
    with np.errstate(invalid="ignore"):
        return _table(np.floor(steps * (_LEVELS / reached)), r)


def _table(levels: Array, r: int) -> Array | None:
    pi = _closed(np.fmin(levels, _LEVELS)).astype(np.int64)
    return pi if pi[r] else None


def _closed(steps: Array) -> Array:
    """The greatest subadditive function below this one, by doubling the number of steps."""
    m = len(steps)
    lengths, before = steps.copy(), (np.arange(m)[:, None] - np.arange(m)) % m
    lengths[0] = 0
    for _ in range(m.bit_length()):
        lengths = (lengths[before] + lengths).min(axis=1)
    return lengths
