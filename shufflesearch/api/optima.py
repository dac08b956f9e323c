"""All optimal shuffles of a problem."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack

from shufflesearch.api.arguments import Statement, either_n, pose
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import Interrupted, Result
from shufflesearch.api.solve import run, within_workers
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.format import problem_keys
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import to_json
from shufflesearch.files.text import Source
from shufflesearch.files.writing import any_digits
from shufflesearch.model.clock import OutOfTime, Progress
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.problems.catalogue import ObjectiveLike
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import shortfall
from shufflesearch.model.shuffles.shuffle import Shuffle, in_order, rows_of
from shufflesearch.model.sizes import check_board, check_columns, whole
from shufflesearch.solvers.core.meter import Meter
from shufflesearch.solvers.core.search import Search

LISTED = 1000
MAX_LISTED = 1_000_000
STATES = "the limit on partial shuffles in memory"


@dataclass
class Optima:
    """`count` optimal shuffles, in `shuffles` unless only counted, and the optimum's `result`.

    `stopped` names what cut the count short, if anything did.
    """

    result: Result
    count: int = 0
    shuffles: list[Shuffle] = field(default_factory=list, repr=False)
    stopped: str | None = None
    work: float = 0.0

    @property
    def complete(self) -> bool:
        return self.stopped is None

    @any_digits()
    def save(self, path: Source) -> None:
        """Write JSON, or else CSV with each shuffle's columns in turn, numbered from 1."""
        from shufflesearch.api.output import save_rows

        def rows() -> Iterator[list[Any]]:
            objective = self.result.problem.objective
            yield ["shuffle", *(f"x{i + 1}" for i in range(self.result.problem.d))]
            for number, shuffle in enumerate(self.shuffles, 1):
                columns = (
                    objective.assignment(rows_of(shuffle))
                    if isinstance(objective, Tensor)
                    else (rows_of(shuffle).T + 1).tolist()
                )
                yield from ([number, *column] for column in columns)

        save_rows(path, rows, self.to_json)

    def to_json(self) -> dict[str, Any]:
        table = self.result.problem.objective
        return {
            **problem_keys(self.result.problem),
            "value": to_json(self.result.value),
            "status": self.result.status,
            "count": self.count,
            "complete": self.complete,
            "stopped": self.stopped,
            "work": round(self.work or self.result.work, 6),
            "shuffles": [shuffle.permutations for shuffle in self.shuffles],
            "assignments": [table.assignment(rows_of(shuffle)) for shuffle in self.shuffles]
            if isinstance(table, Tensor)
            else None,
            "read": self.result.read,
            "notes": list(self.result.notes),
            "trace": [gain.to_json() for gain in self.result.trace],
        }


@documented
@within_workers
def optima(
    objective: ObjectiveLike = None,
    d: int | None = None,
    n: int | None = None,
    *,
    N: int | None = None,
    count: bool = False,
    limit: int | None = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **statement: Unpack[Statement],
) -> Optima:
    """List or count the optimal shuffles whose first permutation is the identity.

    Parameters:
        <objective>
        d, n: the number of permutations and their length; `N` is another name for `n`.
        count: only count them, which reaches much further.
        limit: stop after so many; by default 1,000 in a list, and never in a count.
        time_limit: seconds for the whole call.
        <work>
        <data>
        <constraints>
        <search>

    Returns an object with the `count`, the `shuffles`, whether these are `complete` or what
    `stopped` them, the optimum's `result`, and `save(path)`.

    Raises:
        <errors>

    >>> optima("f_max", 2, 8, count=True).count
    576
    """
    n = either_n(n, N)
    meter = Meter(time_limit, work_limit, progress)
    if limit is not None or not count:
        limit = whole(
            "the limit", LISTED if limit is None else limit, 1, None if count else MAX_LISTED
        )
    problem = pose(objective, d, n, meter.clock, **statement)
    check_countable(problem)
    try:
        found = Optima(run(problem, "auto", meter, workers, seed))
    except Interrupted as stop:
        raise Interrupted(Optima(stop.result, stopped="Ctrl-C")) from None
    return complete(found, meter, listing=not count, limit=limit)


def check_countable(problem: Problem) -> None:
    check_board(problem.d, problem.n)
    if not (isinstance(problem.objective, Expression | Distance) or problem.objective.is_listed):
        check_columns(problem.d, problem.n, multisets=False)


def complete(found: Optima, meter: Meter, listing: bool, limit: int | None = None) -> Optima:
    """List or count the shuffles that are as good as the result's."""
    problem, progress = found.result.problem, meter.trace.progress
    if found.result.shuffle is None:
        found.stopped = None if found.result.status == "infeasible" else _cause(meter)
        return found

    def record(number: int, rows: Array | None) -> bool:
        if limit is not None and found.count + number > limit:
            found.count, found.stopped = limit, "the limit"
            return False
        if rows is not None:
            found.shuffles.append(in_order(Shuffle(rows + 1)))
        found.count += number
        return True

    def counted(_: str) -> None:
        if progress:
            progress(f"counting: at least {min(found.count, 10**30):,}")

    try:
        if not found.result.proved:
            raise OutOfTime
        from shufflesearch.solvers import counting

        if problem.bottleneck:
            problem = shortfall(problem, found.result.value, or_equal=True)
        meter.trace.progress = counted
        search = Search(problem, found.result.shuffle, meter, Checker(problem).check_bound)
        if listing:
            counting.list_optima(search, record)
        elif (total := counting.count_optima(search, record)) is None:
            found.stopped = found.stopped or STATES
        else:
            record(total - found.count, None)
    except OutOfTime:
        found.stopped = _cause(meter)
    except KeyboardInterrupt:
        found.stopped = "Ctrl-C"
        raise Interrupted(found) from None
    found.shuffles.sort(key=lambda shuffle: shuffle.permutations)
    found.work = meter.work
    return found


def _cause(meter: Meter) -> str:
    if not meter.work_left:
        return "the work limit"
    return "the time limit" if meter.is_limited else "an unproved optimum"
