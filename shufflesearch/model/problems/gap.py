"""How far a value may be from its bound."""

from fractions import Fraction

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.objectives.entries import as_exact
from shufflesearch.model.problems.problem import Problem

REAL_TOLERANCE = Fraction(1, 10**9)
"""Where values are only enclosed, to about 15 digits, a gap of 0 cannot be proved."""


def relative_gap(value: Exact, bound: Exact) -> Fraction:
    """|bound − value| over the larger of their sizes.

    >>> relative_gap(15, 16), relative_gap(0, 0)
    (Fraction(1, 16), Fraction(0, 1))
    """
    return abs(Fraction(bound - value)) / (max(value, -value, bound, -bound) or 1)


def as_tolerance(given: object) -> Exact | None:
    tolerance = as_exact(given)
    if given is not None and (tolerance is None or not 0 <= tolerance < 1):
        raise InputError(f"the tolerance must be at least 0 and below 1, not {quoted(given)}")
    return tolerance


def tolerance_for(problem: Problem, given: Exact | None) -> Exact:
    return given if given is not None else REAL_TOLERANCE if problem.objective.real else 0
