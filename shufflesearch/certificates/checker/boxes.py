"""The greatest excess of piecewise linear potentials, by halving boxes (Lemma 13).

A box is dropped once its excess is known to be at most the level. Any other is halved. Boxes are
held as two d × m arrays of floats: their lower ends and their upper ends.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.checker.margins import Margin, Potential, ValueMargin
from shufflesearch.certificates.proofs import Boxes, Exceeded, Rejected
from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.enclosures import Interval
from shufflesearch.exact.numbers import Exact, directed
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.slopes import ZERO, upward
from shufflesearch.model.forms.folding import as_expression
from shufflesearch.model.forms.integrand import LARGEST, Integrand
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import MAX_BOX_D, MAX_BOXES

_AT_ONCE, _CORNERS_AT_ONCE = 2**13, 2**17  # more leave the processor's cache
_LAST_LOOKS = 8  # batches of boxes, after the first that shows the level to be too low
_DIGITS = 12  # of a bound; no boxes come near that


def boxes_bound(problem: Problem, proof: Boxes, tick: Tick) -> Exact:
    """No shuffle's mean column beats `mean_bound`, and its worst column is no better than that."""
    if (expression := as_expression(problem)) is None:
        raise Rejected("a proof of the kind 'boxes' needs an expression")
    ranks = Rationals.whole(np.arange(1, problem.n + 1))
    variables = expression.values.numbers if expression.values else [ranks] * problem.d
    g = Integrand(expression, problem.n, problem.sign, tick)
    spot_checks.check_parts(expression, problem.n, g.x, [g.f], tick)
    try:
        mean = mean_bound(g, proof, list(map(ValueMargin, variables)), tick)
    except LimitError:
        raise
    except InputError:
        raise Rejected("the expression has no enclosure") from None
    bound = mean if problem.bottleneck else problem.n * mean
    return problem.sign * Fraction(directed(bound, 1, _DIGITS))


def mean_bound(g: Integrand, proof: Boxes, margins: Sequence[Margin], tick: Tick) -> Fraction:
    """At least the mean of g under any measure with these margins."""
    if g.d > MAX_BOX_D:
        raise LimitError(f"boxes have the limit d ≤ {MAX_BOX_D}")
    is_shared = len(proof.knots) == 1
    if is_shared and not g.symmetric:
        raise Rejected("one row of potentials needs a symmetric function")
    if not abs(proof.level) < LARGEST:
        raise Rejected("the level is too large")
    with np.errstate(all="ignore"):
        potentials = list(map(Potential, proof.knots, proof.potentials)) * (g.d if is_shared else 1)
        paid = sum(margin.mean(u) for margin, u in zip(margins, potentials, strict=True))
        _check_level(g, potentials, margins, proof.level, is_shared, tick)
    return paid + Fraction(proof.level)


def _check_level(
    g: Integrand,
    potentials: list[Potential],
    margins: Sequence[Margin],
    level: float,
    in_order: bool,
    tick: Tick,
) -> None:
    """Raise unless no point's excess passes the level; `in_order`, no sorted point's."""
    first, last = np.array([margin.ends for margin in margins]).T[:, :, None]
    waiting, count, above = np.array([first, last]), 0, list[Array]()
    while waiting.size:
        waiting, (low, high) = np.split(waiting, [-min(_AT_ONCE, _CORNERS_AT_ONCE >> g.d)], axis=2)
        if (count := count + low.shape[1]) > MAX_BOXES:
            raise LimitError(f"the proof is past the limit of {MAX_BOXES:,} boxes")

        excess, losses, corners = _greatest_excess(g, potentials, low, high, level, tick)
        if corners.size or above:  # the proof has failed, and a solver can learn from more points
            above.append(corners)
        if len(above) == _LAST_LOOKS:
            break
        # Any axis would be sound. This one loses most; or at a jump, it is the longest.
        lengths = (high - low) / np.where(last > first, last - first, 1)
        axes = np.where(np.isfinite(losses).all(axis=0), losses, lengths).argmax(axis=0)
        is_open = ~(excess <= level)
        low, high = _halves(margins, low[:, is_open], high[:, is_open], axes[is_open])

        if in_order:  # a sorted point lies above the earlier lower ends, and below the later upper
            low, high = np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]
        has_points = (low <= high).all(axis=0)
        waiting = np.dstack([waiting, np.array([low, high])[:, :, has_points]])
    if above:
        raise _exceeded(np.hstack(above))


def _greatest_excess(
    g: Integrand, potentials: list[Potential], low: Array, high: Array, level: float, tick: Tick
) -> tuple[Array, Array, Array]:
    """At least each box's greatest excess; each axis's part in it; and corners past the level."""
    d, box = g.d, list(map(Interval, low, high))
    cells = g.cells(box, [Interval.point(side.width) for side in box], tick)
    chords, sags = zip(*map(Potential.chords, potentials, low, high), strict=True)

    def along(i: int, ends: Array) -> Interval:
        """A table of corners has two places on each of its first d axes."""
        return Interval.point(ends.reshape(*(2 if k == i else 1 for k in range(d)), -1))

    values = g.enclosure([along(i, np.array([low[i], high[i]])) for i in range(d)], tick)
    paid = sum((along(i, chord) for i, chord in enumerate(chords)), ZERO)
    corners = upward(values - paid).reshape(2**d, -1)
    is_high = np.array(np.unravel_index(corners.argmax(axis=0), (2,) * d), bool)
    above = np.where(is_high, high, low)[:, corners.max(axis=0) > level]

    by_corners = Interval.point(corners.max(axis=0)) + Interval.point(cells.error)
    least_paid = sum((Interval.point(chord.min(axis=0)) for chord in chords), ZERO)
    by_top = Interval.point(cells.tops) - least_paid
    excess = Interval.point(np.minimum(upward(by_corners), upward(by_top)))
    losses = np.array([error + sag for error, sag in zip(cells.errors, sags, strict=True)])
    return upward(sum(map(Interval.point, sags), excess)), losses, above


def _halves(margins: Sequence[Margin], low: Array, high: Array, axes: Array) -> tuple[Array, Array]:
    """Each box as two, which hold all its points. One may be empty, with low > high."""
    first_high, second_low = high.copy(), low.copy()
    for i, margin in enumerate(margins):
        chosen = axes == i
        below, above = margin.beside((low[i, chosen] + high[i, chosen]) / 2)
        first_high[i, chosen], second_low[i, chosen] = below, above
    if (is_stuck := (first_high >= high).all(axis=0) | (second_low <= low).all(axis=0)).any():
        raise _exceeded(low[:, is_stuck])
    return np.hstack([low, second_low]), np.hstack([first_high, high])


def _exceeded(points: Array) -> Exceeded:
    place = ", ".join(f"{x:.6g}" for x in points[:, 0])
    return Exceeded(f"the excess may pass the level at x = ({place})", points)
