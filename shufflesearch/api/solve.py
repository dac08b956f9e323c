"""Runs a method and lets the checker decide what the result may claim."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import wraps
from typing import ParamSpec, TypeVar, Unpack

from shufflesearch.api.arguments import Statement, either_n, pose
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import Interrupted, Result, Status, warnings
from shufflesearch.api.verify import Certificate
from shufflesearch.certificates.checker.optimum import Checker, check_infeasible
from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.proofs import Hall, Proof, Rejected
from shufflesearch.errors import InputError, SolverError, quoted, suggestion
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.model.clock import OutOfTime, Progress
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.catalogue import ObjectiveLike
from shufflesearch.model.problems.gap import as_tolerance, relative_gap, tolerance_for
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import shortfall
from shufflesearch.model.shuffles.shuffle import Shuffle, in_order
from shufflesearch.model.sizes import whole
from shufflesearch.solvers.core.blas import blas_threads, cores
from shufflesearch.solvers.core.controller import Stalled
from shufflesearch.solvers.core.matching import first_shuffle
from shufflesearch.solvers.core.meter import Meter, OutOfWork
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.core.trace import LOG
from shufflesearch.solvers.methods import METHODS, run_method

P = ParamSpec("P")
T = TypeVar("T")

MAX_WORKERS = 256


class Ending(Enum):
    """Why a search ended that is not certified, as a note for the user."""

    NEAR_ENOUGH = "Stopped, as no shuffle is better by more than the tolerance."
    BLURRED = "Stopped, as rounding hides whether any shuffle is better."
    UNFINISHED = "Stopped, as the method has no complete search for this problem."
    STALLED = "Stopped, as the gap no longer shrinks; with a time limit the search goes on to it."
    TIME_LIMIT = "Stopped at the time limit."
    WORK_LIMIT = "Stopped at the work limit."
    INTERRUPTED = "Interrupted."


def _worker_count(workers: object) -> int:
    return cores() if workers is None else whole("workers", workers, 1, MAX_WORKERS)


def within_workers(function: Callable[P, T]) -> Callable[P, T]:
    """Hold BLAS to the function's keyword `workers`, for the length of each call."""

    @wraps(function)
    def limited(*arguments: P.args, **keywords: P.kwargs) -> T:
        with blas_threads(_worker_count(keywords.get("workers"))):
            return function(*arguments, **keywords)

    return limited


@documented
@within_workers
def solve(
    objective: ObjectiveLike | Problem = None,
    d: int | None = None,
    n: int | None = None,
    *,
    N: int | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **statement: Unpack[Statement],
) -> Result:
    """The best shuffle of d permutations of 1..n, with a checked proof where one is found.

    Parameters:
        <objective>
            A result's `problem` is solved again.
        d, n: the number of permutations and their length; `N` is another name for `n`.
            A cost table or a table of values settles both.
        method: "auto", "cpsat", "blocks", "local", "brute" or "textbook".
        time_limit: seconds for the whole call, after which the best so far is returned.
        <work>
        <tolerance>
        <data>
        <constraints>
        <search>
        scheduler: the address of a Dask scheduler, whose workers share a large proof tree.

    Returns a Result.

    Raises:
        <errors>

    >>> result = solve("f_min", d=3, n=7)
    >>> result.value, result.bound, result.status
    (15, 15, 'certified')
    """
    n = either_n(n, N)
    meter = Meter(time_limit, work_limit, progress)
    problem = pose(objective, d, n, meter.clock, **statement)
    return run(problem, method, meter, workers, seed, tolerance=tolerance, scheduler=scheduler)


def check_settings(method: str, workers: int | None, seed: int) -> tuple[int, int]:
    """The number of workers and the seed, if all three settings are valid."""
    if method not in METHODS:
        raise InputError(
            f"unknown method {quoted(method)}; {suggestion(method, METHODS)}"
            f"choose from {', '.join(METHODS)}"
        )
    return _worker_count(workers), whole("the seed", seed, 0)


def run(
    problem: Problem,
    method: str,
    meter: Meter,
    workers: int | None = None,
    seed: int = 0,
    start: Shuffle | None = None,
    tolerance: float | None = None,
    scheduler: str | None = None,
) -> Result:
    """Solve a posed problem, keeping `start` unless the method finds a better shuffle."""
    workers, seed = check_settings(method, workers, seed)
    one = _Run(problem, method, meter, workers, seed, as_tolerance(tolerance), scheduler)
    with blas_threads(workers):
        return one.solve(start)


@dataclass
class _Run:
    """One method on one problem, which may take a search for an allowed shuffle first."""

    problem: Problem
    method: str
    meter: Meter
    workers: int
    seed: int
    tolerance: Exact | None
    scheduler: str | None
    notes: list[str] = field(default_factory=list)
    stop: Ending | None = None  # by a limit or the user, after which no search begins

    def solve(self, start: Shuffle | None) -> Result:
        first = start or first_shuffle(self.problem)
        result = self._solve(first) if self.scheduler is None else self._on(self.scheduler, first)
        if self.stop is Ending.INTERRUPTED:
            raise Interrupted(result)
        return result

    def _on(self, scheduler: str, first: Shuffle | Hall) -> Result:
        """A wrong address, or a worker without this version, is refused before the work starts."""
        from shufflesearch.solvers.core.cluster import connected

        with connected(scheduler) as cluster:
            result = self._solve(first)
        return replace(result, notes=(*result.notes, cluster.loss)) if cluster.loss else result

    def _solve(self, first: Shuffle | Hall) -> Result:
        problem = self.problem
        if isinstance(first, Hall):
            identity = " (σ1 is the identity)" if first.permutation == 0 else ""
            self.notes.append(
                f"No permutation σ{first.permutation + 1} obeys the constraints{identity}."
            )
            check_infeasible(problem, first)
            return self._without_shuffle("infeasible", first)
        mending = None
        if problem.enclosure(first) is None:
            mending = self._search(shortfall(problem), first, is_traced=False)
            if mending.value < 0:
                return self._unmended(mending)
            first = mending.shuffle
        return self._conclude(self._search(problem, first, is_traced=True, after=mending))

    def _search(
        self, problem: Problem, first: Shuffle, is_traced: bool, after: Search | None = None
    ) -> Search:
        try:
            judge = Checker(problem, self.meter.tick).check_bound
            settings = self.workers, self.seed, self.tolerance, is_traced
            search = Search(problem, first, self.meter, judge, *settings)
            search.relaxed = after.relaxed if after else None
            ending = self.stop or self._run(search)
        except Rejected as rejection:
            raise SolverError(
                f"the checker rejected the proof of {self.method}: {rejection}"
            ) from None
        search.is_provisional = False
        if ending not in (Ending.STALLED, Ending.UNFINISHED):
            self.stop = ending
        notes = search.warnings + ([] if search.closed else search.notes)
        if ending is Ending.INTERRUPTED or not search.is_over:
            notes.append(ending.value)
        self.notes = list(dict.fromkeys(self.notes + notes))
        return search

    def _run(self, search: Search) -> Ending:
        try:
            run_method(self.method, search)
        except Stalled:
            return Ending.STALLED
        except OutOfWork:
            return Ending.WORK_LIMIT
        except OutOfTime:
            return Ending.TIME_LIMIT
        except KeyboardInterrupt:
            return Ending.INTERRUPTED
        return Ending.UNFINISHED

    def _unmended(self, mending: Search) -> Result:
        if not mending.is_over:
            self.notes.append("No shuffle without a forbidden column was found, but one may exist.")
            return self._without_shuffle("unknown", None)
        self.notes.append("Every shuffle has a forbidden column.")
        if isinstance(self.problem.objective, Tensor):
            from shufflesearch.solvers.tables import hall

            if violator := hall.smallest_violator(self.problem, no_deadline):
                self.notes.append(hall.reason(self.problem, violator))
        return self._without_shuffle(
            "infeasible", mending.proved[1] if mending.closed and mending.proved else None
        )

    def _without_shuffle(self, status: Status, proof: Proof | None) -> Result:
        certificate = Certificate(Claim(self.problem, None, None, None, proof)) if proof else None
        notes = (*warnings(self.problem), *self.notes)
        return Result(
            self.problem,
            status,
            self.method,
            self.meter.clock.elapsed,
            certificate=certificate,
            work=self.meter.work,
            notes=notes,
        )

    def _conclude(self, search: Search) -> Result:
        """The result, from the checker's value of the shuffle and the bound that it accepted."""
        problem, shuffle = self.problem, in_order(search.shuffle)
        value = Checker(problem).value(shuffle)
        bound, proof = search.proved or (None, None)
        if bound is not None and problem.sign * (value - bound) > 0:
            raise SolverError(f"a shuffle of value {value} beats the accepted bound {bound}")
        tolerance = tolerance_for(problem, self.tolerance)
        status: Status = "feasible"
        if value == bound:
            status = "certified"
        elif search.is_exhausted and search.cutoff == value and not problem.objective.real:
            status = "optimal"
        elif search.is_over:
            is_near = bound is not None and relative_gap(value, bound) <= tolerance
            is_blurred = problem.objective.real and not is_near
            self.notes.append((Ending.BLURRED if is_blurred else Ending.NEAR_ENOUGH).value)
        if problem.objective.real:
            self.notes.append(
                "The objective is not rational: the optimum lies between value and bound."
            )
        elif search.rounded:
            self.notes.append("The solver worked with rounded values; value and bound are exact.")
        bound_by = self.method if status == "optimal" else search.bound_by
        of_bound = f"the bound by {bound_by}" if bound_by else "no bound was proved"
        LOG.info("The shuffle was found by %s, and %s.", search.shuffle_by, of_bound)
        return Result(
            problem,
            status,
            self.method,
            self.meter.clock.elapsed,
            value,
            value if status == "optimal" else bound,
            shuffle,
            Certificate(Claim(problem, shuffle, value, bound, proof)),
            search.rounded,
            (*warnings(problem), *self.notes),
            tolerance,
            self.meter.work,
            tuple(self.meter.trace.rows),
            search.shuffle_by,
            bound_by,
        )
