"""A replay in the terminal: a board for each step, or a summary where they would be too large."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from textwrap import fill

from rich.text import Text

from shufflesearch.model.shuffles.shuffle import read_of, rows_as_given, rows_of
from shufflesearch.model.shuffles.steps import Argument
from shufflesearch.views.board import MAX_DRAWN, block_counts, counted, draw, fits
from shufflesearch.views.story import caption, conclusion, row_label
from shufflesearch.views.terminal import Block, aligned, read_line, shuffle_view

_MAX_DRAWN_STEPS = 200
_LEGEND = "■ a block   2 two blocks   [ ] a block arrived   ( ) a block left"


def replay_view(replay: Argument) -> Iterator[Block]:
    argument = replay.argument or replay
    whose = "" if argument is replay else ": the argument for f_max"
    yield Text(f"{replay.problem}{whose}", "bold") + Text(read_line(read_of(replay.first).line))
    drawn = replay.problem.n <= MAX_DRAWN and len(argument.steps) <= _MAX_DRAWN_STEPS
    boards = list(_boards(argument)) if drawn else []
    rows = [line for board in boards for line in str(board).split("\n") if "│" in line]
    yield from boards if rows and all(map(fits, rows)) else [_summary(argument)]
    yield "The best shuffle of local search:" if replay.argument else "The shuffle, sorted by σ1:"
    yield shuffle_view(replay.problem, rows_of(replay.shuffle))
    yield fill(conclusion(replay), 80)


def _boards(replay: Argument) -> Iterator[Block]:
    d, n = replay.problem.d, replay.problem.n
    counts = block_counts(rows_as_given(replay.first))
    grouped = any(step.group for step in replay.steps)
    locked: set[int] = set()

    def margin() -> dict[int, str]:
        return {row: row_label(row, d, n, locked) for row in range(n) if grouped}

    yield _LEGEND
    yield Text(f"Start: value {replay.start}\n", "bold") + draw(counted(counts), margin=margin())
    value = replay.start
    for number, step in enumerate(replay.steps, 1):
        left = [source for source, _ in step.moves if source]
        arrived = [target for _, target in step.moves if target]
        for fields, change in ((left, -1), (arrived, 1)):
            for field in fields:
                counts[field] += change
        if step.phase == "lock" and step.group:
            locked.add(step.group)
        title = f"Step {number}, {step.phase}: value {step.value} ({step.value - value:+})"
        if step.relaxed:
            title += ", relaxed board (not a shuffle)"
        text = Text.assemble((title, "bold"), "\n", fill(caption(step, d), 80))
        if step.phase != "decompose":
            text += Text("\n") + draw(counted(counts), set(arrived), set(left), margin())
        yield text
        value = step.value


def _summary(replay: Argument) -> str:
    rows: list[list[object]] = [
        ["phase", "steps", "blocks moved", "value", ""],
        ["start", "", "", replay.start, ""],
    ]
    for (phase, group), run in groupby(
        (step for step in replay.steps if step.phase != "lock"),
        lambda step: (step.phase, step.group if step.phase == "exchange" else None),
    ):
        steps = list(run)
        moved = sum(len(step.moves) for step in steps)
        name = f"exchange and lock group {group}" if group else phase
        remark = "relaxed board" if steps[-1].relaxed else ""
        rows.append([name, len(steps), moved, steps[-1].value, remark])
    return aligned(rows, right=(1, 2, 3))
