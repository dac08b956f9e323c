"""Runs a method and lets the checker decide what the result may claim."""

import os
from typing import Unpack

from shufflesearch.api.arguments import Statement, pose
from shufflesearch.api.result import Interrupted, Result, Status
from shufflesearch.api.verify import Certificate
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import InputError, SolverError, quoted
from shufflesearch.model.catalogue import ObjectiveLike
from shufflesearch.model.clock import Clock, OutOfTime, Progress
from shufflesearch.model.problem import Problem
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.model.sizes import whole
from shufflesearch.solvers.core.matching import first_shuffle
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.methods import METHODS, run_method

MAX_WORKERS = 256
_CHECKER_GRACE = 0.5
"""Seconds past the deadline in which a proof that is already found may still be checked."""


def solve(
    objective: ObjectiveLike | Problem = None,
    d: int | None = None,
    n: int | None = None,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **statement: Unpack[Statement],
) -> Result:
    """The best shuffle of d permutations of 1..n.

    >>> result = solve("f_min", d=3, n=7)
    >>> result.value, result.bound, result.status
    (15, 15, 'certified')

    The objective is a built-in name, an expression or a vectorised function. `minimize`, `fix`,
    `forbid`, `tensor`, `values` and `decimal` state the rest of the problem.

    `time_limit` covers the whole call; the best shuffle so far is then returned. Ctrl-C raises
    Interrupted, which carries it. `progress` is called now and then with a line of text.
    """
    clock = Clock(time_limit)
    problem = pose(objective, d, n, **statement)
    return run(problem, method, clock, workers, seed, progress)


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_settings(method: str, workers: int | None, seed: int) -> tuple[int, int]:
    """The number of workers and the seed, if all three settings are valid."""
    if method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}; choose from {', '.join(METHODS)}")
    workers = cores() if workers is None else whole("workers", workers, 1, MAX_WORKERS)
    seed = whole("the seed", seed, 0)
    return workers, seed


def run(
    problem: Problem,
    method: str,
    clock: Clock,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    start: Shuffle | None = None,
) -> Result:
    """Solve a posed problem, keeping `start` unless the method finds a better shuffle."""
    workers, seed = check_settings(method, workers, seed)
    first = start or first_shuffle(problem)
    if isinstance(first, int):
        reason = f"No permutation σ{first} obeys the constraints" + " (σ1 is the identity)" * (
            first == 1
        )
        return Result(problem, "infeasible", method, clock.elapsed, notes=(reason + ".",))
    checker = Checker(problem, lambda: clock.tick(_CHECKER_GRACE))
    search = Search(problem, first, clock, checker.check_bound, workers, seed, progress)
    try:
        run_method(method, search)
    except OutOfTime:
        if not search.closed:
            search.notes.append("Stopped at the time limit.")
    except KeyboardInterrupt:
        search.notes.append("Interrupted.")
        raise Interrupted(_conclude(search, checker, method)) from None
    except Rejected as rejection:
        raise SolverError(f"the checker rejected the proof of {method}: {rejection}") from None
    return _conclude(search, checker, method)


def _conclude(search: Search, checker: Checker, method: str) -> Result:
    """The result, from the checker's value of the shuffle and the bound that it accepted."""
    problem, shuffle = search.problem, search.shuffle
    value = checker.value(shuffle)
    bound, proof = search.proved or (None, None)
    if bound is not None and problem.sign * (value - bound) > 0:
        raise SolverError(f"a shuffle of value {value} beats the accepted bound {bound}")
    status: Status = (
        "certified" if value == bound else "optimal" if search.exhausted else "feasible"
    )
    if search.rounded:
        search.notes.append("The solver worked with rounded values; value and bound are exact.")
    return Result(
        problem,
        status,
        method,
        search.clock.elapsed,
        value,
        value if status == "optimal" else bound,
        shuffle,
        Certificate(Claim(problem, shuffle, value, bound, proof)),
        search.rounded,
        tuple(search.notes),
    )
