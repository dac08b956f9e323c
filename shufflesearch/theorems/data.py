"""A user's cost table or values, as the last argument of a theorem."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import lcm

import numpy as np

from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.objectives.values import Values
from shufflesearch.theorems.spelling import comment, entry, joined, listed, numbers, pieces, whole

_MOST_PLAIN = 2000  # entries, which Rocq reads in seconds; more are written as digits
_SHORT_RUN = 4  # entries; where runs are shorter, it is quicker to give every index
_DIGITS_A_CHARACTER = 3  # a plain number takes longer than so many digits for each character


def entries(table: Tensor) -> str:
    cells, places = table.allowed_entries
    costs = table.entries.take(np.arange(len(table.entries))[places]).tolist()
    is_large, runs = len(costs) > _MOST_PLAIN, list(_runs(cells))
    lines = []
    if is_large and len(costs) < _SHORT_RUN * len(runs):
        for piece in pieces(range(len(costs))):
            rows = listed(map(numbers, (cells[:, piece] + 1).tolist()))
            lines.append(f"combine (columns_of {rows}) {_in_digits([costs[k] for k in piece])}")
        return joined(lines)
    for run in runs:
        *first, last = cells[:, run[0]] + 1
        shown = (_in_digits if is_large else _plain)([costs[k] for k in run])
        lines.append(f"run {listed(map(str, first))}%Z {last} {shown}")
    return joined(lines)


def _runs(cells: Array) -> Iterator[Sequence[int]]:
    """Entries that agree in their first indices, while the last counts up."""
    count = cells.shape[1]
    keys = np.vstack([cells[:-1], cells[-1] - np.arange(count)])
    breaks = np.flatnonzero((keys[:, 1:] != keys[:, :-1]).any(axis=0)) + 1
    for start, end in pairwise([0, *breaks.tolist(), count]):
        yield from pieces(range(start, end))


def _plain(costs: Sequence[Exact]) -> str:
    return listed(map(entry, costs))


def _in_digits(costs: Sequence[Exact]) -> str:
    bottom = lcm(*(cost.denominator for cost in costs))
    tops = numbers(cost.numerator * (bottom // cost.denominator) for cost in costs)
    if bottom > 1 and len(tops) > _DIGITS_A_CHARACTER * len(plain := _plain(costs)):
        return plain
    return f"(over {whole(bottom)} {tops})"


def legend(table: Tensor) -> str:
    lines = []
    for i, side in enumerate(table.sides, 1):
        if side.labels:
            labels = ", ".join(f"{k} = {label}" for k, label in enumerate(side.labels, 1))
            lines.append(comment(f"{side.name or f'Side {i}'}: {labels}") + "\n")
    return "".join(lines)


def variables(values: Values) -> str:
    lists = (joined([_plain(piece) for piece in pieces(each)]) for each in values.variables)
    names = (comment(f"x{i} {name}", "  ") for i, name in enumerate(values.names, 1))
    return ";\n".join(f"{name} {shown}" for name, shown in zip(names, lists, strict=True))
