"""What an expression's form alone shows: the range of its values, and their denominator."""

from fractions import Fraction
from functools import reduce
from math import floor, prod
from operator import mul

import numpy as np

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.enclosures import Interval, span
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.denominators import denominator
from shufflesearch.expressions.evaluation import Value
from shufflesearch.expressions.operations import enclose
from shufflesearch.expressions.parts import Part, evaluate, ticking
from shufflesearch.expressions.slopes import ONE, TWO, ZERO
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.problem import Problem


def range_bound(problem: Problem, tick: Tick, where_defined: bool = False) -> Exact:
    """No column beats an enclosure of the expression between its entries' ends."""
    if (expression := as_expression(problem)) is None:
        raise Rejected("a proof of the kind 'range' needs an expression")
    algebra, whole = expression.unrolled(problem.n, tick)
    spot_checks.check_parts(expression, problem.n, algebra.x, [whole], tick)
    known = {}
    for i, x in enumerate(algebra.x):
        variable = (
            expression.values.numbers[i] if expression.values else Rationals.of([1, problem.n])
        )
        known[x] = Value.enclosing(span(variable))
    try:
        if where_defined:
            denominators = {x: expression.denominator(i) for i, x in enumerate(algebra.x)}
            _enclose_where_defined(whole, known, denominators, tick)
        value = evaluate(whole, known, operate=ticking(tick))
        best = value.bounded(problem.sign).total()
    except InputError:
        raise Rejected("the expression has no bounded enclosure") from None
    if value.undefined.any():
        raise Rejected("the expression has no value")
    return best if problem.bottleneck else problem.n * best


def span_bound(problem: Problem, tick: Tick) -> Exact:
    """Of a cost table, no column beats the best entry."""
    if not isinstance(table := problem.objective, Tensor):
        return range_bound(problem, tick, where_defined=True)
    best = table.best_entry(problem.sign)
    return best if problem.bottleneck else min(table.shape) * best


def _enclose_where_defined(
    part: Part, known: dict[Part, Value], denominators: dict[Part, int | None], tick: Tick
) -> None:
    """Add to `known` an enclosure of the part, for the columns in which it has a value.

    A multiple of 1/q that is not 0 is at least 1/q in size. That bounds a divisor from below, and
    the gcd in lcm(a, b) = |ab| / gcd(a, b).
    """
    if part in known:
        return
    for each in part.parts:
        _enclose_where_defined(each, known, denominators, tick)
    boxes = [known[each].enclosure() for each in part.parts]
    divisors = part.parts if part.kind == "lcm" else part.parts[-1:]
    qs = [denominator(each, denominators) or 0 for each in divisors]
    q = Interval.of(Rationals.of([prod(qs)]))
    with np.errstate(all="ignore"):
        if part.kind == "gcd":
            box = reduce(Interval.hull, map(abs, boxes), ZERO)
        elif part.kind in ("isprime", "xor", "factorial", "binomial"):
            size = reduce(Interval.hull, map(abs, boxes), ONE)
            box = _of_whole_numbers(part.kind, Interval.point(size.high))
        elif part.kind == "lcm" and all(qs):
            box = ZERO.hull(reduce(mul, (abs(each) * q for each in boxes)))
        elif part.kind in ("/", "//") and all(qs) and boxes[1].low <= 0 <= boxes[1].high:
            quotient = boxes[0] * q.hull(-q)
            box = quotient if part.kind == "/" else quotient.floor()
        elif part.kind == "%":
            box = ZERO.hull(boxes[1])
        elif part.kind == "sqrt":
            box = enclose("sqrt", enclose("max", boxes[0], ZERO))
        elif part.kind == "log" and all(qs):
            box = enclose("log", enclose("max", boxes[0], q.inverse()))
        else:
            known[part] = evaluate(part, known, operate=ticking(tick))
            return
    known[part] = Value.enclosing(box)


def _of_whole_numbers(kind: str, size: Interval) -> Interval:
    """Where no argument exceeds a size of at least 1."""
    if kind == "isprime":
        return ZERO.hull(ONE)
    if kind == "factorial":
        return ZERO.hull(enclose("^", size, size))
    most = TWO * size if kind == "xor" else enclose("^", TWO, TWO * size)
    return most.hull(-most)


def rounded_bound(problem: Problem, bound: Exact, tick: Tick) -> Exact:
    """The last multiple of 1/q up to the bound, if some q is known to make every q·f whole."""
    if (expression := as_expression(problem)) is None:
        return bound
    algebra, whole = expression.unrolled(problem.n, tick)
    known = {x: expression.denominator(i) for i, x in enumerate(algebra.x)}
    if (q := denominator(whole, known)) is None:
        return bound
    spot_checks.check_denominator(expression, problem.n, q)
    return problem.sign * Fraction(floor(problem.sign * bound * q), q)
