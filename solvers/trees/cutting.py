"""Rounds of congruences at the root of a tree, as long as they raise its bound."""

from dataclasses import replace
from math import isqrt

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.costs import MAX_TOTAL
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.master import TOLERANCE
from shufflesearch.solvers.columns.relaxation import (
    FIRST_COLUMNS_AN_ITEM,
    Partition,
    Pricing,
    Relaxation,
    by_reduced_cost,
    root_node,
)
from shufflesearch.solvers.congruences import separation
from shufflesearch.solvers.congruences.separation import Separation

_FINE_UNIT = 2**30  # whole multipliers of a π near 2^18 then still resolve a step
_RESOLUTION = 2**12  # rounding a multiplier may move a reduced cost by this part of the gap
_CUTS = 20  # in a round; more slow the LP by more than they save in rounds
_STALE_ROUNDS = 3
_LEAST_GAIN = 0.02  # of the gap, in a round that is not stale


def can_cut(listed: ColumnList) -> bool:
    """Rounded costs may have to be refined, which forgets all congruences."""
    if len(listed.items.spare) or listed.costs.rounded:
        return False
    return listed.costs.base is None and len(listed.items) <= separation.MOST_ITEMS


def is_fractional(pricing: Pricing) -> bool:
    return bool(np.abs(pricing.amounts - np.rint(pricing.amounts)).max(initial=0) > TOLERANCE)


def _most_modulus(listed: ColumnList, gap: int) -> int:
    """Gomory's π is at most m²/4."""
    return max(2, 2 * isqrt(min(max(listed.costs.unit, gap), _FINE_UNIT) // _RESOLUTION))


def cut_root(listed: ColumnList, root: Pricing, in_use: Array) -> tuple[ColumnList, Pricing] | None:
    """The list on a finer scale and under the congruences that raise its bound, if any do."""
    room = MAX_TOTAL // listed.items.count // max(1, int(listed.costs.each.max()))
    if (factor := min(room, _FINE_UNIT // listed.costs.unit)) > 1:
        listed = listed.finer(factor)
        root = replace(
            root,
            duals=factor * root.duals,
            bound=factor * root.bound,
            reduced=factor * root.reduced,
        )
    cutoff, items = min(listed.cutoff, MAX_TOTAL), len(listed.items)
    if cutoff < root.bound:
        return None
    cheap = by_reduced_cost(listed, root, cutoff, FIRST_COLUMNS_AN_ITEM * items)
    size = max(listed.costs.unit, min(cutoff - root.bound, int(root.reduced[cheap].max())))
    relaxation = Relaxation(listed, root.duals, size, elastic=True)
    relaxation.add(cheap)
    partition = Partition(np.arange(len(listed.incidence)), listed.items)
    pricing, stale = relaxation.solve(partition, cutoff), 0
    kept = separation.of_the_problem(listed, in_use)
    while pricing.bound <= cutoff and stale < _STALE_ROUNDS and is_fractional(pricing):
        separator = Separation(listed, partition, pricing, in_use, _most_modulus(listed, size))
        if not (more := separator.cuts(kept, _CUTS)):
            break
        partition = replace(partition, conditions=(*partition.conditions, *more))
        before, pricing = pricing.bound, relaxation.solve(partition, cutoff)
        if pricing.bound - before < _LEAST_GAIN * min(size, cutoff - before):
            stale += 1
        else:
            stale = 0
            partition, pricing = _without_idle(partition, pricing)
    partition, pricing = _without_idle(partition, pricing)
    if pricing.bound - root.bound < _LEAST_GAIN * min(size, cutoff - root.bound + 1):
        return None
    listed = listed.under(partition.conditions) if partition.conditions else listed
    listed.prove(pricing.bound - 1, [root_node(listed, pricing)])
    return listed, pricing


def _without_idle(partition: Partition, pricing: Pricing) -> tuple[Partition, Pricing]:
    """Less the conditions that have no multiplier."""
    kept = [k for k, multiplier in enumerate(pricing.multipliers) if multiplier]
    return (
        replace(partition, conditions=tuple(partition.conditions[k] for k in kept)),
        replace(pricing, multipliers=tuple(pricing.multipliers[k] for k in kept)),
    )
