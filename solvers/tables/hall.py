"""Indices of a cost table that have too few partners, as in Hall's theorem."""

from itertools import permutations
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from shufflesearch.certificates.proofs import Crowded
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.forms.listing import listing, table_of
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall
from shufflesearch.solvers.core.matching import largest_matching
from shufflesearch.solvers.core.search import Search

_MOST_NAMED = 8  # in a message; and of indices without a partner, so many are tried


def has_hall_violator(search: Search) -> bool:
    """Whether the search is for any allowed shuffle, and is hereby proved to have none."""
    if not isinstance(search.problem.objective, Shortfall):
        return False
    if proof := smallest_violator(search.problem, search.tick):
        search.prove(-1, proof)
    return proof is not None


def _graph(a: Array, b: Array, shape: tuple[int, int]) -> Any:
    return csr_array((np.ones(len(a), bool), (a.astype(np.int32), b.astype(np.int32))), shape=shape)


def smallest_violator(problem: Problem, tick: Tick) -> Crowded | None:
    """An index without a partner, and all that it could displace, have one partner too few."""
    shape, cells = table_of(problem).shape, listing(problem).cells
    violators = []
    for side, other in permutations(range(len(shape)), 2):
        if shape[side] > min(shape):
            continue
        tick(cells.size * len(shape))
        partner = largest_matching(cells[side], cells[other], shape[side], shape[other])
        if partner.min() >= 0:
            continue
        owner = np.full(shape[other], -1)
        owner[partner[partner >= 0]] = np.flatnonzero(partner >= 0)
        rivals = owner[cells[other]]
        displacing = _graph(cells[side, rivals >= 0], rivals[rivals >= 0], (shape[side],) * 2)
        lonely = np.flatnonzero(partner < 0)
        choices = np.bincount(cells[side], minlength=shape[side])[lonely]
        for start in lonely[choices.argsort(kind="stable")[:_MOST_NAMED]]:
            violator = breadth_first_order(displacing, start, return_predecessors=False)
            violators.append(Crowded(side, tuple(np.sort(violator).tolist()), other))
    return min(violators, key=lambda violator: len(violator.indices), default=None)


def reason(problem: Problem, violator: Crowded) -> str:
    """In the table's labels, as in "Ann, Bob and Cyd have only wash and cook"."""
    cells = listing(problem).cells
    theirs = np.unique(
        cells[violator.other, np.isin(cells[violator.side], violator.indices)]
    ).tolist()
    who, what = (
        _named(problem, violator.side, list(violator.indices)),
        _named(problem, violator.other, theirs),
    )
    text = f"{who} have only {what}" if theirs else f"{who} has no allowed entry"
    return f"{text}, under the constraints." if problem.constrained else f"{text}."


def _named(problem: Problem, i: int, indices: list[int]) -> str:
    table = table_of(problem)
    side, plain = table.sides[i], ["row", "column"][i] if table.d == 2 else f"side {i + 1}'s index"
    labels = [side.labels[k] if side.labels else k + 1 for k in indices[:_MOST_NAMED]]
    names = [each if isinstance(each, str) else f"{side.name or plain} {each}" for each in labels]
    if len(indices) > _MOST_NAMED:
        names.append(f"{len(indices) - _MOST_NAMED:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
