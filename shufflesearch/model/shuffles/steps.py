"""The steps of a block-moving argument. A step holds the blocks that move, never a board."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle

Field = tuple[int, int]
"""(column, row), from 0."""

Move = tuple[Field | None, Field | None]
"""Where a block was and where it is; None is off the board."""

RELAXED_PHASES = ("relax", "raise", "lower", "reorder ends")


class Step(NamedTuple):
    """`value` is the board's after the step. Groups count from 1 at the top, as in the paper."""

    phase: str
    moves: tuple[Move, ...]
    value: int
    group: int | None = None

    @property
    def relaxed(self) -> bool:
        """Whether the board has only each column's highest and lowest block, so is no shuffle."""
        return self.phase in RELAXED_PHASES

    def to_json(self) -> dict[str, Any]:
        def counted(place: Field | None) -> list[int] | None:
            return None if place is None else [place[0] + 1, place[1] + 1]

        return {
            "phase": self.phase,
            "value": self.value,
            "relaxed": self.relaxed,
            "group": self.group,
            "moves": [
                {"from": counted(source), "to": counted(target)} for source, target in self.moves
            ],
        }


@dataclass(frozen=True)
class Argument:
    """The steps from the board `first`, of value `start`, to `shuffle`, of value `end`.

    For f_min the paper moves no blocks of its own: `argument` is then the one for f_max that
    `bound` derives from, and the one step is the local search.
    """

    problem: Problem
    first: Shuffle = field(repr=False)
    start: int
    end: int
    bound: int
    steps: list[Step] = field(repr=False)
    shuffle: Shuffle = field(repr=False)
    argument: "Argument | None" = field(default=None, repr=False)
