"""A second line of defence: each rewriting of an expression is tried on a fixed sample of columns.

A rewriting that is right passes every time, so no true proof is lost here. One that is wrong is
likely to differ from plain evaluation somewhere in the sample, and the proof is then rejected.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce

import numpy as np

from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals, integers
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.evaluation import Value, apply
from shufflesearch.expressions.parts import Part, evaluate
from shufflesearch.model.forms.cube import Cube
from shufflesearch.model.forms.folding import Folding, as_expression
from shufflesearch.model.objectives.aggregate import Aggregate
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.likeness import Likeness
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import original

_COLUMNS, _LEAST_COLUMNS = 256, 4
_SHARE = 64  # a sample is at most this part of what is evaluated between two looks at the clock
_PIECES = 8  # in which a sample is tried again, if some column of it cannot be evaluated
_GRID = 60  # the unit cube is sampled at multiples of 1/60, which has many divisors


def check_symmetry(problem: Problem) -> None:
    """The swap of the first two entries and the cycle of all must change no value."""
    expression, n = original(problem).objective, problem.n
    if isinstance(expression, Expression) and expression.symmetric:
        swap, cycle = [1, 0, *range(2, problem.d)], [*range(1, problem.d), 0]
        _compare("symmetry", expression, n, lambda columns: expression.plainly(columns[swap], n))
        _compare("symmetry", expression, n, lambda columns: expression.plainly(columns[cycle], n))


def check_likeness(problem: Problem, like: Likeness) -> None:
    """The problem's entries must be equally spaced, as 1..N and the points of a grid are."""
    if not isinstance(expression := problem.objective, Expression):
        return
    first, second = expression.entries(0, np.arange(2)).tolist()

    def rewritten(columns: Array) -> Value:
        distances = Rationals.whole(like.distance.of(columns))
        return Value(distances * _number(like.factor * (second - first)) + _number(like.offset))

    _compare(f"likeness to {like.distance.name}", expression, problem.n, rewritten)


def check_parts(
    expression: Expression,
    n: int,
    x: list[Part],
    parts: list[Part],
    tick: Tick,
    in_order: bool = False,
) -> None:
    """The parts must add up to the expression; `in_order`, where the indices do not fall."""

    def operate(sign: str, *values: Value) -> Value:
        tick()
        return values[0] if sign == "shortfall" else apply(sign, *values)

    def rewritten(columns: Array) -> Value:
        known = {part: Value(expression.entries(i, columns[i])) for i, part in enumerate(x)}
        return reduce(partial(apply, "+"), (evaluate(p, known, operate=operate) for p in parts))

    _compare("unrolled form", expression, n, rewritten, in_order)


def check_folding(problem: Problem, fold: Folding, in_order: bool, tick: Tick) -> None:
    """Of a shortfall, what is compared is the value that it is taken of."""
    expression = as_expression(original(problem))
    assert expression
    check_parts(expression, problem.n, fold.x, fold.paid, tick, in_order)


def check_sum_form(form: Aggregate) -> None:
    def rewritten(columns: Array) -> Value:
        shares = (form.share(i, row) for i, row in enumerate(columns))
        inner = reduce(partial(apply, "*" if form.is_product else "+"), shares)
        return evaluate(form.whole, {form.inner: inner})

    _compare("form as a function of a sum", form.expression, form.n, rewritten)


def check_denominator(expression: Expression, n: int, q: int) -> None:
    """Rounding down to a multiple of 1/q must change no value."""

    def rewritten(columns: Array) -> Value:
        multiple = apply("*", expression.plainly(columns, n), Value(_number(q)))
        return apply("/", apply("floor", multiple), Value(_number(q)))

    _compare("denominator", expression, n, rewritten)


def check_cube(cube: Cube, tick: Tick) -> None:
    problem = on_the_cube(cube.name, cube.d)
    assert isinstance(problem.objective, Expression)
    check_symmetry(problem)
    check_parts(problem.objective, problem.n, cube.x, [cube.f], tick)


def on_the_cube(text: str, d: int) -> Problem:
    """The function on a grid of the unit cube."""
    points = Rationals(np.arange(_GRID + 1), integers([_GRID]))
    return Problem(Expression(text, d, Values([points] * d, [""] * d)), d, len(points))


def _number(number: Exact) -> Rationals:
    return Rationals.of([number])


def _sample(expression: Expression, n: int) -> Array:
    """All columns, if they are few. Else some from ever wider ranges at both ends of 0..N−1.

    Narrow ranges bring ties and small numbers, which columns drawn from all would miss.
    """
    d = expression.d
    count = min(max(expression.columns_at_once(d) // _SHARE, _LEAST_COLUMNS), _COLUMNS)
    if n**d <= count:
        return np.array([np.arange(n**d) // n**i % n for i in range(d)])
    widths = np.minimum(np.geomspace(2, 4 * n, count).astype(np.int64), n)
    columns = np.random.RandomState(0).randint(widths, size=(d, count))
    columns[:, ::4] = n - 1 - columns[:, ::4]
    return columns


def _compare(
    what: str,
    expression: Expression,
    n: int,
    rewritten: Callable[[Array], Value],
    in_order: bool = False,
) -> None:
    """Raise Rejected if the rewritten expression surely differs in a column of the sample."""

    def compare(columns: Array) -> None:
        differs = _differ(expression.plainly(columns, n), rewritten(columns))
        if differs.any():
            column = tuple((columns[:, differs.argmax()] + 1).tolist())
            raise Rejected(
                f"the checker's {what} of the objective fails in the column {column}; "
                "this is a bug in shufflesearch, and no proof may rest on it"
            )

    sample = _sample(expression, n)
    if in_order:
        sample.sort(axis=0)
    try:
        compare(sample)
    except InputError:  # as at a number past the limit on digits, which the proof may never meet
        for piece in np.array_split(sample, min(_PIECES, sample.shape[1]), axis=1):
            with suppress(InputError):
                compare(piece)


def _differ(a: Value, b: Value) -> Array:
    """Where only one is defined, or the two have no number in common."""
    apart = ((a.bounded(-1) - b.bounded(1)).top > 0) | ((b.bounded(-1) - a.bounded(1)).top > 0)
    return (a.undefined != b.undefined) | (apart & ~a.undefined)
