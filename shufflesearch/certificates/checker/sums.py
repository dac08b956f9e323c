"""Bounds at any size for objectives g(S), where S = h_1(x_1) + ... + h_d(x_d).

Lemma 7. The least S is at most the mean S of any m columns. Set aside the k_i greatest values of
each h_i: then some m = N − Σk_i columns hold none of them, and there h_i totals at most its next m
values. Or take m = Σk_i columns that hold the k_i least values of each h_i: there it totals at most
those and its m − k_i greatest. Either way, these are m neighbours on the circle of falling values.

Lemma 8. All shuffles have the same total of S. So for a convex g, Σ g(S) is least if the S are as
equal as their values allow, and greatest if every h_i is sorted. What they allow is limited by
their step, and by *peaks*: the k greatest summands, each counted above its own variable's least,
lie in at most k columns.

Lemma 14. If g is monotone, no m columns are better than those of the m best values of each h_i.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.proofs import Corner, Proof, Rejected, Tails, Threshold
from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals, integers
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.forms.best_values import best_indices, best_part
from shufflesearch.model.objectives.aggregate import Aggregate, Summands, aggregate
from shufflesearch.model.problems.problem import Problem


def tails_bound(problem: Problem, proof: Tails) -> Exact:
    form, table = _form(problem)
    m = sum(proof.counts) if proof.held else problem.n - sum(proof.counts)
    side = _side(problem, form, proof.counts, m)
    total = 0
    for row, k in zip(table.high if side > 0 else -table.low, proof.counts, strict=True):
        falling = np.sort(row)[::-1]
        total += _total(np.roll(falling, k if proof.held else -k)[:m])
    most = total // m  # the integers of one such column add up to no more
    if table.is_exact:
        most -= (most - side * int(table.low[:, 0].sum())) % _step(table)
    point = integers([side * most])
    return _at_best(problem, form, point, point)


def corner_bound(problem: Problem, proof: Corner) -> Exact:
    """By Lemma 7 some column has no summand past the next value, so is no better than theirs."""
    form, _ = _form(problem)
    side = _side(problem, form, proof.set_aside, problem.n - sum(proof.set_aside))
    corner = []
    for i, k in enumerate(proof.set_aside):
        best = best_indices(form, i, side, k + 1)
        if best is None or form.share(i, best[-1:]).box is not None:
            raise Rejected("a corner needs rational summands")
        corner.append(best[-1:])
    return problem.objective.evaluate(np.array(corner), problem.n, problem.sign).total()


def _side(problem: Problem, form: Aggregate, counts: tuple[int, ...], m: int) -> int:
    """The sign with which the worst column has the least side · S, if Lemma 7 applies."""
    rises, _ = form.shape
    if not (problem.bottleneck and rises):
        raise Rejected("tails need the worst column of a monotone function")
    if min(counts) < 0 or not 1 <= m <= problem.n:
        raise Rejected("the counts must not be negative, and must leave 1 to N columns to average")
    return problem.sign * rises


def threshold_bound(
    problem: Problem, proof: Threshold, check: Callable[[Problem, Exact, Proof], object]
) -> Exact:
    """By Lemma 14 fewer than m columns beat the proof's bound, and none beats the best values."""
    _form(problem)
    m, part, single = proof.columns, best_part(problem, proof.columns), best_part(problem, 1)
    if part is None or single is None:
        raise Rejected("a threshold needs the total of a monotone function, and 1 to N columns")
    check(part[0], proof.bound, proof.proof)
    best = problem.objective.evaluate(single[1], problem.n, problem.sign).total()
    return (m - 1) * best + (problem.n - m + 1) * proof.bound


def convex_bound(problem: Problem) -> Exact:
    form, table = _form(problem)
    _, bends = form.shape
    if problem.bottleneck or not bends:
        raise Rejected("the objective is not proved to be a convex or concave function of a sum")
    if bends != problem.sign:
        return _levelled(problem, form, table)
    low = np.sort(table.low, axis=1).sum(axis=0)
    high = low if table.is_exact else np.sort(table.high, axis=1).sum(axis=0)
    return _at_best(problem, form, low, high)


def _levelled(problem: Problem, form: Aggregate, table: Summands) -> Exact:
    """The total if k columns are peaks, and the other m as equal as they can be."""
    n = problem.n
    low, least = _peaks(table.low, n)
    high, most = (low, least) if table.is_exact else _peaks(table.high, n)
    # Peaks count as long as they surely stay above the mean of what the others leave.
    means = (most - np.cumsum(low.astype(object))) // np.arange(n - 1, 0, -1)
    if table.is_exact:
        means += _step(table)
    k = int(np.logical_and.accumulate(np.asarray(low > means, bool)).sum())
    m, least, most = n - k, least - _total(high[:k]), most - _total(low[:k])
    if not table.is_exact:
        peaks = _at_best(problem, form, low[:k], high[:k]) if k else 0
        mean_below, mean_above = integers([least // m]), integers([-(-most // m)])
        return peaks + m * _at_best(problem, form, mean_below, mean_above)
    # All sums lie on a lattice, so the others take its two points next to their mean.
    step, some = _step(table), int(table.low[:, 0].sum())
    steps, above = divmod((least - m * some) // step, m)
    others = np.full(m, some + steps * step)
    others[:above] += step
    sums = np.concatenate([low[:k], others])
    return _at_best(problem, form, sums, sums)


def _peaks(summands: Array, n: int) -> tuple[Array, int]:
    """The N − 1 greatest sums that have all summands but one at their least; and the total of S."""
    floors = summands.min(axis=1, keepdims=True)
    heights = np.sort(np.partition(summands - floors, -n, axis=None)[-n:])[:0:-1]
    return heights + floors.sum(), _total(summands)


def _form(problem: Problem) -> tuple[Aggregate, Summands]:
    form = aggregate(problem.objective, problem.n)
    if form is None or form.summands is None:
        raise Rejected("the objective is no function of a sum, or of a product of positive numbers")
    spot_checks.check_sum_form(form)
    return form, form.summands


def _total(numbers: Array) -> int:
    """Added in two halves of 32 bits, so that nothing wraps."""
    return (int((numbers >> 32).sum()) << 32) + int((numbers & (2**32 - 1)).sum())


def _step(table: Summands) -> int:
    """All sums of exact summands differ by multiples of this."""
    return int(np.gcd.reduce(table.low - table.low[:, :1], axis=None)) or 1


def _at_best(problem: Problem, form: Aggregate, low: Array, high: Array) -> Exact:
    """The total of the best that g is on each interval from low to high, in the summands' scale."""
    assert form.summands
    unit = Rationals.of([Fraction(1, form.summands.scale)])
    start = Rationals.whole(low) * unit
    try:
        value = form.outer(start, start if low is high else Rationals.whole(high) * unit)
    except InputError:
        raise Rejected("the objective has no bounded enclosure") from None
    if value.undefined.any():
        raise Rejected("the objective has no value at the bound")
    return value.bounded(problem.sign).spread(len(low)).total()
