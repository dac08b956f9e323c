"""Finding congruences (Lemma 11) that the LP's solution breaks.

The columns that the LP uses, and some more of little slack, span a lattice. If the need lies
outside it, some numbers mod m vanish on all those columns but not on the need. They are columns of
the inverse of the lattice's Hermite form.
"""

from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

import numpy as np

from shufflesearch.certificates.proofs import Congruence
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.columns.conditions import Condition, Remainder
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Cover, Pricing

MOST_ITEMS = 300
"""With more, a Hermite form takes seconds."""

_MORE_COLUMNS_AN_ITEM = (0, 0.25, 1, 4)  # the more columns, the smaller the moduli that are left
_JUDGED_COLUMNS_AN_ITEM = 30  # of least slack; a cut is good if it asks little of these
_MULTIPLES = 24  # of each row of numbers, which cut differently under Gomory's π
_SHORTEST_PATHS = 200  # the greatest modulus for which those are tabulated too
_LEVELS = 256  # of slack in such a table, between none and the dearest step that may matter
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # the factors that a huge modulus may keep
_SURE_SHARE = 4  # one cut in so many is chosen by its sure gain, which ties make 0


class _Cut(NamedTuple):
    g: Remainder
    ease: float  # with which columns of little slack can meet it
    gain: float  # of the bound, even at the same prices


def cuts(
    listed: ColumnList, cover: Cover, pricing: Pricing, most_modulus: int, count: int
) -> list[Condition]:
    """Up to so many conditions, the most promising first. `pricing` is that of the cover."""
    random, items = listed.search.random, len(cover.items)
    rank = listed.costs.ties(pricing.slack) + random.random(len(pricing.slack))
    judged = min(len(rank), _JUDGED_COLUMNS_AN_ITEM * items)
    cheapest = np.argpartition(rank, judged - 1)[:judged]
    cheapest = cheapest[rank[cheapest].argsort()]
    held = listed.incidence.holds[:, cover.live[cheapest]]
    used = listed.incidence.holds[:, pricing.used]
    # A column counts for less the further down the order it stands.
    importance = 1 / (1 + np.arange(judged) / items) ** 2
    slack = pricing.slack[cheapest]
    found: dict[bytes, _Cut] = {}
    for m, numbers in _characters(used, held, cover.items.need, most_modulus):
        listed.search.clock.tick()
        for g in _variants(listed, cover, pricing, m, numbers):
            asked = g.pi(g.congruence.numbers[held].sum(axis=0) % m) / g.size
            gain = (slack[asked > 0] / asked[asked > 0]).min(initial=np.inf)
            found[asked.astype(np.float32).tobytes()] = _Cut(g, float(asked @ importance), gain)
    surest = sorted(found.values(), key=lambda cut: -cut.gain)[: count // _SURE_SHARE]
    others = sorted((cut for cut in found.values() if cut not in surest), key=lambda cut: cut.ease)
    return [Condition(cut.g, cut.g.size) for cut in [*surest, *others][:count]]


def _characters(used: Array, cheap: Array, need: Array, most: int) -> Iterator[tuple[int, Array]]:
    """Moduli up to `most`, with numbers that vanish on the used columns but not on the need."""
    from flint import fmpz_mat

    basis, taken, seen = _counts(used, len(need)), 0, set[tuple[int, bytes]]()
    for share in _MORE_COLUMNS_AN_ITEM:
        more, taken = cheap[:, taken : int(share * len(need))], int(share * len(need))
        form = fmpz_mat(basis + _counts(more, len(need))).hnf().tolist()
        basis = [row for row in form if any(row)]
        found = False
        for denominator, numerators in _inverse_columns(basis):
            residue = sum(map(int.__mul__, numerators, need.tolist())) % denominator
            found = found or residue != 0
            for m in _moduli(denominator, residue, most):
                numbers = np.array([each % m for each in numerators], np.int64)
                if (m, numbers.tobytes()) not in seen:
                    seen.add((m, numbers.tobytes()))
                    yield m, numbers
        if not found:
            return


def _counts(held: Array, items: int) -> list[list[int]]:
    """For each column, how often it holds each item."""
    counts = np.zeros((held.shape[1], items), np.int64)
    np.add.at(counts, (np.arange(held.shape[1]), held), 1)
    return counts.tolist()


def _inverse_columns(basis: list[list[int]]) -> Iterator[tuple[int, list[int]]]:
    """Those of a Hermite form on its pivots that are not whole, each over its denominator."""
    from flint import fmpz_mat

    pivots = [next(k for k, entry in enumerate(row) if entry) for row in basis]
    broken = [k for k, pivot in enumerate(pivots) if basis[k][pivot] > 1]
    if not broken:
        return
    square = fmpz_mat([[row[k] for k in pivots] for row in basis])
    units = fmpz_mat([[int(i == k) for k in broken] for i in range(len(basis))])
    top, bottom = square.solve(units).numer_denom()
    for column in top.transpose().tolist():
        shared = gcd(int(bottom), *map(int, column))
        numerators = [0] * len(basis[0])
        for pivot, entry in zip(pivots, column, strict=True):
            numerators[pivot] = int(entry) // shared
        yield int(bottom) // shared, numerators


def _moduli(denominator: int, residue: int, most: int) -> list[int]:
    """The denominator, or else its small prime powers, as far as they do not divide the residue."""
    candidates = [denominator]
    if denominator > most:
        candidates = [gcd(denominator, p ** int(np.log(most) / np.log(p))) for p in _PRIMES]
    return [m for m in candidates if residue % m]


def _variants(
    listed: ColumnList, cover: Cover, pricing: Pricing, m: int, numbers: Array
) -> Iterator[Remainder]:
    """Multiples of the numbers under Gomory's π; and for a small modulus, shortest paths."""
    r = int(cover.items.need @ numbers % m)
    factors = np.arange(1, m // 2 + 1)
    if len(factors) > _MULTIPLES:
        factors = listed.search.random.choice(factors, _MULTIPLES, replace=False)
    for factor in factors.tolist():
        if factor * r % m:
            yield Remainder(Congruence(m, factor * numbers % m, factor * r % m))
    if 2 < m <= _SHORTEST_PATHS:
        sums = np.asarray(sum(numbers[items[cover.live]] for items in listed.incidence.holds)) % m
        if (pi := _shortest_paths(m, r, sums, pricing.slack)) is not None:
            yield Remainder(Congruence(m, numbers, r, pi))


def _shortest_paths(m: int, r: int, sums: Array, slack: Array) -> Array | None:
    """The least slack with which columns add up to each residue; None if r is reached for free."""
    steps = np.full(m, np.inf)
    np.minimum.at(steps, sums, slack)
    lengths = _closed(steps)
    if not lengths[r] > 0:
        return None
    # Where r cannot be reached at all, any step that leaves the subgroup may count in full.
    unit = lengths[r] / _LEVELS if lengths[r] < np.inf else np.inf
    with np.errstate(invalid="ignore"):
        levels = np.fmin(np.floor(steps / unit), _LEVELS)
    pi = _closed(levels).astype(np.int64)
    return pi if pi[r] else None


def _closed(steps: Array) -> Array:
    """The greatest subadditive function below this one, by doubling the number of steps."""
    m = len(steps)
    lengths, before = steps.copy(), (np.arange(m)[:, None] - np.arange(m)) % m
    lengths[0] = 0
    for _ in range(m.bit_length()):
        lengths = (lengths[before] + lengths).min(axis=1)
    return lengths
