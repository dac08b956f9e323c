"""Counting optimal shuffles a whole layer at a time.

Each *layer* gives one index of the first shortest side its column. A *state* is the set of items
that are used so far, as bits, with the number of ways to reach it. An item has a bit only between
the first and the last layer that can use it, so a narrow band has few states however long it is.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from shufflesearch.exact.arrays import Array, holding, magnitude
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.sizes import max_columns
from shufflesearch.solvers.trees.enumeration import Candidates

_AT_ONCE = 2**20  # pairs of a state and a column


class TooManyStates(Exception):
    pass


@dataclass(frozen=True)
class States:
    """`bits` has a row for each 64 items. `totals` and `spent` are None where they cannot matter.

    A state's ways have one exact total of gains, and at least the reduced cost `spent`.
    """

    bits: Array
    ways: Array
    totals: Array | None
    spent: Array | None

    def __len__(self) -> int:
        return len(self.ways)

    def take(self, index: Array) -> "States":
        fields = (each if each is None else each[index] for each in (self.totals, self.spent))
        return States(self.bits.take(index, axis=1), self.ways[index], *fields)


def count(candidates: Candidates, tick: Tick) -> int:
    """Raises TooManyStates."""
    candidates = _in_matchings(candidates, tick)
    holds, best = candidates.holds, candidates.best
    layers, parts = _order(candidates, tick)
    slots, lasts = _slots(holds, layers, len(candidates.items))
    words = int(slots.max()) // 64 + 1
    is_needed = np.ones(len(slots), bool)
    is_needed[candidates.items.spare] = False
    in_order, by_last = layers.argsort(kind="stable"), lasts.argsort(kind="stable")
    numbers = np.arange(len(parts) + 1)
    starts, ends = layers[in_order].searchsorted(numbers), lasts[by_last].searchsorted(numbers)
    best = best[layers[best].argsort()]
    spare_gap = candidates.gap - int(candidates.reduced[best].sum())

    product = 1
    for first, end in pairwise([0, *np.flatnonzero(np.diff(parts)) + 1, len(parts)]):
        # The incumbent is optimal in each part, so any other choice there must gain as much.
        own, zero = best[first:end], np.zeros(1, np.int64)
        gap = spare_gap + int(candidates.reduced[own].sum())
        fields = (None, None) if candidates.are_all_optimal else (zero, zero)
        states = States(np.zeros((words, 1), np.uint64), zero + 1, *fields)
        for k in range(first, end):
            columns, leaving = in_order[starts[k] : starts[k + 1]], by_last[ends[k] : ends[k + 1]]
            layer = _Layer(
                _masks(slots[holds[:, columns]], words),
                candidates.gains[columns],
                candidates.reduced[columns],
                _masks(slots[leaving, None], words),
                _masks(slots[leaving[is_needed[leaving]], None], words),
            )
            states = layer.after(states, gap, tick)
        if states.totals is not None:
            states = states.take(np.flatnonzero(states.totals == candidates.gains[own].sum()))
        product *= sum(states.ways.tolist())
    return product


@dataclass(frozen=True)
class _Layer:
    """Its columns; and the bits that are `leaving`, of which those that are `due` must be set."""

    masks: Array
    gains: Array
    reduced: Array
    leaving: Array
    due: Array

    def after(self, states: States, gap: int, tick: Tick) -> States:
        most, width = max_columns() // len(states.bits), max(1, _AT_ONCE // len(states))
        found: list[States] = []
        for start in range(0, len(self.gains), width):
            found.append(self._extended(states, slice(start, start + width), gap, tick))
            if sum(map(len, found)) > 2 * most or start + width >= len(self.gains):
                found = [_merged(found, tick)]
                if len(found[0]) > most:
                    raise TooManyStates
        return found[0]

    def _extended(self, states: States, columns: slice, gap: int, tick: Tick) -> States:
        masks = self.masks[:, columns]
        tick(masks.size * len(states) / 2)
        fits = np.ones((masks.shape[1], len(states)), bool)
        for bits, mask, due in zip(states.bits, masks[:, :, None], self.due, strict=True):
            fits &= bits & (mask | due) == due & ~mask
        if states.spent is not None:
            fits &= states.spent <= gap - self.reduced[columns, None]
        column, state = np.nonzero(fits)
        kept = states.take(state)
        bits = (kept.bits | masks.take(column, axis=1)) & ~self.leaving
        if kept.totals is None or kept.spent is None:
            return States(bits, kept.ways, None, None)
        totals = kept.totals + self.gains[columns][column]
        return States(bits, kept.ways, totals, kept.spent + self.reduced[columns][column])


def _merged(pieces: list[States], tick: Tick) -> States:
    """Each state once. They come in sorted runs, which a stable sort merges quickly."""
    bits = np.hstack([each.bits for each in pieces])
    ways = np.concatenate([each.ways for each in pieces])
    tick(5 * bits.size)
    keys, totals, spent = list(bits), None, None
    if pieces[0].totals is not None:
        totals = np.concatenate([each.totals for each in pieces])
        spent = np.concatenate([each.spent for each in pieces])
        keys.append(np.unique(totals, return_inverse=True)[1] if totals.dtype == object else totals)
    order = np.lexsort(keys) if len(keys) > 1 else keys[0].argsort(kind="stable")
    is_first = np.arange(len(order)) == 0
    for key in keys:
        is_first[1:] |= np.diff(key[order]) != 0
    firsts = np.flatnonzero(is_first)
    size = magnitude(ways) * magnitude(np.diff(firsts, append=len(order)))
    return States(
        bits.take(order[firsts], axis=1),
        np.add.reduceat(holding(size, ways[order]), firsts),
        totals if totals is None else totals[order[firsts]],
        spent if spent is None else np.minimum.reduceat(spent[order], firsts),
    )


def _masks(slots: Array, words: int) -> Array:
    """The bits of each column of slots."""
    masks = np.zeros((words, slots.shape[1]), np.uint64)
    places = slots // 64, np.arange(slots.shape[1])
    np.bitwise_or.at(masks, places, np.uint64(1) << (slots % 64).astype(np.uint64))
    return masks


def _graph(tails: Array, heads: Array, size: int) -> csr_array:
    return csr_array((np.ones(tails.size, bool), (tails.ravel(), heads.ravel())), (size, size))


def _in_matchings(candidates: Candidates, tick: Tick) -> Candidates:
    """Less the columns whose first and i-th item lie in no perfect matching of those two rows.

    Such a pair would lie on a cycle that alternates with the incumbent's pairs.
    """
    while not len(candidates.items.spare):
        holds, best = candidates.holds, candidates.best
        tick(10 * holds.size)
        owner, kept = np.empty(len(candidates.items), np.int64), np.ones(holds.shape[1], bool)
        owner[holds[:, best]] = np.arange(len(best))
        for row in holds[1:]:
            arcs = _graph(owner[holds[0]], owner[row], len(best))
            _, components = connected_components(arcs, connection="strong")
            kept &= components[owner[holds[0]]] == components[owner[row]]
        if kept.all():
            break
        candidates = candidates.only(kept)
    return candidates


def _order(candidates: Candidates, tick: Tick) -> tuple[Array, Array]:
    """Each column's layer, and each layer's part. Next comes what meets the fewest new items."""
    items, holds = candidates.items, candidates.holds.astype(np.int64)
    row = int(items.sides.argmin())
    leads = items.starts[row] + np.arange(items.count)
    meets = _graph(np.broadcast_to(holds[row], holds.shape), holds, len(items))
    parts = connected_components(meets, directed=False)[1][leads].astype(np.int64)
    meets = meets[leads]
    met_by, is_new = meets.T.tocsr(), np.ones(len(items), bool)
    rank = parts * (len(items) + 1) + np.diff(meets.indptr)
    order = np.empty(items.count, np.int64)
    for k in range(items.count):
        tick(items.count / 10)
        order[k] = lead = rank.argmin()
        own = meets.indices[meets.indptr[lead] : meets.indptr[lead + 1]]
        for item in own[is_new[own]]:
            rank[met_by.indices[met_by.indptr[item] : met_by.indptr[item + 1]]] -= 1
        is_new[own], rank[lead] = False, np.iinfo(np.int64).max
    return order.argsort()[holds[row] - leads[0]], parts[order]


def _slots(holds: Array, layers: Array, items: int) -> tuple[Array, Array]:
    """For each item a bit that is its own while it can be used; and its last layer, or −1."""
    firsts, lasts = np.full(items, layers.max() + 1), np.full(items, -1)
    for row in holds:
        np.minimum.at(firsts, row, layers)
        np.maximum.at(lasts, row, layers)
    used = np.flatnonzero(lasts >= 0).tolist()
    events = sorted((2 * t[item] + k, item) for k, t in enumerate([firsts, lasts]) for item in used)
    slots, free, width = np.zeros(items, np.int64), [], 0
    for event, item in events:
        if event % 2:
            free.append(slots[item])
        elif free:
            slots[item] = free.pop()
        else:
            slots[item], width = width, width + 1
    return slots, lasts
