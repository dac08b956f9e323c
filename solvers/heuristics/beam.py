"""Beam search on the reduced costs of a list of columns.

A *state* is what some placed columns leave to cover. Each layer adds to a state a column that
starts with its least uncovered item. The states of least total reduced cost go on, each once.

The states that still need an item are a row of bits, so one AND tests a column against 64 states.
"""

from itertools import pairwise

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing

_FIRST_WIDTH = 256  # fewer states take no less time
_MOST_BYTES = 2**27  # of the states' needs and their history; the peak is a few times as much
_WORDS_AT_ONCE = 2**17  # these stay in the cache


class Beam:
    """Each call is one search, twice as wide as the one before."""

    def __init__(self, listed: ColumnList, root: Pricing) -> None:
        self.listed, self.root, self.search = listed, root, listed.search
        self.items, self.width = listed.items, _FIRST_WIDTH
        # Every partition covers all items of this row, and its entry in a multiset is the least.
        items = self.items
        row = int(items.sides.argmin()) if items.kind == "entries" else int(items.kind == "pinned")
        length = items.count if items.kind == "entries" else listed.search.problem.n
        self.lead_row, self.leads = row, items.starts[row] + np.arange(length)
        self.codes = self.search.random.integers(2**63, size=len(items), dtype=np.uint64)

    def __call__(self) -> None:
        if self.width * (len(self.items) + 8 * self.items.count) > _MOST_BYTES:
            self.search.beam = None
            return
        listed, holds = self.listed, self.listed.incidence.holds
        self.search.tick(len(self.root.reduced))
        live = self.root.within(listed.cutoff)
        self.search.tick(len(live) * len(live).bit_length())
        # Ties are broken at random, anew in each search.
        self.costs = listed.costs.ties(self.root.reduced[live]) + self.search.random.random(
            len(live)
        )
        order = np.lexsort((self.costs, holds[self.lead_row, live]))
        self.live, self.costs = live[order], self.costs[order]
        self.holds = holds[:, self.live]
        self.starts = self.holds[self.lead_row].searchsorted([*self.leads, len(self.items)])
        if (chosen := self._run()) is not None:
            listed.offer(self.live[chosen])
        self.width *= 2

    def _run(self) -> Array | None:
        """The places of the columns of the best partition that is reached, if any is."""
        need = self.items.need.astype(np.min_scalar_type(self.items.need.max()))[:, None]
        spent, keys, history = np.zeros(1), np.zeros(1, np.uint64), []
        paid = np.zeros(1, np.int64)  # reduced costs leave out what spare items waste
        for _ in range(self.items.count):
            parents, columns = self._extensions(need, spent)
            if not len(parents):
                return None
            self.search.tick(len(parents) * (len(self.items) / 4 + 2 * len(parents).bit_length()))
            # The columns come cheapest first, so of equal states the cheapest is kept.
            keys = keys[parents] + self.codes[self.holds[:, columns]].sum(axis=0)
            first = np.sort(np.unique(keys, return_index=True)[1])
            parents, columns, keys = parents[first], columns[first], keys[first]
            need, spent = need.take(parents, axis=1), spent[parents] + self.costs[columns]
            paid = paid[parents] + self.listed.costs.each[self.live[columns]]
            for items in self.holds[:, columns]:
                need[items, np.arange(len(parents))] -= 1
            history.append((parents.astype(np.int32), columns.astype(np.int32)))
        state, chosen = paid.argmin(), []
        for parents, columns in reversed(history):
            chosen.append(columns[state])
            state = parents[state]
        return np.array(chosen)

    def _extensions(self, need: Array, spent: Array) -> tuple[Array, Array]:
        """The cheapest pairs of a state and a column that fits it, in rising order of cost."""
        listed = self.listed
        # Past this, no shuffle is of interest. Each column's tie was broken by less than 1.
        limit = float(
            listed.costs.ties(np.array(listed.cutoff - self.root.bound)) + self.items.count
        )
        found, totals = np.empty((2, 0), np.int64), np.empty(0)
        for lead, states in self._by_lead(need):
            own, costs = need[:, states], spent[states]
            self.search.tick(own.size / 4)
            bits = _bits(own, len(self.holds))
            start, end, size = self.starts[lead], self.starts[lead + 1], 1
            while start < end and (count := costs.searchsorted(limit - self.costs[start])):
                words = -(-count // 64)
                stop = min(start + size, start + max(1, _WORDS_AT_ONCE // words), end)
                state, column = self._fitting(bits[:, :, :words], self.holds[:, start:stop])
                total = costs[state] + self.costs[start + column]
                kept = total < limit
                found = np.hstack([found, [states[state[kept]], start + column[kept]]])
                totals = np.concatenate([totals, total[kept]])
                if len(totals) > 1.5 * self.width:
                    limit = np.partition(totals, self.width)[self.width]
                    found, totals = found[:, totals < limit], totals[totals < limit]
                start, size = stop, 2 * size
        parents, columns = found[:, totals.argsort()[: self.width]]
        return parents, columns

    def _by_lead(self, need: Array) -> list[tuple[int, Array]]:
        """The states, by the least item that they need among the leads."""
        groups, left = [], np.arange(need.shape[1])
        for lead in np.flatnonzero(need[self.leads].any(axis=1)):
            is_needed = need[self.leads[lead], left] > 0
            groups.append((int(lead), left[is_needed]))
            if not len(left := left[~is_needed]):
                break
        return [(lead, states) for lead, states in groups if len(states)]

    def _fitting(self, bits: Array, holds: Array) -> tuple[Array, Array]:
        """All pairs of a state and one of these columns that it has room for."""
        fits, repeats = bits[0, holds[0]], np.zeros(holds.shape[1], np.int64)
        for before, items in pairwise(holds):
            repeats = np.where(items == before, repeats + 1, 0)  # equal items are neighbours
            fits &= bits[repeats, items]
        words = np.flatnonzero(fits)
        places = np.flatnonzero(np.unpackbits(fits.ravel()[words].view(np.uint8)).view(bool))
        self.search.tick(fits.size * len(holds) / 4 + 4 * len(words) + 6 * len(places))
        column, word = np.divmod(words[places >> 6], fits.shape[1])
        return 64 * word + (places & 63), column


def _bits(need: Array, most: int) -> Array:
    """bits[k, item] has a bit for each state that needs the item more than k times."""
    planes = np.zeros((most, len(need), -(-need.shape[1] // 64) * 8), np.uint8)
    for k in range(min(most, need.max())):
        packed = np.packbits(need > k, axis=1)
        planes[k, :, : packed.shape[1]] = packed
    return planes.view(np.uint64)
