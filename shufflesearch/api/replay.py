"""The paper's argument for an objective, recorded move by move."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from shufflesearch.api.arguments import ShuffleLike, as_shuffle, either_n, pose
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import Interrupted, Result
from shufflesearch.api.solve import run
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.errors import InputError, SolverError
from shufflesearch.files.text import Source
from shufflesearch.files.writing import write_file
from shufflesearch.model.clock import Progress
from shufflesearch.model.objectives.base import BUILT_IN
from shufflesearch.model.problems.catalogue import ObjectiveLike
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle, read_of, rows_as_given, rows_of
from shufflesearch.model.shuffles.steps import Argument, Step
from shufflesearch.model.sizes import whole
from shufflesearch.solvers.constructions import CONSTRUCTIONS
from shufflesearch.solvers.core.matching import decompose
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.heuristics.block_moves import ARGUMENTS
from shufflesearch.solvers.heuristics.blocks import is_derived


class Replay(Argument):
    """An argument of the paper, which can be saved as JSON or as a page."""

    def to_json(self) -> dict[str, Any]:
        return {
            "objective": self.problem.objective.name,
            "d": self.problem.d,
            "n": self.problem.n,
            "read": read_of(self.first).line,
            "start": self.start,
            "end": self.end,
            "bound": self.bound,
            "board": (rows_as_given(self.first) + 1).tolist(),
            "steps": [step.to_json() for step in self.steps],
            "permutations": self.shuffle.permutations,
            "argument": self.argument and Replay(**vars(self.argument)).to_json(),
        }

    def save(self, path: Source) -> None:
        """Write one self-contained web page that steps through the argument."""
        from shufflesearch.views.page import page

        write_file(path, page(self))


@documented
def replay(
    objective: ObjectiveLike,
    shuffle: ShuffleLike | None = None,
    *,
    N: int | None = None,
    d: int | None = None,
    n: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    work_limit: float | None = None,
    progress: Progress | None = None,
) -> Replay:
    """Follow the paper's argument, move by move.

    Parameters:
        objective: "f_max", "f_sum" or "f_min".
        shuffle: where to start: a Shuffle, its permutations or a path.
        d, n: the size of a random start, without a shuffle; `N` is another name for `n`.
        seed: of that start, and of the local search for f_min.
        time_limit: seconds for that search.
        <work>
        progress: a function that is called now and then with a line of text.

    Returns an object with the values at the `start` and the `end`, the `bound`, the `steps`, the
    final `shuffle`, and `save(path)` for a web page.

    Raises:
        <errors>

    >>> replay("f_max", d=3, n=7).end
    32
    """
    n = either_n(n, N)
    meter, seed = Meter(time_limit, work_limit, progress), whole("the seed", seed, 0)
    first = None if shuffle is None else as_shuffle(shuffle)
    if first and (d not in (None, first.d) or n not in (None, first.n)):
        raise InputError(f"the shuffle has d = {first.d}, N = {first.n}; leave out -d and -n")
    problem = pose(objective, first.d, first.n) if first else pose(objective, d, n)
    derived = is_derived(problem)
    if first is None:
        random = np.random.default_rng(seed)
        first = Shuffle(random.permutation(problem.n) + 1 for _ in range(problem.d))
    if not derived:
        return _follow(problem, first)
    argument = _follow(replace(problem, objective=BUILT_IN["f_max"]), first)
    try:
        return _derive(argument, run(problem, "local", meter, 1, seed, first))
    except Interrupted as stop:
        raise Interrupted(_derive(argument, stop.result)) from None


def _follow(problem: Problem, first: Shuffle) -> Replay:
    board = rows_as_given(first).copy()
    steps = list(ARGUMENTS[problem.objective](board))
    shuffle = Shuffle(decompose(board) + 1)
    end = int(problem.value(shuffle))
    potentials = CONSTRUCTIONS[problem.objective].potentials(problem.d, problem.n)
    bound = int(Checker(problem).bound_from(potentials))
    if not steps[-1].value == end == bound:
        raise SolverError(f"the moves predict {steps[-1].value}: value {end}, bound {bound}")
    steps.append(Step("decompose", (), end))
    return Replay(problem, first, int(problem.value(first)), end, bound, steps, shuffle)


def _derive(argument: Replay, found: Result) -> Replay:
    assert found.shuffle is not None
    problem, first, shuffle = found.problem, argument.first, found.shuffle
    # The found columns are laid over the given ones so that σ1 stays where it is.
    before, after = rows_as_given(first), rows_of(shuffle)[:, rows_as_given(first)[0]]
    moves = tuple(
        ((column, int(before[i, column])), (column, int(after[i, column])))
        for i, column in np.argwhere(before != after).tolist()
    )
    start, end = int(problem.value(first)), int(problem.value(shuffle))
    bound = argument.end // (problem.d - 1)
    return Replay(
        problem, first, start, end, bound, [Step("local search", moves, end)], shuffle, argument
    )
