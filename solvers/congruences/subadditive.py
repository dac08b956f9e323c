"""Tables of a subadditive π on the residues mod a small m, each with π(r) > 0."""

from functools import cache
from typing import Any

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


def least_on(r: int, masses: Array) -> Array | None:
    """The π that is least on these masses of the residues, for its π(r)."""
    from scipy.optimize import linprog

    m = len(masses)
    bounds = [(1, 1) if residue == r else (0, 1 if residue else 0) for residue in range(m)]
    rules = _subadditivity(m)
    found = linprog(masses, rules, np.zeros(rules.shape[0]), bounds=bounds, method="highs-ds")
    return _table(np.ceil(_LEVELS * found.x - 1e-4), r) if found.success else None


@cache
def _subadditivity(m: int) -> Any:
    """A row π(a + b) − π(a) − π(b) for each pair."""
    from scipy.sparse import coo_array

    a, b = np.triu_indices(m)
    rows, signs = np.tile(np.arange(len(a)), 3), np.repeat([1, -1, -1], len(a))
    return coo_array((signs, (rows, np.concatenate([(a + b) % m, a, b])))).tocsr()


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
