"""Boards in the terminal. Every mark is a character of its own, so colour only adds emphasis."""

import shutil
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from shufflesearch.exact.arrays import Array
from shufflesearch.model.shuffles.steps import Field

MAX_DRAWN = 24
OWNERS = "123456789abcdefghijklmnopqrstuvwxyz"
_PIPE_WIDTH = 110  # a file has no width; the largest board with its margin takes this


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


def counted(counts: Array) -> Array:
    """The mark of each field: ■ for a block, and their number where blocks overlap."""
    return np.array([*"·■23456789+"])[np.minimum(counts, 10)]


def owned(rows: Array) -> Array:
    """The mark of each field: the number of its permutation, or of two; * for more."""
    n = rows.shape[1]
    marks = np.full((n, n), "", object)
    for i, row in enumerate(rows):
        marks[np.arange(n), row] += OWNERS[i] if len(rows) <= len(OWNERS) else "■"
    return np.array(
        [
            [mark if len(mark) in (1, 2) else "*" if mark else "·" for mark in column]
            for column in marks
        ]
    )


def draw(
    marks: Array,
    arrived: Collection[Field] = (),
    left: Collection[Field] = (),
    margin: Mapping[int, str] | None = None,
    below: Sequence[tuple[str, Sequence[object]]] = (),
) -> Text:
    """The board of marks[column, row], with row N on top.

    [ ] marks a cell that a block has just reached and ( ) one that it left. `margin` annotates
    rows, and `below` adds labelled lines with one entry a column.
    """
    n = len(marks)
    width = max([2, *(len(str(entry)) for _, entries in below for entry in entries)]) + 1
    indent = max([len(str(n)), *(len(label) for label, _ in below)])
    text = Text()
    for row in reversed(range(n)):
        text.append(f"{row + 1:>{indent}} │", "dim")
        for column, mark in enumerate(marks[:, row]):
            frame, style = ("", " "), "dim" if mark == "·" else ""
            if (column, row) in arrived:
                frame, style = ("[", "]"), "bold green"
            elif (column, row) in left:
                frame, style = ("(", ")"), "red"
            text.append(f"{frame[0]}{mark}{frame[1]}".rjust(width), style)
        text.append(f" {(margin or {}).get(row, '')}", "dim")
        text.rstrip()
        text.append("\n")
    text.append(f"{'':>{indent}} {'├' if below else '└'}{'─' * (width * n)}", "dim")
    for label, entries in below:
        text.append(f"\n{label:>{indent}} │", "dim")
        text.append(" ".join(f"{entry!s:>{width - 1}}" for entry in entries))
    return text


def fits(text: Text | str) -> bool:
    """Whether no line is wider than the terminal."""
    return max(map(cell_len, str(text).split("\n"))) <= terminal_width()


def terminal_width() -> int:
    return shutil.get_terminal_size((_PIPE_WIDTH, 0)).columns
