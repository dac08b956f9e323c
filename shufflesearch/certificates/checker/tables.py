"""What only a cost table can show: too few indices for some, and bounds part by part."""

from collections.abc import Callable

import numpy as np

from shufflesearch.certificates.proofs import Crowded, Parts, Rejected, Tree
from shufflesearch.exact.numbers import Exact, exact
from shufflesearch.model.forms.listing import listing, parts_of, table_of
from shufflesearch.model.problems.problem import Problem


def check_crowded(problem: Problem, proof: Crowded) -> None:
    """Each of the indices needs an entry, and no two entries may share an index."""
    shape, cells = table_of(problem).shape, listing(problem).cells
    if shape[proof.side] > min(shape):
        raise Rejected("the indices of a longer side need not be used")
    theirs = cells[proof.other, np.isin(cells[proof.side], proof.indices)]
    if len(np.unique(theirs)) >= len(set(proof.indices)):
        raise Rejected("the indices have enough partners")


def parts_bound(
    problem: Problem, proof: Parts, check: Callable[[Problem, Exact, Tree], object]
) -> Exact:
    """An assignment's entries in a part are an assignment of that part's own table."""
    if problem.bottleneck or problem.objective is not table_of(problem):
        raise Rejected("only a sum is bounded part by part")
    parts, counts = parts_of(problem, proof.numbers), np.bincount(proof.numbers).tolist()
    for (part, _), count, bound, tree in zip(parts, counts, proof.bounds, proof.trees, strict=True):
        if min(table_of(part).shape) != count:
            raise Rejected("a part has too few indices on some side")
        check(part, bound, tree)
    return exact(sum(proof.bounds))
