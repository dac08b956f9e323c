"""A problem: an objective, a size, a sense and constraints."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.objective import Objective
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.model.sizes import check_board, whole

Sense = Literal["max", "min"]
Cell = tuple[int, int, int]
"""(I, N, V), counted from 1: the statement σ_I(N) = V."""

MAX_CONSTRAINED_N = 1000


@dataclass(frozen=True)
class Problem:
    """Optimise the sum of `objective` over the columns of a shuffle that obeys fix and forbid."""

    objective: Objective
    d: int
    n: int
    sense: Sense = "max"
    fix: tuple[Cell, ...] = ()
    forbid: tuple[Cell, ...] = ()

    def __post_init__(self) -> None:
        d, n = check_board(self.d, self.n)
        if (own := self.objective.size()) not in (None, (d, n)):
            assert own is not None
            raise InputError(f"the table has d = {own[0]}, N = {own[1]}, not d = {d}, N = {n}")
        if self.sense not in ("max", "min"):
            raise InputError(f"the sense must be 'max' or 'min', not {quoted(self.sense)}")
        fix, forbid = _cells("fix", self.fix, d, n), _cells("forbid", self.forbid, d, n)
        if (fix or forbid) and n > MAX_CONSTRAINED_N:
            raise LimitError(f"fix and forbid have the limit N ≤ {MAX_CONSTRAINED_N:,}")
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

    def value(self, shuffle: Shuffle) -> Exact:
        return self.objective.evaluate(shuffle._rows, self.n).total()

    def allowed(self, i: int) -> Array:
        """The N × N table of the (position, value) pairs open to permutation i, all from 0."""
        table = np.eye(self.n, dtype=bool) if i == 0 else np.ones((self.n, self.n), bool)
        for row, position, value in self.fix:
            if row == i + 1:
                kept = table[position - 1, value - 1]
                table[position - 1, :] = table[:, value - 1] = False
                table[position - 1, value - 1] = kept
        for row, position, value in self.forbid:
            if row == i + 1:
                table[position - 1, value - 1] = False
        return table

    def admits(self, columns: Array) -> Array:
        """Which columns of a d × m array can stand in a shuffle that obeys the constraints."""
        admitted = np.ones(columns.shape[1], bool)
        for i in self.constrained_rows:
            admitted &= self.allowed(i)[columns[0], columns[i]]
        return admitted

    def broken_constraint(self, shuffle: Shuffle) -> str | None:
        """The first constraint that the shuffle breaks, as it is typed; None if it obeys all."""
        for kind, cells, wanted in (("fix", self.fix, True), ("forbid", self.forbid, False)):
            for i, position, value in cells:
                if (shuffle._rows[i - 1, position - 1] == value - 1) != wanted:
                    return f"{kind} {i}:{position}={value}"
        return None

    def __str__(self) -> str:
        name = self.objective.name + " over the given values" * bool(self.objective.values)
        parts = [name, f"d = {self.d}", f"N = {self.n}"]
        parts += [f"σ{i}({position}) = {value}" for i, position, value in self.fix]
        parts += [f"σ{i}({position}) ≠ {value}" for i, position, value in self.forbid]
        return ", ".join(parts)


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
