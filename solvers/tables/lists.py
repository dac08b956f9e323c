"""The search of a cost table that is a list of entries."""

import numpy as np

from shufflesearch.model.forms.listing import listing
from shufflesearch.model.problems.shortfall import Shortfall
from shufflesearch.solvers.core.matching import largest_matching
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.tables import pairs
from shufflesearch.solvers.tables.hall import has_hall_violator
from shufflesearch.solvers.tables.refinement import Pairs

_RESOLVED = 1e-6  # of their size; costs that differ by less lose too many digits as floats


def solve(search: Search) -> None:
    problem = search.problem
    if search.closed:
        return
    is_shortfall = isinstance(problem.objective, Shortfall)
    if problem.d == 2:
        (_match if is_shortfall else pairs.solve)(search)
        return
    if is_shortfall:
        _seek_partition(search)
    if not search.closed:
        from shufflesearch.solvers.tables.parts import solve_by_parts

        solve_by_parts(search)


def _match(search: Search) -> None:
    sides = Pairs(search)
    a, b = listing(search.problem).cells[sides.order]
    if (partner := largest_matching(a, b, sides.height, search.problem.n)).min() >= 0:
        sides.offer(partner)
    else:
        has_hall_violator(search)


def _seek_partition(search: Search) -> None:
    """The table's own costs break the ties of a shortfall, and lead to a good first shuffle."""
    from shufflesearch.solvers.columns import highs
    from shufflesearch.solvers.columns.items import Items

    problem, cells = search.problem, listing(search.problem).cells
    assert isinstance(problem.objective, Shortfall)
    if has_hall_violator(search):
        return
    original, items = problem.objective.original, Items.of_problem(problem, False)
    gains = original.sign * original.objective.estimates(cells, problem.n, original.sign)
    if (relaxed := highs.lp(search, items, items.of(cells), gains)) is None:
        return
    if gains.max() / 2 - gains.min() / 2 > _RESOLVED * np.abs(gains).max():
        search.relaxed = relaxed
    chosen = highs.partition(search, items, items.of(cells), gains, relaxed.amounts)
    if chosen is not None:
        search.offer(items.rows_of(cells[:, chosen]))
