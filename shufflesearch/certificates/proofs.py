"""The proofs that a certificate can hold, as plain data. docs/certificates.md is their spec."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact


class Rejected(Exception):
    """The certificate does not prove its claim. The message says where it fails."""


class Exceeded(Rejected):
    """The excess passes the level at these d × m points, as far as the checker can tell."""

    def __init__(self, message: str, points: Array) -> None:
        super().__init__(message)
        self.points = points


@dataclass(frozen=True, eq=False)
class Potentials:
    """u_i(v) = rows[i, v] / scale, for a built-in objective. A single row serves every i."""

    scale: int
    rows: Array


@dataclass(frozen=True)
class Column:
    """A branching: this column stands among those not yet placed, or it does not."""

    entries: tuple[int, ...]


@dataclass(frozen=True)
class Pair:
    """A branching: the column with x_i = a has x_j = b, or it has not."""

    i: int
    a: int
    j: int
    b: int


@dataclass(frozen=True)
class Box:
    """The columns with lows[i] ≤ x_i ≤ highs[i] for every i."""

    lows: tuple[int, ...]
    highs: tuple[int, ...]


@dataclass(frozen=True)
class Count:
    """A branching: at most `most` of the columns not yet placed are of a kind, or more are.

    The kind is a weight or a box.
    """

    kind: int | Box
    most: int


@dataclass(frozen=True)
class Refine:
    """No branching, but one side only, in which the live columns are weighed on this scale."""

    scale: Exact


@dataclass(frozen=True, eq=False)
class Congruence:
    """A number mod the `modulus` for each item. Those that are still needed total the `residue`.

    `pi` has a subadditive function's value at each residue; None stands for Gomory's.
    """

    modulus: int
    numbers: Array
    residue: int
    pi: Array | None = None


@dataclass(frozen=True, eq=False)
class Congruences:
    """No branching, but one side only, in which each of these gives a side condition."""

    each: tuple[Congruence, ...]


Branch = Column | Pair | Count | Refine | Congruences


@dataclass(frozen=True, eq=False)
class Node:
    """A potential for each item, times the scale, and a branching unless the node is a leaf.

    With the potentials goes one multiplier for each side condition, from the root down.
    """

    potentials: Array | None = None
    branch: Branch | None = None
    multipliers: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Potentials times `scale` that leave few of the paths in an expression's graph to a rival."""

    scale: Exact
    potentials: Array
    in_order: bool
    of_tags: Array | None = None  # the potentials of the tags, where columns are pinned


Columns = Literal["tuples", "multisets", "pinned", "entries"]
"""What a tree takes a column to be, and so what its items are."""


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes in depth-first order: each branching is followed by its yes side, then its no side."""

    scale: Exact
    columns: Columns
    nodes: tuple[Node, ...]
    shortlist: Shortlist | None = None


@dataclass(frozen=True)
class Hall:
    """The constraints leave these positions of one permutation fewer values than they number."""

    permutation: int
    positions: tuple[int, ...]


@dataclass(frozen=True)
class Crowded:
    """These indices of a table's `side` have fewer of the `other` side than they number."""

    side: int
    indices: tuple[int, ...]
    other: int


@dataclass(frozen=True, eq=False)
class Parts:
    """Each index of a table's first shortest side has the number of its part, with its bound."""

    numbers: Array
    bounds: tuple[Exact, ...]
    trees: tuple[Tree, ...]


@dataclass(frozen=True)
class Range:
    """No column beats an enclosure of the expression over all that its entries can be."""


@dataclass(frozen=True)
class Span:
    """As `Range`, for a cost table, or for an expression with gaps in its domain."""


@dataclass(frozen=True)
class Tails:
    """For the worst column of a sum: how many of each variable's best values are set aside.

    Or else how many of its worst values are `held` by the columns that are averaged.
    """

    counts: tuple[int, ...]
    held: bool = False


@dataclass(frozen=True)
class Convex:
    """For a convex or concave function of a sum: equal sums, or sorted variables, are best."""


@dataclass(frozen=True)
class Corner:
    """As `Tails`, but each variable counts with the best of its other values, and exactly."""

    set_aside: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Boxes:
    """Potentials that are linear between knots, and a level that no excess passes; all floats.

    There is a row of knots and one of potentials for each variable, or one that all share.
    """

    knots: tuple[Array, ...]
    potentials: tuple[Array, ...]
    level: float


@dataclass(frozen=True)
class Rounded:
    """The bound of another proof, rounded to the denominator that all values share."""

    proof: Range | Tails | Convex | Boxes


@dataclass(frozen=True, eq=False)
class Threshold:
    """For the total of a monotone function of a sum: fewer than so many `columns` beat the `bound`.

    The `proof` bounds the worst column among that many best values of each variable.
    """

    columns: int
    bound: Exact
    proof: "Proof"


Proof = (
    Potentials
    | Tree
    | Hall
    | Crowded
    | Parts
    | Range
    | Span
    | Tails
    | Convex
    | Corner
    | Boxes
    | Rounded
    | Threshold
)


@dataclass(frozen=True)
class Cycles:
    """Periodic words over the points 0..resolution−1, each with how often it is run.

    For an expression a point v may fall through its cell, and is then written −1 − v.
    """

    resolution: int
    cycles: tuple[tuple[int, tuple[int, ...]], ...]

    def windows(self, d: int) -> tuple[Array, list[int]]:
        """Each run of d points as a column, with its cycle's weight."""
        columns = [
            np.array(points)[(np.arange(len(points)) + np.arange(d)[:, None]) % len(points)]
            for _, points in self.cycles
        ]
        return np.hstack(columns), [weight for weight, points in self.cycles for _ in points]


@dataclass(frozen=True, eq=False)
class Measure:
    """Mass in proportion to `weights` along diagonals of a grid's cells, written as in `Cycles`."""

    resolution: int
    cells: Array
    weights: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class GridPotentials:
    """Potentials on the points 0..N, times the scale.

    With `states`, one for each word of d − 1 points, they bound B. With `in_order` not None, they
    are checked on the expression's graph.
    """

    scale: Exact
    rows: Array
    states: Array | None = None
    in_order: bool | None = None


@dataclass(frozen=True, eq=False)
class Stationary:
    """Potentials u(v) and states[k, v] for g_max, on the points v = 0..N, times the scale."""

    scale: int
    potentials: Array
    states: Array
