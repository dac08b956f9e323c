"""A shuffle: d permutations of 1..N."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.model.read import Read
from shufflesearch.model.shuffles import copula
from shufflesearch.model.shuffles.markup import html_board
from shufflesearch.model.sizes import check_board, whole

T = TypeVar("T")

_SHORT_REPR = 60  # entries


class Shuffle:
    """d permutations of 1..N, with the columns sorted so that the first is the identity.

    Parameters:
        permutations: d ≥ 2 lists, or an array, each with every one of 1..N once.

    Raises InputError, with the row and the fault, for anything else.

    >>> Shuffle([[2, 1, 3], [3, 2, 1]]).permutations
    [[1, 2, 3], [2, 3, 1]]
    """

    # The package reaches these through the functions below the class, which are not public.
    _read = Read()
    _evaluated: tuple[Any, Any] = None, None

    def __init__(self, permutations: Iterable[Iterable[int]]) -> None:
        table = permutations if _are_permutations(permutations) else self._checked(permutations)
        self._given: Array = np.array(table, dtype=np.int64) - 1
        order = np.argsort(self._given[0])
        self._rows: Array = self._given if (order[1:] > order[:-1]).all() else self._given[:, order]
        self._given.flags.writeable = self._rows.flags.writeable = False

    @staticmethod
    def _checked(permutations: Iterable[Iterable[int]]) -> list[list[int]]:
        try:
            rows = [row.tolist() if isinstance(row, np.ndarray) else [*row] for row in permutations]
        except TypeError:
            raise InputError("a shuffle is a list of permutations, each a list") from None
        if len(rows) < 2 or not rows[0]:
            raise InputError(f"a shuffle needs at least 2 permutations of 1..N; found {len(rows)}")
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise InputError(f"row {number} has {len(row)} entries, row 1 has {len(rows[0])}")
            if fault := permutation_fault(row):
                raise InputError(f"row {number}: {fault}")
        return rows

    @property
    def d(self) -> int:
        return self._rows.shape[0]

    @property
    def n(self) -> int:
        return self._rows.shape[1]

    @property
    def permutations(self) -> list[list[int]]:
        """σ_1..σ_d as lists of 1..N."""
        return (self._rows + 1).tolist()

    @staticmethod
    def rotation(d: int) -> Shuffle:
        """The paper's rotations h_r(t) = t + (r − 1)/d mod 1, at resolution d.

        >>> Shuffle.rotation(3)
        Shuffle([[1, 2, 3], [2, 3, 1], [3, 1, 2]])
        """
        shifts = np.arange(check_board(d, d)[0])
        return Shuffle((shifts + shifts[:, None]) % len(shifts) + 1)

    @staticmethod
    def from_ranks(points: Any) -> Shuffle:
        """The shuffle of the ranks of N points in d dimensions. Ties rank in the order given.

        >>> Shuffle.from_ranks([(0.7, 10), (0.2, 30), (0.4, 5)])
        Shuffle([[1, 2, 3], [3, 1, 2]])
        """
        table = np.array(points, dtype=object)
        if table.ndim != 2 or not all(isinstance(x, Real) and x == x for x in table.flat):
            raise InputError("a sample is a table of numbers with one point a row and no NaN")
        return Shuffle(table.T.argsort(axis=1, kind="stable").argsort(axis=1) + 1)

    def refine(self, k: int) -> Shuffle:
        """The shuffle of the same measure at resolution k·N.

        >>> Shuffle([[1, 2], [2, 1]]).refine(2)
        Shuffle([[1, 2, 3, 4], [3, 4, 1, 2]])
        """
        if (k := whole("the refinement", k, 1)) > 1:
            check_board(self.d, k * self.n)
        return Shuffle((k * self._rows[:, :, None] + np.arange(1, k + 1)).reshape(self.d, -1))

    def maps(self, x: Any) -> Array:
        """(h_1(x), ..., h_d(x)) along a new last axis, for x in [0, 1]; at 1, from the left.

        >>> Shuffle.rotation(2).maps(0.25).tolist()
        [0.25, 0.75]
        """
        return copula.maps(self._rows, x)

    def cdf(self, points: Any) -> Array:
        """The copula C(u) at one point of [0, 1]^d, or at each along the last axis of an array.

        >>> float(Shuffle.rotation(2).cdf([0.5, 0.75]))
        0.25
        """
        return copula.cdf(self._rows, points)

    def sample(self, size: int, seed: int = 0) -> Array:
        """`size` independent points of the measure, one a row. The same `seed` repeats them.

        >>> Shuffle.rotation(3).sample(10).shape
        (10, 3)
        """
        return np.concatenate(list(copula.samples(self._rows, size, seed)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shuffle) and np.array_equal(self._rows, other._rows)

    def __hash__(self) -> int:
        return hash(self._rows.tobytes())

    def __repr__(self) -> str:
        if self._rows.size > _SHORT_REPR:
            return f"<Shuffle of {self.d:,} permutations of 1..{self.n:,}>"
        return f"Shuffle({self.permutations})"

    def _repr_html_(self) -> str:
        return html_board(self._rows)


def rows_of(shuffle: Shuffle) -> Array:
    """The d × N array of values from 0, with the first permutation the identity."""
    return shuffle._rows


def rows_as_given(shuffle: Shuffle) -> Array:
    """The same, with the columns in the order in which they came."""
    return shuffle._given


def in_order(shuffle: Shuffle) -> Shuffle:
    """Without the order in which a solver happened to make the columns."""
    other = copy(shuffle)
    other._given = shuffle._rows
    return other


def read_of(shuffle: Shuffle) -> Read:
    """How its file was read, if it came from one."""
    return shuffle._read


def with_read(shuffle: Shuffle, read: Read) -> Shuffle:
    other = copy(shuffle)
    other._read = read
    return other


def remembered(shuffle: Shuffle, problem: object, evaluate: Callable[[Array], T]) -> T:
    """The shuffle's value in a problem. That can take seconds, so the last one is kept."""
    if shuffle._evaluated[0] is not problem:
        shuffle._evaluated = problem, evaluate(shuffle._rows)
    return shuffle._evaluated[1]


def _are_permutations(table: object) -> bool:
    """A quick yes for an array of integers. After a no, the fault is still to be found."""
    if not (
        type(table) is np.ndarray
        and table.dtype.kind == "i"
        and table.ndim == 2
        and len(table) > 1
        and table.size
    ):
        return False
    n = table.shape[1]
    return bool(table.min() == 1 and table.max() == n) and all(
        np.bincount(row, minlength=n + 1)[1:].all() for row in table
    )


def permutation_fault(row: Sequence[Any], first: int = 1) -> str | None:
    """Why `row` is no permutation of first, first + 1, ...; None if it is one.

    >>> permutation_fault([1, 2, 5, 4, 5])
    '5 appears twice, 3 is missing'
    """
    expected = range(first, first + len(row))
    for kind in set(map(type, row)):
        if kind is bool or not issubclass(kind, Real):
            return f"{quoted(next(x for x in row if type(x) is kind))} is not a number"
    counts = Counter(row)
    missing = next((value for value in expected if value not in counts), None)
    if missing is None:
        return None
    for value, count in counts.items():
        if not first <= value <= expected[-1] or value % 1:
            return f"{str(value)[:40]} is not one of {first}..{expected[-1]}, {missing} is missing"
        if count > 1:
            break
    return f"{value} appears {'twice' if count == 2 else f'{count} times'}, {missing} is missing"


def completed(columns: Array, n: int) -> Array:
    """Some columns of a shuffle, and after them the values that each permutation has left."""
    left = (np.flatnonzero(np.bincount(row, minlength=n) == 0) for row in columns)
    return np.array([np.concatenate(parts) for parts in zip(columns, left, strict=True)])
