"""A replay in words, shared by the terminal and the page."""

from __future__ import annotations

from collections.abc import Collection

from shufflesearch.model.shuffles.steps import Argument, Step


def level(group: int, d: int) -> int:
    return min(group, d + 1 - group)


def groups_of_row(row: int, d: int, n: int) -> range:
    """The groups, counted from 1 at the top, that have a block in this row."""
    return range(d - (row * d + d - 1) // n, d - row * d // n + 1)


def row_label(row: int, d: int, n: int, locked: Collection[int]) -> str:
    groups = groups_of_row(row, d, n)
    name = f"group {groups[0]}" if len(groups) == 1 else f"groups {groups[0]}–{groups[-1]}"
    done = sum(group in locked for group in groups)
    return name + (", locked" if done == len(groups) else ", partly locked" if done else "")


def caption(step: Step, d: int) -> str:
    """One sentence on what the step does."""
    fields = [(field[0] + 1, field[1] + 1) for move in step.moves[:2] for field in move if field]
    group = f"group {step.group} (level {level(step.group or 0, d)})"
    match step.phase, fields:
        case "raise" | "lower", [(column, old), (_, new)]:
            end = "highest" if step.phase == "raise" else "lowest"
            return f"Move the {end} block of column {column} from row {old} to row {new}."
        case "exchange", [(crowded, sent), (lacking, _), (_, returned), _]:
            return (
                f"Column {lacking} has no block of {group}: it takes the one in row {sent} of "
                f"column {crowded}, and gives back its block in row {returned}."
            )
    return {
        "relax": "Keep only each column's highest and lowest block.",
        "reorder ends": "Sort the highest or the lowest blocks; none cross, so the sum stays.",
        "fill": "Put the other blocks back between the ends, until every row has d again.",
        "lock": f"Every column has exactly one block of {group}: lock it.",
        "reorder": f"Sort the blocks of {group} into rising lines; the sum stays.",
        "decompose": "With d blocks in each row and column, König's theorem gives d permutations.",
    }[step.phase]


def conclusion(replay: Argument) -> str:
    if replay.argument is None:
        change = "stayed at" if replay.start == replay.end else f"rose from {replay.start} to"
        return (
            f"The value {change} {replay.end}. Every start leads to this value "
            "and no step lowers it, so it is the maximum. The exact checker confirms the bound."
        )
    verdict = "so it is optimal" if replay.end == replay.bound else "the bound need not be attained"
    return (
        f"As f_min ≤ f_max/(d−1) in every column, the paper's bound is "
        f"⌊{replay.argument.end}/{replay.problem.d - 1}⌋ = {replay.bound}. "
        f"The best shuffle that local search found has value {replay.end}; {verdict}."
    )
