"""The LP over hat functions: mass on any points, such that each hat has its margin's mean.

Its duals are the heights of potentials that are linear between the knots.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.forms.integrand import Integrand
from shufflesearch.solvers.core.meter import SLOW
from shufflesearch.solvers.margins.moves import moved

_FINEST_STEP = 1e-3  # of the least distance of two knots
_SNAPPING = 0.2  # of the moves; the excess has kinks at the knots, and often its summits


@dataclass(frozen=True)
class Margin:
    """Sorted values of equal weight; or with None, the uniform distribution on [0, 1]."""

    values: Array | None = None

    def first_knots(self, pieces: int) -> Array:
        """A piece of length h loses mass · h², which is least in all for equal Σ gap^(2/3)."""
        if self.values is None:
            return np.arange(pieces + 1) / pieces
        values = np.unique(self.values)
        if len(values) == 1:
            return np.append(values, values + np.abs(values) + 1)
        if len(values) <= pieces + 1:
            return values
        lengths = np.append(0, np.cumsum(np.diff(values) ** (2 / 3)))
        return np.unique(values[lengths.searchsorted(np.linspace(0, lengths[-1], pieces + 1))])

    def refined(self, knots: Array, heights: Array) -> Array:
        """About twice the knots, with most of the new ones where this potential bends most."""
        lengths, means = np.diff(knots), self.means(knots)
        masses = np.minimum(means[:-1], means[1:])
        bends = np.pad(
            np.abs(np.diff(np.diff(heights) / lengths)), 1, "edge" if len(knots) > 2 else "constant"
        )
        losses = masses * lengths * (bends[:-1] + bends[1:])
        # Cut in k parts, a piece loses k² times less. A straight one may hide a bend.
        wishes = np.cbrt(losses / (losses.mean() or 1) + masses / masses.sum())
        halvings = np.maximum(np.rint(np.log2(2 * wishes / wishes.mean())), 0)
        parts = map(np.linspace, knots[:-1], knots[1:], 2 ** halvings.astype(int) + 1)
        return np.union1d(knots, self.nearest(np.concatenate(list(parts))))

    def means(self, knots: Array) -> Array:
        """Of the knots' hat functions."""
        if self.values is None:
            return np.convolve(np.diff(knots), [0.5, 0.5])
        piece, along = _located(self.values, knots)
        masses = np.bincount(piece, 1 - along, len(knots))
        return (masses + np.bincount(piece + 1, along, len(knots))) / len(self.values)

    def nearest(self, x: Array) -> Array:
        if self.values is None:
            return x
        piece, along = _located(x, self.values)
        return self.values[piece + (along > 0.5)]


def _located(x: Array, knots: Array) -> tuple[Array, Array]:
    """The piece that each x lies in, and how far along it."""
    piece = np.clip(knots.searchsorted(x, "right") - 1, 0, len(knots) - 2)
    start, length = knots[piece], knots[piece + 1] - knots[piece]
    return piece, (x - start) / np.where(length > 0, length, 1)


class Points:
    """The family of all points. A symmetric function has one row of knots, and sorted points."""

    def __init__(self, g: Integrand, margins: Sequence[Margin], rows: list[Array]) -> None:
        self.g, self.margins, self.rows, self.entries = g, margins, rows, g.d
        own = margins[: len(rows)]
        self._means = [margin.means(row) for margin, row in zip(own, self.rows, strict=True)]
        self.need = np.concatenate(self._means) / len(own)
        self._cuts = np.cumsum([len(row) for row in self.rows])[:-1]
        copies = g.d // len(own)
        self._knots, self._starts = self.rows * copies, [0, *self._cuts] * copies
        self._ends = np.array([[row[0], row[-1]] for row in self._knots]).T[:, :, None]
        self._finest = _FINEST_STEP * min(np.diff(row).min() / np.ptp(row) for row in self.rows)

    def potentials(self, duals: Array) -> list[Array]:
        return np.split(duals / self.g.d, self._cuts)

    def refined(self, duals: Array) -> "Points":
        rows = map(Margin.refined, self.margins, self.rows, self.potentials(duals))
        return Points(self.g, self.margins, list(rows))

    def duals_like(self, other: "Points", duals: Array) -> Array:
        """Those that make the same potentials as these duals on the other's knots."""
        rows = zip(self.rows, other.rows, other.potentials(duals), strict=True)
        return self.g.d * np.concatenate([np.interp(*each) for each in rows])

    def effort(self, count: int) -> float:
        return self.g.expression.effort(self.g.d, 1, count) / 2 + 12 * self.g.d * (count + SLOW)

    def gains(self, columns: Array) -> Array:
        return self.g.sign * self.g.values(list(columns))

    def shares(self, columns: Array) -> tuple[Array, Array]:
        pieces, alongs = map(np.array, zip(*map(_located, columns, self._knots), strict=True))
        pieces += np.array(self._starts)[:, None]
        return np.vstack([pieces, pieces + 1]), np.vstack([1 - alongs, alongs]) / self.g.d

    def plain(self) -> Array:
        """The knots, coupled in rising order."""
        levels = [means.cumsum() for means in self._means] * (self.g.d // len(self.rows))
        cuts = np.unique([0, *np.concatenate(levels)])
        middles = (cuts[:-1] + cuts[1:]) / 2
        pairs = zip(self._knots, levels, strict=True)
        return np.array([row.take(each.searchsorted(middles), mode="clip") for row, each in pairs])

    def drawn(self, count: int, random: np.random.Generator) -> Array:
        return self._tidied(self._knots_drawn(count, random))

    def _knots_drawn(self, count: int, random: np.random.Generator) -> Array:
        return np.array([row[random.integers(len(row), size=count)] for row in self._knots])

    def moved(self, columns: Array, random: np.random.Generator) -> Array:
        fresh = self._knots_drawn(columns.shape[1], random)
        points = moved(columns, fresh, self._ends, self._finest, random)
        if random.random() < _SNAPPING:
            for x, row in zip(points, self._knots, strict=True):
                x[:] = np.where(random.random(len(x)) < 0.5, Margin(row).nearest(x), x)
        return self._tidied(points)

    def _tidied(self, points: Array) -> Array:
        points = np.array(list(map(Margin.nearest, self.margins, points)))
        return np.sort(points, axis=0) if self.g.symmetric else points
