"""An expression that means a built-in objective, up to a factor and a constant."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Rationals, integers
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick, no_deadline
from shufflesearch.expressions.folds import Unrolling
from shufflesearch.expressions.parts import Algebra
from shufflesearch.expressions.piecewise import (
    CONSTANT,
    NormalForms,
    NotPiecewiseLinear,
    combination,
)
from shufflesearch.expressions.syntax import COMPARISONS, CONSTANTS, REAL, mentions
from shufflesearch.model.objectives.base import BUILT_IN, Distance, Objective
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.sizes import MAX_D

_TRIAL_COLUMNS = 8
_TRIAL_RANGE = 10**6  # so wide that a hundred entries seldom tie


class Likeness(NamedTuple):
    """f = factor · distance + offset in every column, with a factor that is not 0."""

    distance: Distance
    factor: Exact = 1
    offset: Exact = 0


def likeness(objective: Objective, n: int, tick: Tick = no_deadline) -> Likeness | None:
    """It holds for all real entries, with this N as a constant."""
    if isinstance(objective, Distance):
        return Likeness(objective)
    if not isinstance(objective, Expression) or objective.values or objective.d > MAX_D:
        return None
    if mentions(objective.term, *REAL, *CONSTANTS, *COMPARISONS):
        return None
    if n not in objective.likenesses:
        try:
            objective.likenesses[n] = _recognised(objective, n, tick)
        except (NotPiecewiseLinear, InputError):
            objective.likenesses[n] = None
    return objective.likenesses[n]


def _recognised(expression: Expression, n: int, tick: Tick) -> Likeness | None:
    """A guess is proved by normal forms. Symmetric functions need only agree on sorted columns."""
    d, symmetric = expression.d, expression.symmetric
    algebra = Algebra(d, symmetric, tick)
    forms = NormalForms(algebra)
    for like in _guesses(expression, n):
        if symmetric and not like.distance.symmetric:
            continue
        own = forms.of(Unrolling(algebra, n, by_slope=True).part(expression.term))
        known = forms.of(Unrolling(algebra, n).part(Expression(like.distance.formula, d).term))
        if own == combination([(like.factor, known), (like.offset, {CONSTANT: 1})]):
            return like
    return None


def _guesses(expression: Expression, n: int) -> Iterator[Likeness]:
    """Those that fit a few columns. They spare most expressions the normal form, which is slow."""
    d = expression.d
    columns = np.random.RandomState(0).randint(_TRIAL_RANGE, size=(d, _TRIAL_COLUMNS))
    columns[:, 0] = 0  # here every distance is 0
    # Entries below 1 stay within the limit on digits wherever those of 1..N do.
    entries = Values([Rationals(row, integers([_TRIAL_RANGE])) for row in columns], [""] * d)
    indices = np.tile(np.arange(_TRIAL_COLUMNS), (d, 1))
    trial = Expression(expression.name, d, entries).plainly(indices, n)
    values = trial.exact.spread(_TRIAL_COLUMNS).tolist()
    for distance in BUILT_IN.values():
        distances, offset = distance.of(columns).tolist(), values[0]
        factor = Fraction(sum(values) - _TRIAL_COLUMNS * offset, sum(distances))
        if factor and values == [factor * each + offset for each in distances]:
            yield Likeness(distance, factor * _TRIAL_RANGE, offset)
