"""What an expression's form alone shows: the range of its values, and their denominator."""

from fractions import Fraction
from math import floor

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.enclosures import span
from shufflesearch.exact.numbers import Exact
from shufflesearch.expressions.denominators import denominator
from shufflesearch.expressions.evaluation import Value
from shufflesearch.expressions.parts import evaluate, ticking
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.objectives.base import Tick
from shufflesearch.model.problems.problem import Problem


def range_bound(problem: Problem, tick: Tick) -> Exact:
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
        value = evaluate(whole, known, operate=ticking(tick))
        best = value.bounded(problem.sign).total()
    except InputError:
        raise Rejected("the expression has no bounded enclosure") from None
    if value.undefined.any():
        raise Rejected("the expression has no value")
    return best if problem.bottleneck else problem.n * best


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
