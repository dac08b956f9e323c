"""The paper's two block-moving arguments, step by step.

Each takes a d × N array, leaves the final board's columns in it, and yields its steps. A step's
value is the last one plus the gain that the argument predicts.
"""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.base import BUILT_IN, Objective
from shufflesearch.model.shuffles.steps import Move, Step


def spread_ends(board: Array) -> Iterator[Step]:
    """Theorem 4.1, for f_max; then the blocks that it dropped are put back to make a shuffle."""
    d, n = board.shape
    board.sort(axis=0)
    low, high = board[0], board[-1]
    value = int((high - low).sum())
    yield Step("relax", tuple((field, None) for field in _inner_fields(board)), value)
    for phase, ends, outward in (("raise", high, 1), ("lower", low, -1)):
        for column, source, target in _push_out(ends, d, outward):
            value += abs(target - source)
            yield Step(phase, (((column, source), (column, target)),), value)
    # No highest block is below a lowest one now, so their order among the columns is free.
    for ends, outward in ((high, 1), (low, -1)):
        order = np.argsort(-outward * ends, kind="stable")
        if moves := _reordering(ends, order):
            yield Step("reorder ends", moves, value)
    # The ends are the N lowest and N highest of all dN blocks, so every other lies between them.
    board[1:-1] = np.arange(n, (d - 1) * n).reshape(d - 2, n) // d
    yield Step("fill", tuple((None, field) for field in _inner_fields(board)), value)


def _inner_fields(board: Array) -> Iterator[tuple[int, int]]:
    for rows in board[1:-1].tolist():
        yield from enumerate(rows)


def _push_out(ends: Array, d: int, outward: int) -> Iterator[tuple[int, int, int]]:
    """Fill the rows from the edge inward with d ends each, taking those furthest away.

    Only ends of this kind count towards a row's d. Yields (column, old row, new row).
    """
    n = len(ends)
    held = Counter(ends.tolist())
    furthest = np.argsort(-outward * ends, kind="stable").tolist()
    for row in range(n)[::-outward]:
        while held[row] < d and furthest and outward * (row - ends[furthest[-1]]) > 0:
            column = furthest.pop()
            source, ends[column] = int(ends[column]), row
            held[source] -= 1
            held[row] += 1
            yield column, source, row


def _reordering(rows: Array, order: Array) -> tuple[Move, ...]:
    """Give column c the block of column order[c], in place, and list the moves that this needs."""
    before, after = rows.tolist(), rows[order].tolist()
    rows[:] = after
    changed = [column for column in range(len(rows)) if before[column] != after[column]]
    sources, targets = (sorted(changed, key=side.__getitem__) for side in (before, after))
    return tuple(((a, before[a]), (b, after[b])) for a, b in zip(sources, targets, strict=True))


def separate_groups(board: Array) -> Iterator[Step]:
    """Theorem 4.2, for f_sum and any N.

    The dN blocks are ranked by row: block t is in row ⌊t/d⌋ and in the ⌊t/N⌋-th group from the
    bottom. Where d divides N these are the paper's groups of rows.
    """
    d, n = board.shape
    value = int(BUILT_IN["f_sum"].of(board).sum())
    ranks = np.argsort(np.argsort(board, axis=None, kind="stable")).reshape(d, n)
    unlocked: list[list[int]] = np.sort(ranks, axis=0).T.tolist()
    for turn in range(d):
        # From the outside in: the upper group of each level, then the lower.
        group, end = (d - 1 - turn // 2, -1) if turn % 2 == 0 else (turn // 2, 0)
        lacking = [c for c in reversed(range(n)) if unlocked[c][end] // n != group]
        for column, blocks in enumerate(unlocked):
            while len(blocks) > 1 and blocks[-2 if end else 1] // n == group:
                other = lacking.pop()
                sent, returned, gain = _exchange(blocks, unlocked[other], end, d)
                value += gain
                if sent != returned:  # else two blocks of one row only swapped their ranks
                    moves = ((column, sent), (other, sent)), ((other, returned), (column, returned))
                    yield Step("exchange", moves, value, d - group)
        board[group] = [blocks.pop(end) // d for blocks in unlocked]
        yield Step("lock", (), value, d - group)
    # On columns with one block a group, f_sum is linear, so each group's order is free.
    lines = np.argsort(np.arange(n) % d, kind="stable")
    for group in reversed(range(d)):
        if reordering := _reordering(board[group], np.argsort(board[group])[lines]):
            yield Step("reorder", reordering, value, d - group)


def _exchange(crowded: list[int], lacking: list[int], end: int, d: int) -> tuple[int, int, int]:
    """Swap the outermost unlocked blocks of two columns: their rows, and the gain.

    The block that arrives in `lacking` is δ further from all its unlocked blocks. In `crowded`
    each distance falls by at most δ. Distances to locked blocks cancel between the two columns.
    """
    sent, returned = crowded.pop(end), lacking.pop(end)
    a, b = sent // d, returned // d
    gain = len(lacking) * abs(a - b) + sum(abs(b - t // d) - abs(a - t // d) for t in crowded)
    crowded[:], lacking[:] = sorted([*crowded, returned]), sorted([*lacking, sent])
    return a, b, 2 * gain


ARGUMENTS: dict[Objective, Callable[[Array], Iterator[Step]]] = {
    BUILT_IN["f_max"]: spread_ends,
    BUILT_IN["f_sum"]: separate_groups,
}
