"""A problem: an objective, a size, a sense and constraints."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from textwrap import shorten
from typing import Literal, NamedTuple

import numpy as np

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.objectives.base import Objective
from shufflesearch.model.objectives.cost_table import Tensor, shape_text
from shufflesearch.model.read import Read
from shufflesearch.model.shuffles.shuffle import Shuffle, remembered, rows_of
from shufflesearch.model.sizes import MAX_MATRIX_N, check_board, is_large, whole

Sense = Literal["max", "min"]
Cell = tuple[int, int, int]
"""(I, N, V), counted from 1: the statement σ_I(N) = V."""

MAX_CONSTRAINED_N = 1000
MAX_CONSTRAINTS = 1000  # where no table of all positions and values can be made


class Tail(NamedTuple):
    """The values are the rows on one side of this `level`, of a table with so many `rows`."""

    level: Exact
    rows: int


@dataclass(frozen=True)
class Problem:
    """Optimise the sum of `objective` over the columns of a shuffle that obeys fix and forbid.

    A result has its `problem`, and `solve` takes one in place of all that states it.

    Attributes:
        objective: the function of a column; its `name` is its text.
        d, n, sense: the size, and "max" or "min".
        fix, forbid: triples (I, N, V) from 1, which require that σ_I(N) is, or is not, V.
        bottleneck: a shuffle's value is not the sum, but its worst column.
        tail, read: the level that cut a table of values, and how a file was read.

    Raises InputError for a size past the limits, or a constraint that is off the board.

    >>> import shufflesearch as ss
    >>> ss.solve(ss.solve("f_max", 2, 4).problem, method="brute").value
    8
    """

    objective: Objective
    d: int
    n: int
    sense: Sense = "max"
    fix: tuple[Cell, ...] = ()
    forbid: tuple[Cell, ...] = ()
    bottleneck: bool = False
    tail: Tail | None = field(default=None, repr=False)
    read: Read = field(default=Read(), compare=False, repr=False)

    def __post_init__(self) -> None:
        d, n = check_board(self.d, self.n, large=True)
        is_listed = self.objective.is_listed
        if is_large(d, n) and not is_listed:
            if self.fix or self.forbid or not aggregate(self.objective, n):
                check_board(d, n)
        if (own := self.objective.size()) not in (None, (d, n)):
            assert own is not None
            raise InputError(f"the table has d = {own[0]}, N = {own[1]}, not d = {d}, N = {n}")
        if self.sense not in ("max", "min"):
            raise InputError(f"the sense must be 'max' or 'min', not {quoted(self.sense)}")
        fix, forbid = _cells("fix", self.fix, d, n), _cells("forbid", self.forbid, d, n)
        most = MAX_MATRIX_N if d == 2 else MAX_CONSTRAINED_N
        if (fix or forbid) and n > most and not is_listed:
            raise LimitError(f"fix and forbid have the limit N ≤ {most:,}")
        if n > MAX_MATRIX_N and len(fix + forbid) > MAX_CONSTRAINTS:
            raise LimitError(f"a table this large has the limit of {MAX_CONSTRAINTS:,} constraints")
        if isinstance(self.objective, Tensor) and self.objective.short_side:
            _check_padded(self.objective, fix + forbid)
        for name, value in (("d", d), ("n", n), ("fix", fix), ("forbid", forbid)):
            object.__setattr__(self, name, value)

    @property
    def sign(self) -> int:
        """sign · value is to be maximised."""
        return 1 if self.sense == "max" else -1

    @property
    def constrained(self) -> bool:
        return bool(self.fix or self.forbid)

    @property
    def constrained_rows(self) -> set[int]:
        """The permutations, from 0, that a constraint speaks of."""
        return {cell[0] - 1 for cell in self.fix + self.forbid}

    @property
    def symmetric(self) -> bool:
        """Whether columns may be treated as multisets. Constraints tell permutations apart."""
        return self.objective.symmetric and not self.constrained

    @property
    def pins(self) -> dict[int, list[int]]:
        """For each position that `fix` names, in rising order, what its column holds; from 0."""
        held: dict[int, list[int]] = {}
        for i, position, value in self.fix:
            if i > 1:
                held.setdefault(position - 1, [position - 1]).append(value - 1)
        return {position: sorted(held[position]) for position in sorted(held)}

    @cached_property
    def unconstrained(self) -> "Problem":
        return replace(self, fix=(), forbid=()) if self.constrained else self

    def value(self, shuffle: Shuffle) -> Exact:
        """The value of a shuffle without forbidden columns; an InputError for another."""
        if (ends := self.enclosure(shuffle)) is None:
            _, allowed = self.objective.partial(rows_of(shuffle), self.n, self.sign)
            raise InputError(self.objective.fault(rows_of(shuffle)[:, allowed.argmin()]))
        return ends[0]

    def enclosure(self, shuffle: Shuffle) -> tuple[Exact, Exact] | None:
        """The shuffle's value at worst and at best, which differ only if it is not rational.

        None if a column is forbidden.
        """
        return remembered(shuffle, self, self._enclose)

    def _enclose(self, rows: Array) -> tuple[Exact, Exact] | None:
        if self.objective.short_side:
            rows = rows[:, ~self.objective.is_padding(rows)]
        if self.bottleneck:
            rows = self.objective.contenders(rows, self.n, self.sign)
        worst, allowed = self.objective.partial(rows, self.n, -self.sign)
        if not allowed.all():
            return None
        best = self.objective.partial(rows, self.n, self.sign)[0] if self.objective.real else worst
        if self.bottleneck:
            pick = min if self.sign > 0 else max
            return pick(worst.tolist()), pick(best.tolist())
        return worst.total(), best.total()

    def effort(self, columns: int) -> float:
        """About how many numbers are handled to evaluate so many columns."""
        return self.objective.effort(self.d, self.n, columns)

    def allows(self, columns: Array) -> bool:
        """Whether none of these columns is forbidden."""
        return not np.isnan(self.objective.estimates(columns, self.n, self.sign)).any()

    def weigh(self, columns: Array, tick: Tick) -> tuple[Array, Rationals]:
        """Those columns that a shuffle may use, and their values. Calls `tick` now and then.

        A row of tags above the d entries stays with its columns.
        """
        columns = columns[:, self.admits(columns)] if self.constrained else columns
        width = self.objective.columns_at_once(self.d)
        values, kept = [], []
        for start in range(0, columns.shape[1], width):
            piece = columns[-self.d :, start : start + width].astype(np.int64)
            tick(self.effort(piece.shape[1]))
            part, allowed = self.objective.partial(piece, self.n, self.sign)
            values.append(part if allowed.all() else part.take(allowed))
            kept.append(allowed)
        if not values:
            return columns, Rationals.of([])
        allowed = np.concatenate(kept)
        return columns if allowed.all() else columns[:, allowed], Rationals.joined(values)

    def allowed(self, i: int) -> Array:
        """The N × N table of the (position, value) pairs open to permutation i, all from 0."""
        return self.permits(i, np.arange(self.n)[:, None], np.arange(self.n))

    def permits(self, i: int, positions: Array, values: Array) -> Array:
        """Whether the constraints let permutation i have these values there, all from 0."""
        keys = positions.astype(np.int64) * self.n + values
        fixed, forbidden = (
            np.array([cell[1:] for cell in cells if cell[0] == i + 1], np.int64).reshape(-1, 2) - 1
            for cells in (self.fix, self.forbid)
        )
        is_fixed = np.isin(keys, fixed @ [self.n, 1])
        # Its position and its value must each be in no fixed pair but itself.
        permitted = np.bincount(fixed[:, 0], minlength=self.n)[positions] == is_fixed
        permitted &= np.bincount(fixed[:, 1], minlength=self.n)[values] == is_fixed
        permitted &= ~np.isin(keys, forbidden @ [self.n, 1])
        return permitted & (positions == values) if i == 0 else permitted

    def admits(self, columns: Array) -> Array:
        """Which columns of a d × m array can stand in a shuffle that obeys the constraints."""
        admitted = np.ones(columns.shape[1], bool)
        for i in self.constrained_rows:
            admitted &= self.permits(i, columns[0], columns[i])
        return admitted

    def broken_constraint(self, shuffle: Shuffle) -> str | None:
        """The first constraint that the shuffle breaks, as it is typed; None if it obeys all."""
        for kind, cells, wanted in (("fix", self.fix, True), ("forbid", self.forbid, False)):
            for i, position, value in cells:
                if (rows_of(shuffle)[i - 1, position - 1] == value - 1) != wanted:
                    return f"{kind} {i}:{position}={value}"
        return None

    def __repr__(self) -> str:
        return f"<Problem: the {self.sense}imum of {shorten(str(self), 150, placeholder=' …')}>"

    def __str__(self) -> str:
        name = self.objective.name
        if self.objective.values:
            name += " over the given values"
        if self.bottleneck:
            name = f"the {'least' if self.sign > 0 else 'greatest'} column of {name}"
        parts = [name, f"d = {self.d}", f"N = {self.n}"]
        if isinstance(self.objective, Tensor) and self.objective.short_side:
            parts[2] = shape_text(self.objective.shape)
        parts += [f"σ{i}({position}) = {value}" for i, position, value in self.fix]
        parts += [f"σ{i}({position}) ≠ {value}" for i, position, value in self.forbid]
        return ", ".join(parts)


def _check_padded(table: Tensor, cells: tuple[Cell, ...]) -> None:
    """A constraint must speak of an assigned entry, and never of the padding."""
    assert table.short_side
    if cells and table.d > 2 and table.short_side[0]:
        raise InputError(
            "with unequal sides, fix and forbid need the first side to be the shortest"
        )
    for i, position, value in cells:
        if position > table.shape[0] or value > table.shape[i - 1]:
            raise InputError(f"{i}:{position}={value} is off the {shape_text(table.shape)} table")


def _cells(kind: str, cells: Iterable[Cell], d: int, n: int) -> tuple[Cell, ...]:
    try:
        triples = [(i, position, value) for i, position, value in cells]
    except (TypeError, ValueError):
        raise InputError(f"{kind} takes a list of triples (I, N, V)") from None
    checked = set()
    for triple in triples:
        i, position, value = (whole(f"each number of {kind}", entry, 1) for entry in triple)
        if i > d or position > n or value > n:
            raise InputError(
                f"{kind} {i}:{position}={value} is off the board: "
                f"the first number is in 1..{d}, the others in 1..{n}"
            )
        checked.add((i, position, value))
    return tuple(sorted(checked))
