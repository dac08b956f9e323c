"""The quickest way to a certified optimum, or else to a good shuffle.

Each way that applies is taken in turn, until one ends the search or has the last word. A way
imports its solver when it is taken, since that can take longer than solving.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from shufflesearch.certificates.proofs import Boxes, Convex, Range, Rounded
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.problems.built_in import disguise
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import MAX_MATRIX_N, count_columns, is_large, max_arcs, max_columns
from shufflesearch.solvers import constructions
from shufflesearch.solvers.core.search import Search

_QUICK_COLUMNS = 100_000  # with more the LP takes a while, so a fair shuffle should come first
_QUICK_STEPS = 100
_SLOW_COLUMNS, _BRIEF_SECONDS = 1_000_000, 2  # their LP takes many seconds, and boxes so few
_SMALL_N, _WIDE_GAP = 200, 1e-3
_FEW_TUPLES = 2000  # these are searched at once, with no cover that cannot be dealt


class Way(NamedTuple):
    applies: Callable[[Problem], bool]
    take: Callable[[Search], bool | None]
    """True if it has had the last word, so that no later way is worth its time."""


def solve(search: Search) -> None:
    _follow(search, (*_WITHOUT_COLUMNS, *_BY_COLUMNS))


def solve_by_tree(search: Search) -> None:
    """Only the ways whose proof is a tree."""
    _follow(search, (way for way in _BY_COLUMNS if way.take not in (_begin, _by_boxes)))


def prepare(search: Search) -> bool:
    """The ways that also serve the worst column. True if there is no more to do."""
    return _follow(search, (*_WITHOUT_COLUMNS, Way(_has_no_bound_on_its_worst, _bound_the_mean)))


def _follow(search: Search, ways: Iterable[Way]) -> bool:
    # These two keep their findings, so the ways can ask for them with no eye on the clock.
    disguise(search.problem, search.clock.tick)
    aggregate(search.problem.objective, search.problem.n, search.clock.tick)
    for way in ways:
        if way.applies(search.problem) and (way.take(search) or search.is_over):
            return True
    return search.is_over


# When each way applies.


def _is_built_in(problem: Problem) -> bool:
    """However it is spelled."""
    seen = disguise(problem)
    return seen is not None and seen.plain.objective in constructions.CONSTRUCTIONS


def _is_matrix(problem: Problem) -> bool:
    return problem.d == 2 and problem.n <= MAX_MATRIX_N


def _has_more_columns(problem: Problem, most: int) -> bool:
    if is_large(problem.d, problem.n):
        return True
    return count_columns(problem.d, problem.n, problem.symmetric) > most


def _has_many_columns(problem: Problem) -> bool:
    return _has_more_columns(problem, _QUICK_COLUMNS)


def _fits_a_list(problem: Problem) -> bool:
    return not _has_more_columns(problem, max_columns())


def _is_large_sum(problem: Problem) -> bool:
    if _is_matrix(problem) and not problem.bottleneck:
        return False
    return _has_many_columns(problem) and aggregate(problem.objective, problem.n) is not None


def _keeps_symmetry(problem: Problem) -> bool:
    is_small = count_columns(problem.d, problem.n, multisets=False) <= _FEW_TUPLES
    return problem.constrained and problem.objective.symmetric and not is_small


def _has_no_bound_on_its_worst(problem: Problem) -> bool:
    return not (_fits_a_list(problem) or _is_matrix(problem) or _is_large_sum(problem))


# The ways.


def _construct(search: Search) -> None:
    """The bound holds under constraints too, and a few changes make the shuffle obey them."""
    seen = disguise(search.problem)
    assert seen is not None
    rows, proof = constructions.construct(seen.plain)
    if search.problem.admits(rows).all():
        search.offer(rows)
    else:
        from shufflesearch.solvers.heuristics import local

        local.mend(search, rows)
    search.prove(None, proof)


def _rearrange(search: Search) -> bool:
    from shufflesearch.solvers.heuristics.sums import rearrange_and_bound

    problem = search.problem
    is_all = is_large(problem.d, problem.n)
    if problem.bottleneck and not _is_matrix(problem):
        search.end_when_stalled()
        # Past the list, the worst column of a sum has no exact search that is worth its time.
        is_all = not _fits_a_list(problem)
    served = rearrange_and_bound(search, is_all)
    if served and not (problem.bottleneck or search.closed):
        _past_jensen(search, is_all)
    return served and is_all


def _past_jensen(search: Search, is_all: bool) -> None:
    """Where an exact search follows, boxes are only a bound to show if time runs out."""
    from shufflesearch.solvers.margins import finite

    if is_all:
        finite.bound_and_round(search)
    elif search.clock.left < math.inf and _has_more_columns(search.problem, _SLOW_COLUMNS):
        if finite.gap_of(search) > _WIDE_GAP:
            finite.bound_and_round(search, min(_BRIEF_SECONDS, search.clock.left / 2))


def _bound_the_mean(search: Search) -> None:
    """The worst column is no better than the mean."""
    from shufflesearch.solvers.margins import finite

    if not search.proved:
        finite.bound_and_round(search, min(_BRIEF_SECONDS, search.clock.left / 4))


def _by_entries(search: Search) -> bool:
    from shufflesearch.solvers.tables import lists

    lists.solve(search)
    return True


def _assign(search: Search) -> bool:
    from shufflesearch.solvers.tables import matrix

    matrix.solve(search)
    return True


def _begin(search: Search) -> None:
    """A fair shuffle and a crude bound, to show if time runs out."""
    from shufflesearch.solvers.heuristics import local, sums

    is_rearranged = search.proved and isinstance(search.proved[1], Convex | Rounded | Boxes)
    if not is_rearranged:
        local.anneal(search, search.random_board(), _QUICK_STEPS)
    if not (search.proved or _fits_a_list(search.problem)):
        sums.prove_rounded(search, Range())


def _by_pins(search: Search) -> None:
    from shufflesearch.solvers.trees import pinned_search

    pinned_search.solve(search)


def _by_graph(search: Search) -> bool:
    """If there is one that is cheaper than the list."""
    from shufflesearch.solvers.graphs.sources import cheaper_graph
    from shufflesearch.solvers.trees.graph_search import solve_graph
    from shufflesearch.solvers.trees.proof_tree import solve_list

    if not (graph := cheaper_graph(search, search.problem.symmetric)):
        return False
    solve_graph(search, graph, solve_list)
    if search.is_over or _fits_a_list(search.problem):
        return False
    from shufflesearch.solvers.heuristics import local

    local.solve(search)
    return True


def solve_by_list(search: Search) -> bool:
    from shufflesearch.solvers.columns.listed import list_all
    from shufflesearch.solvers.trees.proof_tree import solve_list

    solve_list(list_all(search, search.problem.symmetric))
    return True


def _by_boxes(search: Search) -> None:
    from shufflesearch.solvers.heuristics import local
    from shufflesearch.solvers.margins import finite

    note = (
        f"The columns are past the limit of {max_columns():,} for a list, and their graph past "
        f"that of {max_arcs():,} arcs. So this is the shuffle of local search"
    )
    if search.proved and search.problem.constrained:
        note += ", and the bound may ignore constraints"
    search.notes.append(f"{note}.")
    before = search.value
    finite.bound_and_round(search)
    if search.value != before and not finite.is_near_enough(search):
        local.polish(search)
    # On a large board, a run from a random one seldom comes near the LP's shuffle.
    gap_worth_a_run = 0 if search.problem.n <= _SMALL_N else _WIDE_GAP
    if not finite.is_near_enough(search) and finite.gap_of(search) > gap_worth_a_run:
        local.solve(search)
    if search.closed:
        search.notes.pop()


_WITHOUT_COLUMNS = (
    Way(_is_built_in, _construct),
    Way(_is_large_sum, _rearrange),
)
_BY_COLUMNS = (
    Way(lambda problem: problem.objective.is_listed, _by_entries),
    Way(_is_matrix, _assign),
    Way(lambda problem: _has_many_columns(problem) or not _fits_a_list(problem), _begin),
    Way(_keeps_symmetry, _by_pins),
    Way(lambda problem: True, _by_graph),
    Way(_fits_a_list, solve_by_list),
    Way(lambda problem: True, _by_boxes),
)
