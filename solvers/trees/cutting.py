"""When congruences are worth their time: in rounds at the root, and now and then below it."""

from dataclasses import replace
from math import isqrt

import numpy as np

from shufflesearch.certificates.proofs import Congruences
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.conditions import Condition, Remainder
from shufflesearch.solvers.columns.costs import MAX_TOTAL
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.columns.relaxation import Cover, Pricing, Relaxation, by_slack, root_node
from shufflesearch.solvers.congruences import separation
from shufflesearch.solvers.congruences.lattices import Character
from shufflesearch.solvers.congruences.separation import Separation

_FINE_UNIT = 2**30  # whole multipliers of a π near 2^18 then still resolve a step
_RESOLUTION = 2**12  # rounding a multiplier may move a slack by this part of the gap that matters
_LARGEST_MODULUS = 2000
_ROOT_CUTS, _NODE_CUTS = 20, 8  # in a round; more slow the LP by more than they save in rounds
_MOST_ROUNDS, _STALE_ROUNDS = 30, 3
_LEAST_GAIN = 0.02  # of the gap, in a round that is not stale
_COLUMNS_AN_ITEM = 12


def justification(conditions: list[Condition]) -> Congruences:
    return Congruences(tuple(g.congruence for g, _ in conditions if isinstance(g, Remainder)))


def can_cut(listed: ColumnList) -> bool:
    if len(listed.items.spare):
        return False
    return listed.costs.base is None and len(listed.items) <= separation.MOST_ITEMS


def is_fractional(pricing: Pricing) -> bool:
    return bool(np.abs(pricing.amounts - np.rint(pricing.amounts)).max(initial=0) > TOLERANCE)


def _most_modulus(listed: ColumnList, gap: int) -> int:
    """Gomory's π is at most m²/4."""
    return min(max(2, 2 * isqrt(max(listed.costs.unit, gap) // _RESOLUTION)), _LARGEST_MODULUS)


def cut_root(
    listed: ColumnList, root: Pricing, kept: list[Character], in_use: Array
) -> tuple[ColumnList, Pricing] | None:
    """The list on a finer scale and under the congruences that raise its bound, if any do."""
    room = MAX_TOTAL // listed.items.count // max(1, int(listed.costs.each.max()))
    factor = (
        1
        if listed.costs.rounded or listed.conditions
        else max(1, min(room, _FINE_UNIT // listed.costs.unit))
    )
    if factor > 1:
        listed = listed.finer(factor)
        root = replace(
            root, prices=factor * root.prices, bound=factor * root.bound, slack=factor * root.slack
        )
    cap, items = min(listed.cap, MAX_TOTAL), len(listed.items)
    if cap < root.bound:
        return None
    cheap = by_slack(listed, root, cap, _COLUMNS_AN_ITEM * items)
    size = max(listed.costs.unit, min(cap - root.bound, int(root.slack[cheap].max())))
    relaxation = Relaxation(listed, root.prices, size, elastic=True)
    relaxation.add(cheap)
    cover = Cover(np.arange(len(listed.incidence)), listed.items, listed.conditions)
    pricing, stale = relaxation.solve(cover, cap), 0
    for _ in range(_MOST_ROUNDS):
        listed.search.tick("seeking congruences")
        if pricing.bound > cap or stale == _STALE_ROUNDS or not is_fractional(pricing):
            break
        more = Separation(listed, cover, pricing, in_use, _most_modulus(listed, size)).cuts(
            kept, _ROOT_CUTS, thoroughly=True
        )
        if not more:
            break
        cover = replace(cover, conditions=(*cover.conditions, *more))
        before, pricing = pricing.bound, relaxation.solve(cover, cap)
        if pricing.bound - before < _LEAST_GAIN * min(size, cap - before):
            stale += 1
        else:
            stale = 0
            cover, pricing = _without_idle(cover, pricing, len(listed.conditions))
    cover, pricing = _without_idle(cover, pricing, len(listed.conditions))
    if pricing.bound - root.bound < _LEAST_GAIN * min(size, cap - root.bound + 1):
        return None
    new = list(cover.conditions[len(listed.conditions) :])
    listed = listed.under(new, justification(new)) if new else listed
    listed.prove(pricing.bound - 1, [root_node(listed, pricing)])
    return listed, pricing


def _without_idle(cover: Cover, pricing: Pricing, old: int) -> tuple[Cover, Pricing]:
    """Less the conditions, after the old ones, that have no multiplier."""
    kept = [k for k, multiplier in enumerate(pricing.multipliers) if k < old or multiplier]
    return (
        replace(cover, conditions=tuple(cover.conditions[k] for k in kept)),
        replace(pricing, multipliers=tuple(pricing.multipliers[k] for k in kept)),
    )


class Cutter:
    """Below the root. Each try is paid for by nodes, and one that gains pays for more tries."""

    PRICE, PRIZE = 12, 36
    NODE_GAIN = 0.2  # of the gap, which a branching seldom gains on both sides

    def __init__(self, kept: list[Character]) -> None:
        self.kept, self.credit = kept, 0

    def cuts(
        self, relaxation: Relaxation, cover: Cover, pricing: Pricing, cap: int, in_use: Array
    ) -> list[Condition]:
        """Those that close a good part of the gap to the cap; mostly none."""
        self.credit += 1
        if self.credit < self.PRICE or not is_fractional(pricing):
            return []
        self.credit -= self.PRICE
        listed, gap = relaxation.listed, cap - pricing.bound
        more = Separation(listed, cover, pricing, in_use, _most_modulus(listed, gap)).cuts(
            self.kept, _NODE_CUTS, thoroughly=False
        )
        if not more:
            return []
        tried = replace(cover, conditions=(*cover.conditions, *more))
        better = relaxation.solve(tried, cap)
        if better.bound - pricing.bound <= self.NODE_GAIN * gap:
            return []
        self.credit += self.PRIZE
        tried, _ = _without_idle(tried, better, len(cover.conditions))
        return list(tried.conditions[len(cover.conditions) :])
