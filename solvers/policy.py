"""Which strategies share the work of a search, and in what proportions. `control` says how.

A strategy imports its solver when it is first run, since that can take longer than solving.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from shufflesearch.model.forms.listing import table_of
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import Shortfall
from shufflesearch.model.sizes import MAX_BOX_D, is_large
from shufflesearch.solvers import exact, reaching, thresholds
from shufflesearch.solvers.core.controller import Strategy, control
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics import subset_sums
from shufflesearch.solvers.heuristics.rearrangement import Table

if TYPE_CHECKING:
    from shufflesearch.solvers.limits.brackets import Brackets

_SHARE = 0.3  # of a heuristic, beside 1 for a strategy that proves bounds
_BRIEF = 0.2  # the work in which most problems are solved, and most strategies first gain
_RESTARTS_TRIAL = 0.6  # so that they do at least what the method `local` does in half a second
_PATIENCE = 2
_PATIENCE_OF_A_TREE = 100  # its bound moves only at the end of a round
_FEW_SUMS = 1000  # subset sums mend about one column a step, so with more they gain little


def of_shuffles(search: Search, table: Table | None = None) -> list[Strategy]:
    """For the method `auto`. There is a `table` if the objective is a function of a sum."""
    problem = search.problem
    is_small, can_list = not is_large(problem.d, problem.n), exact.can_list(problem)
    chosen = []
    if can_list or (is_small and not (table and problem.bottleneck)):
        chosen.append(_complete_search(search, table))
    if exact.is_assignment(problem):
        return chosen

    if table:  # nearly all that this gains comes at once
        chosen.append(_heuristic("rearrangement", table.improve, patience=_BRIEF))
    if table and problem.n <= min(2**problem.d, _FEW_SUMS):  # two columns have 2^d exchanges
        exchanges = partial(subset_sums.improve, table)
        chosen.append(Strategy("subset sums", exchanges, patience=_PATIENCE, trial=_BRIEF))
    if not (can_list or isinstance(problem.objective, Shortfall) or (table and problem.bottleneck)):
        boxes = Strategy("boxes", _later("margins.finite", "solve", search), patience=_PATIENCE)
        chosen.append(boxes._replace(is_ready=lambda: not search.is_completing))

    if problem.bottleneck:
        if is_small and not (table or _is_sparse(problem)):
            chosen.append(_heuristic("local search", partial(_ask_local_search, search)))
        return chosen
    beam = _from_the_lp(search, "beam")._replace(is_ahead=lambda: search.shuffle_by == "beam")
    chosen += [_from_the_lp(search, "dive"), beam]
    if not is_small or _is_sparse(problem):
        return chosen
    polish = _later("heuristics.local", "polish", search)
    chosen.append(_heuristic("polishing", polish, patience=_BRIEF))
    if not table:
        restarts = _heuristic("local search", _later("heuristics.local", "restart", search))
        chosen.append(restarts._replace(delay=1, trial=_RESTARTS_TRIAL))
    return chosen


def of_thresholds(search: Search) -> list[Strategy]:
    """For the number of columns in which a monotone function of a sum reaches a threshold."""
    can_list = exact.can_list(search.problem)

    def run() -> None:
        reaching.solve(
            search, lambda question, table: control(question, of_shuffles(question, table))
        )
        if can_list and not search.is_over:
            exact.solve(search)

    return [Strategy("bisection", run, patience=_PATIENCE_OF_A_TREE if can_list else _PATIENCE)]


def of_limits(best: Brackets) -> list[Strategy]:
    """For the limits of an expression: a strategy works on one end of one bracket."""
    from shufflesearch.solvers.limits import grids, searches

    def upper(name: str, bracket: str, run: Callable[[Brackets], None]) -> Strategy:
        return Strategy(
            name,
            partial(run, best),
            patience=_PATIENCE,
            trial=_BRIEF,
            is_ready=lambda: not best.closed(bracket),
            is_ahead=lambda: best.is_moved_by(bracket, name),
        )

    def lower(name: str, bracket: str, run: Callable[[Brackets], None]) -> Strategy:
        return upper(name, bracket, run)._replace(share=2 * _SHARE)

    d = best.cube.d
    chosen = [
        lower("diagonals", "C", searches.by_diagonals),
        upper("grid", "C", grids.by_assignment if d == 2 else grids.by_graph),
    ]
    if d <= MAX_BOX_D:
        chosen.append(upper("boxes", "C", searches.by_boxes))
    if d > 2 and not best.cube.symmetric:  # else B = C
        chosen += [
            lower("rotations", "B", searches.by_rotations),
            lower("words", "B", searches.by_words),
            lower("cycles", "B", grids.by_cycles),
            upper("states", "B", grids.by_states),
        ]
    return chosen


def _is_sparse(problem: Problem) -> bool:
    """Whether it is a cost table in which most moves of local search meet a forbidden entry."""
    return problem.objective.is_listed and 4 * table_of(problem).count < problem.n**problem.d


def _heuristic(name: str, run: Callable[[], object], patience: float = _PATIENCE) -> Strategy:
    return Strategy(name, run, _SHARE, patience, delay=2 * _BRIEF, trial=_BRIEF)


def _later(module: str, function: str, search: Search) -> Callable[[], object]:
    return lambda: getattr(import_module(f"shufflesearch.solvers.{module}"), function)(search)


def _complete_search(search: Search, table: Table | None) -> Strategy:
    def run() -> None:
        if search.problem.bottleneck:
            thresholds.solve(search, _decide)
        else:
            exact.solve(search)
        search.is_completing = False

    search.is_completing = True
    if search.problem.bottleneck and table and search.problem.d > 2:
        # After rearrangement and the bound from the tails, this seldom moves either end.
        return Strategy("tree", run, patience=_PATIENCE)
    name = "assignment" if exact.is_assignment(search.problem) else "tree"
    return Strategy(name, run, patience=_PATIENCE_OF_A_TREE)


def _decide(question: Search) -> None:
    """Whether some shuffle has no shortfall. Heuristics help only while a complete search runs."""
    run = partial(control, question, of_shuffles(question))
    question.meter.unless(lambda: not question.is_completing, run)


def _ask_local_search(search: Search) -> None:
    from shufflesearch.solvers.heuristics import local

    while not search.is_over:
        thresholds.solve(search, local.solve)


def _from_the_lp(search: Search, name: str) -> Strategy:
    """It repeats the call that the latest LP has left in the search, under this name."""

    def run() -> None:
        while True:
            if call := getattr(search, name):
                call()
            search.tick()

    return _heuristic(name, run)._replace(is_ready=lambda: getattr(search, name) is not None)
