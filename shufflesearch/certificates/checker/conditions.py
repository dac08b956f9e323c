"""Side conditions: what is known of a rival's unplaced columns, beyond their items.

Lemma 11. Give each item a number mod m, let s(x) be their sum over column x, and r the sum of all
that are needed. If π on Z_m has π(0) = 0 and π(a + b) ≤ π(a) + π(b), then the unplaced columns
have Σ π(s(x)) ≥ π(r), because their s(x) add up to r.
"""

from dataclasses import dataclass, replace

import numpy as np

from shufflesearch.certificates.checker.weights import PerColumn, Weights
from shufflesearch.certificates.proofs import Box, Congruence, Count, Rejected
from shufflesearch.exact.arrays import Array, plus


@dataclass(frozen=True)
class Condition:
    """Σ g(x) ≥ least, over the unplaced columns."""

    g: PerColumn
    least: int

    def after_placing(self, place: int) -> "Condition":
        return replace(self, least=self.least - int(self.g.of(np.array([place]))[0]))


def counted(count: Count, weights: Weights, live: Array, columns: Array) -> list[Condition]:
    """That at most so many columns are of the kind; and that more are. `columns` are the live."""
    if isinstance(count.kind, Box):
        is_of_kind = ((count.kind.lows <= columns.T) & (count.kind.highs >= columns.T)).all(axis=1)
    else:
        is_of_kind = weights.of(live) == count.kind
    g = np.array(is_of_kind, np.int8)
    few = Condition(PerColumn(live, -g), -count.most)
    many = Condition(PerColumn(live, g), count.most + 1)
    return [few, many]


def congruent(congruence: Congruence, need: Array, live: Array, held: Array) -> Condition:
    """The condition of Lemma 11. `held` has the items of the live columns."""
    m, r = congruence.modulus, congruence.residue
    if (need.astype(object) * congruence.numbers).sum() % m != r:
        raise Rejected("the items that are needed do not total the congruence's residue")
    sums = congruence.numbers[held].sum(axis=0) % m
    if congruence.pi is None:
        # Gomory's π rises in a line from 0 to r, and falls in a line back to 0 at m.
        return Condition(PerColumn(live, np.minimum(sums * (m - r), (m - sums) * r)), r * (m - r))
    pi, every = congruence.pi, np.arange(m)
    if pi[0] != 0 or (pi[(every[:, None] + every) % m] > plus(pi[:, None], pi)).any():
        raise Rejected("a congruence's π must be subadditive, and 0 at 0")
    return Condition(PerColumn(live, pi[sums]), int(pi[r]))
