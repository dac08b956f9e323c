"""Side conditions: what is known of a rival's unplaced columns, beyond their items."""

from dataclasses import dataclass, replace

import numpy as np

from shufflesearch.certificates.checker.weights import PerColumn, Weights
from shufflesearch.certificates.proofs import Count
from shufflesearch.exact.arrays import Array


@dataclass(frozen=True)
class Condition:
    """Σ g(x) ≥ least, over the unplaced columns."""

    g: PerColumn
    least: int

    def after_placing(self, place: int) -> "Condition":
        return replace(self, least=self.least - int(self.g.of(np.array([place]))[0]))


def counted(count: Count, weights: Weights, live: Array) -> tuple[Condition, Condition]:
    """That at most so many columns have this weight; and that more have."""
    has_weight = (weights.of(live) == count.weight).astype(np.int8)
    few = Condition(PerColumn(live, -has_weight), -count.most)
    many = Condition(PerColumn(live, has_weight), count.most + 1)
    return few, many
