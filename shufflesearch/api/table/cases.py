"""One case of a table, as a worker does it. Everything comes and goes by value, not by disk."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

from shufflesearch.api.optima import Optima, check_countable, complete
from shufflesearch.api.result import Interrupted, Result
from shufflesearch.api.solve import run
from shufflesearch.api.table.store import identity
from shufflesearch.api.verify import Certificate, certificate_json, claim_of
from shufflesearch.certificates.checker.optimum import check
from shufflesearch.certificates.format import Claim, claim_from_json
from shufflesearch.certificates.proofs import Rejected
from shufflesearch.errors import InputError, LimitError, SolverError
from shufflesearch.files.text import decode, parse_json
from shufflesearch.model.clock import Clock
from shufflesearch.model.problems.gap import as_tolerance, tolerance_for
from shufflesearch.model.problems.problem import Problem
from shufflesearch.solvers.core.blas import blas_threads
from shufflesearch.solvers.core.meter import Meter


@dataclass(frozen=True)
class Task:
    """`stored` has the contents of the store's files for this problem, by name, unverified."""

    number: int
    problem: Problem
    method: str
    time_limit: float | None
    work_limit: float | None
    workers: int
    seed: int
    tolerance: float | None
    stored: dict[str, bytes] = field(default_factory=dict)
    count: bool = False


@dataclass(frozen=True)
class Outcome:
    """A result at least as good as each of the `verified` files, or an error.

    `damaged` says what is wrong with each file that is damaged.
    """

    number: int
    result: Result | None = None
    error: str | None = None
    verified: tuple[str, ...] = ()
    damaged: dict[str, str] = field(default_factory=dict)
    interrupted: bool = False
    count: int | None = None
    uncounted: str | None = None  # what cut the count short


def work(task: Task, stop: Callable[[], bool] | None = None) -> Outcome:
    """Verify what is stored, and solve unless that proves the optimum."""
    with blas_threads(task.workers):
        meter = cache(lambda: Meter(task.time_limit, task.work_limit, stop=stop))
        outcome = _solved(task, meter)
        return _counted(outcome, meter()) if task.count and not outcome.interrupted else outcome


def _counted(outcome: Outcome, meter: Meter) -> Outcome:
    if outcome.result is None:
        return outcome
    try:
        check_countable(outcome.result.problem)
        found = complete(Optima(outcome.result), meter, listing=False)
    except Interrupted:
        return replace(outcome, interrupted=True)
    except Exception as fault:
        return replace(outcome, error=_error(fault))
    return replace(outcome, count=found.count if found.complete else None, uncounted=found.stopped)


def _error(fault: Exception) -> str:
    """One case must not end the others."""
    return str(fault) if isinstance(fault, InputError | SolverError) else repr(fault)


def _solved(task: Task, meter: Callable[[], Meter]) -> Outcome:
    """The meter starts when it is first asked for, so that verifying takes none of the time."""
    claims, damaged, clock = {}, {}, Clock()
    for name, content in task.stored.items():
        try:
            claim = _read(content, task.problem)
            # A proof past this run's limits is neither trusted nor damaged, so it is left alone.
            with suppress(LimitError):
                check(claim)
                claims[name] = claim
        except (InputError, Rejected) as fault:
            damaged[name] = str(fault)
    outcome = Outcome(task.number, verified=tuple(claims), damaged=damaged)
    known = None
    if claims:
        known = _merged(
            Result(
                task.problem,
                "feasible",
                "store",
                clock.elapsed,
                tolerance=tolerance_for(task.problem, as_tolerance(task.tolerance)),
            ),
            [*claims.values()],
        )
        if known.within_tolerance or known.status == "infeasible":
            return replace(outcome, result=known)
    try:
        start = known.shuffle if known else None
        result = run(
            task.problem,
            task.method,
            meter(),
            task.workers,
            task.seed,
            start=start,
            tolerance=task.tolerance,
        )
    except Interrupted as stopped:
        result, outcome = stopped.result, replace(outcome, interrupted=True)
    except Exception as fault:
        return replace(outcome, result=known, error=_error(fault))
    if claims and result.certificate:
        own = claim_of(result.certificate)
        assert isinstance(own, Claim)
        result = _merged(result, [own, *claims.values()])
    return replace(outcome, result=result)


def _read(content: bytes, problem: Problem) -> Claim:
    data = parse_json(decode(content, "it"), "it")
    if not isinstance(data, dict):
        raise Rejected("it is not a certificate")
    claim = claim_from_json(certificate_json(data))
    if identity(claim.problem) != identity(problem):
        raise Rejected("it is the certificate of another problem")
    return claim


def _merged(result: Result, claims: list[Claim]) -> Result:
    """The result with the best shuffle and the tightest bound among these checked claims."""
    sign = result.problem.sign
    claim = max(claims, key=lambda claim: sign * (claim.value or 0))
    if claim.shuffle is None:
        return replace(result, status="infeasible", certificate=Certificate(claim))
    if bounded := [claim for claim in claims if claim.bound is not None]:
        tightest = min(bounded, key=lambda claim: sign * (claim.bound or 0))
        claim = replace(claim, bound=tightest.bound, proof=tightest.proof)
    searched = result.status == "optimal" and result.value == claim.value
    return replace(
        result,
        status="certified" if claim.value == claim.bound else "optimal" if searched else "feasible",
        value=claim.value,
        bound=claim.value if searched else claim.bound,
        shuffle=claim.shuffle,
        certificate=Certificate(claim),
    )
