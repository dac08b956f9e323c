"""After how many nodes a tree turns to counts in boxes, and then to congruences.

Boxes make trees far smaller, but reach a shuffle late. A tree that is to gain under two units is
*narrow*: it mostly needs only a shuffle, and else meets an arithmetic obstacle, which a remainder
makes likelier. Where near columns have nothing in common, both only make each node slow.
"""

import math

import numpy as np

from shufflesearch.expressions.syntax import mentions
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall

_NODES_BEFORE_BOXES, _NODES_BEFORE_CUTS = 20, 300
_NODES_BEFORE_EARLY_CUTS, _FEW_UNITS = 60, 2
_SMALL_N, _LARGE_PATIENCE = 64, 1000  # past this N, both make every node slow
_SCRAMBLED_PATIENCE = 5000  # nodes, which take as long as one search for congruences there
_SAMPLE = 400  # columns; chance then leaves a correlation of about 0.05
_MOSTLY_DIFFERENT, _UNRELATED = 0.75, 0.2  # a share of the sample, and a correlation


def patience(problem: Problem, units: int) -> tuple[float, float]:
    """For a tree that is to raise the bound by so many units."""
    is_narrow = units < _FEW_UNITS
    if not problem.objective.has_order:
        return math.inf, _NODES_BEFORE_CUTS if is_narrow else math.inf
    if problem.n > _SMALL_N:
        return _LARGE_PATIENCE, _LARGE_PATIENCE
    if is_narrow:
        nodes = _NODES_BEFORE_EARLY_CUTS // (2 if _has_remainder(problem) else 1)
        return nodes, nodes
    if _has_remainder(problem) and _is_scrambled(problem):
        return math.inf, _SCRAMBLED_PATIENCE
    return _NODES_BEFORE_BOXES, _NODES_BEFORE_CUTS


def _has_remainder(problem: Problem) -> bool:
    objective = problem.objective
    expression = as_expression(objective.original if isinstance(objective, Shortfall) else problem)
    return expression is not None and mentions(expression.term, "%", "mod")


def _is_scrambled(problem: Problem) -> bool:
    """Whether the values are as in a random table: all different, and unlike their neighbours."""
    random, n = np.random.default_rng(0), problem.n
    columns = random.integers(n, size=(problem.d, _SAMPLE))
    beside = columns.copy()
    beside[random.integers(problem.d, size=_SAMPLE), np.arange(_SAMPLE)] += 1
    values = np.array([problem.objective.estimates(x % n, n, 1) for x in (columns, beside)])
    values = values[:, np.isfinite(values).all(axis=0)]
    if min(len(np.unique(each)) for each in values) < _MOSTLY_DIFFERENT * _SAMPLE:
        return False
    ranks = values.argsort(axis=1).argsort(axis=1)
    return bool(np.min(np.corrcoef(ranks)) < _UNRELATED)
