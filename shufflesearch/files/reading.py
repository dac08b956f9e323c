"""What a user may say about a file, where the file leaves it open."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral

from shufflesearch.errors import InputError, quoted
from shufflesearch.model.clock import Clock
from shufflesearch.model.sizes import whole

LAYOUTS = ("matrix", "long", "flat")

_GRACE = 0.4  # seconds; so a small file is read even with no time at all


class Ambiguous(InputError):
    """A file with several readings, of which a flag must choose one."""


@dataclass(frozen=True)
class Size:
    """What is known of d and N before a file is read."""

    d: int | None = None
    n: int | None = None

    def admits(self, shape: tuple[int, ...]) -> bool:
        return self.d in (None, len(shape)) and self.n in (None, max(shape))

    def __bool__(self) -> bool:
        return self != Size()


@dataclass(frozen=True)
class Reading:
    """None leaves a question to the file. `labels` counts the columns of labels on the left.

    `columns` are the only ones to be used, by name or by position from 1.
    """

    decimal: str | None = None
    sheet: str | int | None = None
    layout: str | None = None
    labels: int | None = None
    header: bool | None = None
    clock: Clock = field(default_factory=Clock)
    columns: tuple[str | int, ...] | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise InputError(
                f"the layout is one of {', '.join(LAYOUTS)}, not {quoted(self.layout)}"
            )
        if self.labels is not None:
            whole("labels", self.labels, 0)
        if self.header not in (None, True, False):
            raise InputError(f"header is True or False, not {quoted(self.header)}")

    def tick(self) -> None:
        if self.clock.is_past(_GRACE):
            raise InputError("the time limit passed while it was read, so nothing is solved")


def as_columns(given: object) -> tuple[str | int, ...] | None:
    """Names and positions from a list, or from text with commas between them."""
    if given is None:
        return None
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.split())], skipinitialspace=True))
    columns = list(given) if isinstance(given, Iterable) else []
    if len(columns) < 2:
        raise InputError("--columns takes two or more names or positions, such as A,B,C or 2,3,4")
    return tuple(int(each) if isinstance(each, Integral) else str(each).strip() for each in columns)
