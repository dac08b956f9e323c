"""Independent methods on the same problems, and whether they contradict each other."""

from dataclasses import dataclass, field
from typing import Any, Unpack

from shufflesearch.api.arguments import (
    Sizes,
    Statement,
    Usual,
    either_n,
    pose_all,
    time_limit_beside,
)
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import Interrupted, Result
from shufflesearch.api.solve import run, within_workers
from shufflesearch.errors import LimitError, NotApplicable, SolverError
from shufflesearch.model.clock import Progress
from shufflesearch.model.problems.catalogue import ObjectiveLike
from shufflesearch.model.problems.paper import paper_bound
from shufflesearch.model.problems.problem import Problem
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.trace import LOG
from shufflesearch.solvers.methods import witnesses

USUAL_SECONDS = Usual(10)


@dataclass(frozen=True)
class Contradiction:
    message: str
    witnesses: tuple[Result, ...] = ()


@dataclass(frozen=True)
class Case:
    """One problem, and by method: its result, why it was skipped, or how it failed."""

    problem: Problem
    results: dict[str, Result] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)

    @property
    def best(self) -> Result | None:
        found = (result for result in self.results.values() if result.value is not None)
        return max(found, key=lambda result: self.problem.sign * (result.value or 0), default=None)

    @property
    def short(self) -> list[str]:
        """The methods that claim no optimum and found less than another did."""
        best = self.best
        return [
            m for m, r in self.results.items() if best and not r.proved and r.value != best.value
        ]

    @property
    def contradictions(self) -> list[Contradiction]:
        """A proved optimum is its own bound, so two different optima are a shuffle past a bound."""
        found = [Contradiction(f"{method} failed: {why}") for method, why in self.failed.items()]
        if (best := self.best) is None or best.value is None:
            return found
        has = f"{best.method} has a shuffle of value {best.value}"
        for method, result in self.results.items():
            if result.status == "infeasible":
                found.append(Contradiction(f"{has}, but {method} says there is none", (best,)))
            elif result.bound is not None and self.problem.sign * (best.value - result.bound) > 0:
                claim = f"{method} claims the {'optimum' if result.proved else 'bound'}"
                found.append(Contradiction(f"{has}, but {claim} {result.bound}", (best, result)))
        if (limit := paper_bound(self.problem)) is not None and best.value > limit:
            found.append(Contradiction(f"{has}, above the paper's bound {limit}", (best,)))
        return found

    def to_json(self) -> dict[str, Any]:
        return {
            "d": self.problem.d,
            "n": self.problem.n,
            "paper_bound": paper_bound(self.problem),
            "short": self.short,
            "skipped": self.skipped,
            "contradictions": [
                {"message": c.message, "witnesses": [result.to_json() for result in c.witnesses]}
                for c in self.contradictions
            ],
        }


@dataclass(frozen=True)
class Crosscheck:
    cases: list[Case]

    @property
    def agree(self) -> bool:
        """No contradiction. A heuristic that falls short is none."""
        return not any(case.contradictions for case in self.cases)

    @property
    def results(self) -> list[Result]:
        return [result for case in self.cases for result in case.results.values()]

    def to_json(self) -> dict[str, Any]:
        return {
            "agree": self.agree,
            "read": self.cases[0].problem.read.line if self.cases else None,
            "results": [result.to_json() for result in self.results],
            "cases": [case.to_json() for case in self.cases],
        }


@documented
@within_workers
def crosscheck(
    objective: ObjectiveLike = None,
    d: Sizes = None,
    n: Sizes = None,
    *,
    N: Sizes = None,
    time_limit: float | None = USUAL_SECONDS,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    progress: Progress | None = None,
    **statement: Unpack[Statement],
) -> Crosscheck:
    """Run every method that applies on the same problems, and compare them.

    Parameters:
        <objective>
        d, n: each a size, a range or a list; `N` is another name for `n`.
        time_limit: seconds for each method in each case; by default 10, or a work limit.
        <work>
        <tolerance>
        <data>
        <constraints>
        <search>

    Returns an object with all `results`, and `agree`: whether none contradicts another.

    Raises:
        <errors>

    >>> crosscheck("f_sum", 3, range(3, 5)).agree
    True
    """
    n = either_n(n, N)
    time_limit = time_limit_beside(time_limit, work_limit)
    problems = pose_all(objective, d, n, **statement)
    report = Crosscheck([])
    try:
        for problem in problems:
            report.cases.append(case := Case(problem))
            for method in witnesses():
                heading = f"d = {problem.d}, N = {problem.n}: {method}"
                LOG.info(heading)
                if progress:
                    progress(heading)
                try:
                    meter = Meter(time_limit, work_limit)
                    case.results[method] = run(
                        problem, method, meter, workers, seed, tolerance=tolerance
                    )
                except (LimitError, NotApplicable) as reason:
                    case.skipped[method] = str(reason)
                except SolverError as fault:
                    case.failed[method] = str(fault)
            if not case.results and not case.failed:
                raise LimitError(case.skipped["auto"])
    except KeyboardInterrupt as stop:
        if isinstance(stop, Interrupted):
            report.cases[-1].results[stop.result.method] = stop.result
        raise Interrupted(report) from None
    return report
