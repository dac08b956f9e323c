"""How a user's file was understood."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Read:
    """One `line` on what was read, if anything was, and a warning for each doubt about it."""

    line: str | None = None
    warnings: tuple[str, ...] = ()

    def __add__(self, other: Read) -> Read:
        line = "; ".join(filter(None, (self.line, other.line)))
        return Read(line or None, self.warnings + other.warnings)
