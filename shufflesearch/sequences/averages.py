"""The mean over a sequence's windows, and its star discrepancy, in one pass and bounded memory."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shufflesearch.exact.arrays import Array

MAX_SORTED = 12_000_000
_CELLS = 2**22
_PIECE = 2**15
_CHECKPOINTS = np.unique(np.geomspace(1, 1e12, 480).round().astype(np.int64))


class WindowMean:
    """Of the function `of`, which takes windows of d terms as columns.

    `curve` has (windows so far, their mean) at ever rarer checkpoints.
    """

    def __init__(self, of: Callable[[Array], Array], d: int) -> None:
        self.of, self.d = of, d
        self.windows, self.total = 0, 0.0
        self.curve: list[tuple[int, float]] = []
        self._last_terms = np.empty(0)

    def add(self, terms: Array) -> None:
        joined = np.concatenate([self._last_terms, terms])
        self._last_terms = joined[1 - self.d :]
        if len(joined) < self.d:
            return
        before = self.windows
        sums = self.total + self.of(sliding_window_view(joined, self.d).T).cumsum()
        marks = _CHECKPOINTS[(before < _CHECKPOINTS) & (before + len(sums) >= _CHECKPOINTS)]
        self.curve += zip(marks.tolist(), (sums[marks - before - 1] / marks).tolist(), strict=True)
        self.windows, self.total = before + len(sums), float(sums[-1])


class Discrepancy:
    """Keeps the terms to sort them; past MAX_SORTED, only how many lie in each of many cells."""

    def __init__(self) -> None:
        self.size = 0
        self.kept = np.empty(MAX_SORTED)  # memory is taken only as it is filled
        self.counts: Array | None = None

    def add(self, terms: Array) -> None:
        if self.counts is None and self.size + len(terms) > MAX_SORTED:
            self.counts = np.zeros(_CELLS, np.int64)
            for piece in in_pieces(self.kept[: self.size]):
                self._count(self.counts, piece)
        if self.counts is None:
            self.kept[self.size : self.size + len(terms)] = terms
        else:
            self._count(self.counts, terms)
        self.size += len(terms)

    @staticmethod
    def _count(counts: Array, terms: Array) -> None:
        np.add.at(counts, np.minimum((terms * _CELLS).astype(np.int64), _CELLS - 1), 1)

    def value(self) -> float:
        """D* = 1/(2M) + max |x_(k) − (2k − 1)/(2M)| over the M sorted terms."""
        size = self.size
        if self.counts is not None:
            gaps = self.counts.cumsum() / size - np.arange(1, _CELLS + 1) / _CELLS
            return float(np.abs(gaps).max()) + 1 / _CELLS
        self.kept[:size].sort()
        return 0.5 / size + max(
            float(np.abs(piece - (np.arange(len(piece)) + k * _PIECE + 0.5) / size).max())
            for k, piece in enumerate(in_pieces(self.kept[:size]))
        )


def in_pieces(terms: Array) -> Iterator[Array]:
    return (terms[start : start + _PIECE] for start in range(0, len(terms), _PIECE))
