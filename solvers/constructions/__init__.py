"""Optimal shuffles of the built-in objectives, each with potentials that prove it.

The module named after an objective has the functions `shuffle(d, n)` and `potentials(d, n)`.
docs/mathematics.md proves them for all d and N. Nothing relies on that at run time: the checker
recomputes value and bound in every case. Values count from 0.
"""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

import numpy as np

from shufflesearch.certificates.proofs import Potentials
from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.base import BUILT_IN, Objective
from shufflesearch.model.problems.problem import Problem

CONSTRUCTIONS: dict[Objective, ModuleType] = {
    BUILT_IN[module.name]: import_module(f"{__name__}.{module.name}")
    for module in iter_modules(__path__)
    if module.name in BUILT_IN
}


def construct(problem: Problem) -> tuple[Array, Potentials]:
    """For a built-in objective without its constraints: the permutations and their proof."""
    d, n = problem.d, problem.n
    if problem.sense == "min":
        return np.tile(np.arange(n), (d, 1)), Potentials(1, np.zeros((1, n), np.int64))
    known = CONSTRUCTIONS[problem.objective]
    return known.shuffle(d, n), known.potentials(d, n)
