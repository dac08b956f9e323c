"""The crudest bound: the best that an expression can be anywhere between its entries' ends."""

from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.enclosures import span
from shufflesearch.exact.numbers import Exact
from shufflesearch.expressions.evaluation import Value
from shufflesearch.expressions.folds import Unrolling
from shufflesearch.expressions.parts import Algebra, evaluate
from shufflesearch.model.folding import as_expression
from shufflesearch.model.problem import Problem


def range_bound(problem: Problem) -> Exact:
    if (expression := as_expression(problem)) is None:
        raise Rejected("a proof of the kind 'range' needs an expression")
    algebra = Algebra(problem.d, rising=False)
    whole = Unrolling(algebra, problem.n).part(expression.term)
    known = {}
    for i, x in enumerate(algebra.x):
        variable = (
            expression.values.numbers[i] if expression.values else Rationals.of([1, problem.n])
        )
        known[x] = Value.enclosing(span(variable))
    try:
        value = evaluate(whole, known)
        best = value.bounded(problem.sign).total()
    except InputError:
        raise Rejected("the expression has no bounded enclosure") from None
    if value.undefined.any():
        raise Rejected("the expression has no value")
    return best if problem.bottleneck else problem.n * best
