"""How a long computation reports its work, and can be abandoned."""

from typing import Protocol


class Tick(Protocol):
    def __call__(self, entries: float = 0, /) -> None:
        """Called every few milliseconds, with about how many numbers are handled. It may raise."""


def no_deadline(entries: float = 0, /) -> None:
    """The `Tick` of work that nothing cuts short."""
