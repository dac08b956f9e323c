"""What a user may say about a file, where the file leaves it open."""

from dataclasses import dataclass, field

from shufflesearch.errors import InputError, quoted
from shufflesearch.model.clock import Clock
from shufflesearch.model.sizes import whole

LAYOUTS = ("matrix", "long", "flat")

_GRACE = 0.4  # seconds; so a small file is read even with no time at all


@dataclass(frozen=True)
class Reading:
    """None leaves a question to the file. `labels` counts the columns of labels on the left."""

    decimal: str | None = None
    sheet: str | int | None = None
    layout: str | None = None
    labels: int | None = None
    header: bool | None = None
    clock: Clock = field(default_factory=Clock)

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
