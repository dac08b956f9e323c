"""A part that reads one or two entries, evaluated once for each value or pair of values."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.expressions.evaluation import Value, calculate
from shufflesearch.expressions.syntax import FOLDS, Term

_LARGEST = 2**18  # entries of a table; a larger one would no longer be read from the cache
_WORTH = 2  # a table is made once it would have served so many times its size

Entries = Callable[[int, Array], Rationals]
"""What x_(i+1) is at some indices."""


def list_ends(name: str, d: int) -> tuple[Array, Array]:
    """The two entries that each distance of "pairs" or "steps" lies between."""
    if name == "steps":
        return np.arange(d - 1), np.arange(1, d)
    first, second = np.triu_indices(d, 1)
    return first, second


@lru_cache(maxsize=4096)
def _names(term: Term) -> frozenset[str] | None:
    """The entries and lists that it reads; None if it folds a list."""
    if term.kind == "name":
        return frozenset({term.name} - {"N", "d"})
    if term.kind in (*FOLDS, "sorted") and len(term.parts) == 1 and term.parts[0].over:
        return None
    names = [_names(part) for part in term.parts]
    return None if None in names else frozenset().union(*filter(None, names))


class Tables:
    """Lists are tabulated only if all entries take the same values, as `alike` says."""

    def __init__(self, d: int, n: int, entries: Entries, alike: bool) -> None:
        self.d, self.n, self.entries, self.alike = d, n, entries, alike
        self._asked: dict[Term, int] = {}
        self._made: dict[Term, Value | None] = {}

    def values(self, term: Term, columns: Array) -> Value | None:
        """The term in these columns, as `calculate` would give it; None if it has no table."""
        names = sorted(_names(term) or ())
        if term.over and names == [term.over] and self.alike:
            rows = [np.arange(self.d)] if term.over == "x" else list(list_ends(term.over, self.d))
        elif not term.over and len(names) in (1, 2):
            rows = [np.array([int(name[1:]) - 1]) for name in names]
        else:
            return None
        size = self.n ** len(rows)
        self._asked[term] = self._asked.get(term, 0) + len(rows[0]) * columns.shape[1]
        if size > _LARGEST or self._asked[term] < _WORTH * size:
            return None
        if term not in self._made:
            self._made[term] = self._table(term, names, len(rows))
        if (table := self._made[term]) is None:
            return None
        places = columns[rows[0]].astype(np.int64)
        if len(rows) == 2:
            places = places * self.n + columns[rows[1]]
        return table.take(places.ravel())

    def _table(self, term: Term, names: list[str], count: int) -> Value | None:
        """None where some pair raises an error, which the columns in hand may never meet."""
        indices = np.indices((self.n,) * count).reshape(count, -1)
        known = {"N": Rationals.of([self.n]), "d": Rationals.of([self.d])}
        if term.over:
            ends = [self.entries(0, index) for index in indices]
            known[term.over] = ends[0] if term.over == "x" else abs(ends[0] - ends[1])
        else:
            for name, index in zip(names, indices, strict=True):
                known[name] = self.entries(int(name[1:]) - 1, index)
        try:
            return calculate(_as_single(term), lambda name: Value(known[name]), indices.shape[1])
        except InputError:
            return None


def _as_single(term: Term) -> Term:
    """With its list as one more entry."""
    return replace(term, parts=tuple(map(_as_single, term.parts)), over="")
