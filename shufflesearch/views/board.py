"""Boards in the terminal. Every mark is a character of its own, so colour only adds emphasis."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from rich.text import Text

from shufflesearch.exact.arrays import Array
from shufflesearch.model.steps import Field

MAX_DRAWN = 24


def block_counts(rows: Array) -> Array:
    """counts[column, row] of the blocks of a d × N array."""
    n = rows.shape[1]
    counts = np.zeros((n, n), np.int64)
    np.add.at(counts, (np.arange(n), rows), 1)
    return counts


def occupied_fields(rows: Array) -> tuple[Array, Array]:
    """The (column, row) pairs that hold blocks of a d × N array, and how many each holds."""
    columns = np.broadcast_to(np.arange(rows.shape[1]), rows.shape)
    return np.unique(np.stack([columns.ravel(), rows.ravel()], axis=1), axis=0, return_counts=True)


def draw(
    counts: Array,
    arrived: Collection[Field] = (),
    left: Collection[Field] = (),
    margin: Mapping[int, str] | None = None,
    below: Sequence[tuple[str, Sequence[object]]] = (),
) -> Text:
    """The board with row N on top: ■ for a block, their number where blocks overlap.

    [ ] marks a cell that a block has just reached and ( ) one that it left. `margin` annotates
    rows, and `below` adds labelled lines with one entry a column.
    """
    n = len(counts)
    width = max([2, *(len(str(entry)) for _, entries in below for entry in entries)]) + 1
    indent = max([len(str(n)), *(len(label) for label, _ in below)])
    text = Text()
    for row in reversed(range(n)):
        text.append(f"{row + 1:>{indent}} │", "dim")
        for column in range(n):
            count = counts[column, row]
            mark = "·■"[count] if count < 2 else str(count) if count < 10 else "+"
            frame, style = "  ", "" if count else "dim"
            if (column, row) in arrived:
                frame, style = "[]", "bold green"
            elif (column, row) in left:
                frame, style = "()", "red"
            text.append(f"{frame[0]}{mark}{frame[1]}".rjust(width), style)
        text.append(f" {(margin or {}).get(row, '')}", "dim")
        text.rstrip()
        text.append("\n")
    text.append(f"{'':>{indent}} {'├' if below else '└'}{'─' * (width * n)}", "dim")
    for label, entries in below:
        text.append(f"\n{label:>{indent}} │", "dim")
        text.append(" ".join(f"{entry!s:>{width - 1}}" for entry in entries))
    return text
