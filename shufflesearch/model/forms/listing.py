"""A problem about a cost table, as the list of the entries that a shuffle of interest may use."""

from typing import NamedTuple

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall


class Listing(NamedTuple):
    """`cells` has the indices in row-major order; `gains` sign · f, within a relative 2^−51."""

    cells: Array
    gains: Array


def table_of(problem: Problem) -> Tensor:
    objective = problem.objective
    if isinstance(objective, Shortfall):
        objective = objective.original.objective
    if not isinstance(objective, Tensor):
        raise InputError("the proof is of a kind that needs a cost table")
    return objective


def listing(problem: Problem) -> Listing:
    """Of a shortfall, only the value 0 is of interest, and so only the entries that have it."""
    table = table_of(problem)
    cells, places = table.allowed_entries
    kept = problem.admits(cells)
    if problem.objective is table:
        gains = problem.sign * table.entries.floats()[places]
    else:
        gains = problem.objective.estimates(cells, problem.n, 1)
        kept &= gains == 0
    return Listing(cells, gains) if kept.all() else Listing(cells[:, kept], gains[kept])


def part_of(problem: Problem, cells: Array) -> tuple[Problem, list[Array]]:
    """The sum over a table of only these entries; and the indices that each of its sides has."""
    kept, ranks = zip(*(np.unique(row, return_inverse=True) for row in cells), strict=True)
    values = problem.objective.evaluate(cells, problem.n)
    table = Tensor(values, tuple(map(len, kept)), cells=np.array(ranks, np.int32))
    return Problem(table, table.d, table.n, problem.sense), list(kept)


def parts_of(problem: Problem, numbers: Array) -> list[tuple[Problem, list[Array]]]:
    """Part k has the entries whose index on the first shortest side has the number k."""
    shape, cells = table_of(problem).shape, listing(problem).cells
    of_entries = numbers[cells[shape.index(min(shape))]]
    ends = np.bincount(of_entries, minlength=numbers.max() + 1).cumsum()
    groups = np.split(of_entries.argsort(kind="stable"), ends[:-1])
    return [part_of(problem, cells[:, group]) for group in groups]
