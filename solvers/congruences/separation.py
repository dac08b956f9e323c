"""Choosing congruences that the LP's solution breaks, and that its cheap columns cannot mend.

Numbers come from two sources. Those that vanish on the columns in use are found anew each time.
Those that express an arithmetic of the problem itself, as in Euler's case, are kept and used again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from shufflesearch.certificates.proofs import Congruence
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.conditions import Condition, Remainder
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import FIRST_COLUMNS_AN_ITEM, Partition, Pricing
from shufflesearch.solvers.congruences import subadditive
from shufflesearch.solvers.congruences.lattices import Character, characters, counts, hermite_form

MOST_ITEMS = 200
"""With more, a Hermite form takes seconds."""

_MORE_COLUMNS_AN_ITEM = (0, 0.25, 1, 4)  # the more columns, the smaller the moduli that are left
_SMALL_MODULUS = 200  # up to which numbers are kept, π is tabulated, and multiples are tried
_MOST_KEPT = 8  # rows of numbers, and multiples of each
_LEAST_BREACH = 0.01  # of a condition; less would hardly move the LP


def of_the_problem(listed: ColumnList, in_use: Array) -> list[Character]:
    """Numbers that vanish on the best columns; and such that any column's cost shows their sum."""
    costs, items, random = listed.costs, len(listed.items), listed.search.random
    sample = min(len(costs.each), int(_MORE_COLUMNS_AN_ITEM[-1] * items))
    best = _least(costs.ties(costs.each) + _tie_breaks(listed, in_use), sample)
    lattices = [counts(listed.incidence.holds[:, best], items)]
    if not costs.rounded and costs.each.max() <= _SMALL_MODULUS * costs.unit:
        some = random.choice(len(costs.each), sample, replace=False)
        pairs = zip(
            counts(listed.incidence.holds[:, some], items), costs.each[some].tolist(), strict=True
        )
        lattices.append([[*row, cost // costs.unit] for row, cost in pairs])
    found = [each for rows in lattices for each in characters(hermite_form(rows), items)]
    small = [each for each in dict.fromkeys(found) if each.modulus <= _SMALL_MODULUS]
    small = [each for each in small if _varies(listed, each)][:_MOST_KEPT]
    joined = [a.joined(b) for a, b in combinations(small, 2)]
    largest = max((each.modulus for each in small), default=0)
    return (small + [c for c in joined if largest < c.modulus <= _SMALL_MODULUS])[:_MOST_KEPT]


def _varies(listed: ColumnList, character: Character) -> bool:
    """Whether columns differ in their sums, as they do not if all items have one number."""
    numbers = np.array(character.numbers)
    return bool(np.ptp(sum(numbers[items] for items in listed.incidence.holds) % character.modulus))


def _tie_breaks(listed: ColumnList, in_use: Array) -> Array:
    """Numbers below 1, the least for columns that some LP has used.

    The others may be tight and yet of no use to any partition, and one such can hide a congruence.
    """
    return (listed.search.random.random(len(in_use)) + ~in_use) / 2


def _least(keys: Array, count: int) -> Array:
    """The places of so many least keys, in rising order of those."""
    places = np.argpartition(keys, count - 1)[:count]
    return places[keys[places].argsort()]


@dataclass
class Separation:
    """One look at a partition's LP, whose `pricing` has the reduced costs of its live columns."""

    listed: ColumnList
    partition: Partition
    pricing: Pricing
    in_use: Array  # the columns that earlier LPs have used
    most_modulus: int

    def __post_init__(self) -> None:
        listed, pricing, items = self.listed, self.pricing, len(self.partition.items)
        rank = listed.costs.ties(pricing.reduced) + _tie_breaks(
            listed, self.in_use[self.partition.live]
        )
        cheapest = _least(rank, min(len(rank), FIRST_COLUMNS_AN_ITEM * items))
        self.cheap = listed.incidence.holds[:, self.partition.live[cheapest]]
        self.used = listed.incidence.holds[:, pricing.used]
        # A column counts for less the further down the order it stands.
        importance = 1 / (1 + np.arange(len(cheapest)) / items) ** 2
        self.importance = importance / importance.sum()

    def cuts(self, kept: list[Character], count: int) -> list[Condition]:
        """Up to so many conditions. Tables for the `kept` numbers come first."""
        tables = [each for character in kept for each in self._tables(character)]
        others = [
            each
            for character in dict.fromkeys([*kept, *self._fresh()])
            for each in self._gomory(character)
        ]
        chosen: dict[bytes, Remainder] = {}
        for group in (tables, others):
            scored = [(self._merit(g), g) for g in map(Remainder, group)]
            for (merit, key), g in sorted(scored, key=lambda entry: -entry[0][0]):
                if merit > 0 and len(chosen) < count:
                    chosen.setdefault(key, g)
        return [Condition(g, g.size) for g in chosen.values()]

    def _merit(self, g: Remainder) -> tuple[float, bytes]:
        """How far it is broken, against how easily it is met; and what tells it from others."""
        m, numbers = g.congruence.modulus, g.congruence.numbers
        used, cheap = (
            g.pi(numbers[held].sum(axis=0) % m) / g.size for held in (self.used, self.cheap)
        )
        merit = float(self._merits(used, cheap))
        return merit, np.concatenate([used, cheap]).astype(np.float32).tobytes() + bytes([m % 256])

    def _merits(self, used: Array, cheap: Array) -> Array:
        breach = 1 - used @ self.pricing.amounts
        return np.where(breach > _LEAST_BREACH, breach / (cheap @ self.importance + 1e-3), 0)

    def _fresh(self) -> Iterator[Character]:
        need = self.partition.items.need
        form, taken = counts(self.used, len(need)), 0
        for share in _MORE_COLUMNS_AN_ITEM:
            self.listed.search.tick(4 * len(need) ** 3)
            more, taken = self.cheap[:, taken : int(share * len(need))], int(share * len(need))
            form = hermite_form(form + counts(more, len(need)))
            found = [each for each in characters(form, len(need)) if each.residue(need)]
            yield from found
            if not found:
                return

    def _gomory(self, character: Character) -> Iterator[Congruence]:
        """Its best multiples. Past the greatest modulus, their nearest numbers mod that."""
        m, need = character.modulus, self.partition.items.need
        factors = np.arange(1, min(m // 2, _SMALL_MODULUS) + 1)
        turns = np.outer(factors, [number / m for number in character.numbers]) % 1
        r = (turns @ need % 1)[:, None]
        is_broken = np.abs(r[:, 0] - 0.5) < 0.5 - _LEAST_BREACH / 2
        turns, r, factors = turns[is_broken], r[is_broken], factors[is_broken]
        used, cheap = (sum(turns[:, row] for row in held) % 1 for held in (self.used, self.cheap))
        merits = self._merits(*(np.minimum(s / r, (1 - s) / (1 - r)) for s in (used, cheap)))
        modulus = min(m, self.most_modulus)
        for k in np.argsort(-merits)[:_MOST_KEPT]:
            numbers = np.rint(turns[k] * modulus).astype(np.int64) % modulus
            if merits[k] and (residue := int(need @ numbers % modulus)):
                yield Congruence(modulus, numbers, residue)

    def _tables(self, character: Character) -> Iterator[Congruence]:
        m, numbers = character.modulus, np.array(character.numbers)
        if not (r := character.residue(self.partition.items.need)):
            return
        sums = sum(numbers[items[self.partition.live]] for items in self.listed.incidence.holds) % m
        steps = np.full(m, np.inf)
        np.minimum.at(steps, sums, self.pricing.reduced)
        if (pi := subadditive.shortest_paths(r, steps)) is not None:
            yield Congruence(m, numbers, r, pi)
