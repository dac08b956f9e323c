"""An expression that means a built-in objective, up to a factor and a constant."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import Exact
from shufflesearch.expressions.folds import Unrolling
from shufflesearch.expressions.parts import Algebra
from shufflesearch.expressions.piecewise import (
    CONSTANT,
    NormalForms,
    NotPiecewiseLinear,
    combination,
)
from shufflesearch.expressions.syntax import COMPARISONS, REAL, Term, mentions
from shufflesearch.model.objectives.base import BUILT_IN, Distance, Objective
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.sizes import MAX_D

_MOST_UNSORTED = 8  # entries, up to which all their pairs are compared in columns of any order


class Likeness(NamedTuple):
    """f = factor · distance + offset in every column, with a factor that is not 0."""

    distance: Distance
    factor: Exact = 1
    offset: Exact = 0


def likeness(objective: Objective, n: int) -> Likeness | None:
    """It holds for all real entries, with this N as a constant."""
    if isinstance(objective, Distance):
        return Likeness(objective)
    if not isinstance(objective, Expression) or objective.values or objective.d > MAX_D:
        return None
    if mentions(objective.term, *REAL, *COMPARISONS):
        return None
    if (
        mentions(objective.term, "pairs")
        and not objective.symmetric
        and objective.d > _MOST_UNSORTED
    ):
        return None
    try:
        return _recognised(objective.term, objective.d, n, objective.symmetric)
    except (NotPiecewiseLinear, InputError):
        return None


@lru_cache(maxsize=64)
def _recognised(term: Term, d: int, n: int, symmetric: bool) -> Likeness | None:
    """Two symmetric functions are equal if they are on the sorted columns."""
    algebra, forms = Algebra(d, rising=symmetric), NormalForms(d, rising=symmetric)
    own = dict(forms.of(Unrolling(algebra, n, by_slope=True).part(term)))
    offset = own.pop(CONSTANT, 0)
    for distance in BUILT_IN.values():
        if distance.symmetric != symmetric and (symmetric or d > _MOST_UNSORTED):
            continue
        known = forms.of(Unrolling(algebra, n).part(Expression(distance.formula, d).term))
        factor = Fraction(own.get(max(known), 0), known[max(known)])
        if factor and own == combination([(factor, known)]):
            return Likeness(distance, factor, offset)
    return None
