"""A table of optima over objectives and sizes."""

import json
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from shufflesearch.api.arguments import Sizes, Statement, pose, size_grid
from shufflesearch.api.result import Interrupted, Result
from shufflesearch.api.solve import MAX_WORKERS, check_settings, cores
from shufflesearch.api.table import runners
from shufflesearch.api.table.cases import Outcome, Task
from shufflesearch.api.table.conjecture import Check, Conjecture
from shufflesearch.api.table.store import Store
from shufflesearch.errors import InputError, quoted
from shufflesearch.files.text import Source
from shufflesearch.model.clock import Clock, Progress
from shufflesearch.model.gap import as_tolerance
from shufflesearch.model.problem import Cell, Problem, Sense
from shufflesearch.model.sizes import check_board, whole


@dataclass
class Row:
    """One case. Without a result it has an `error`, or was not reached."""

    objective: str
    d: int
    n: int
    sense: Sense
    result: Result | None = None
    error: str | None = None
    bottleneck: bool = False

    @property
    def status(self) -> str:
        return self.result.status if self.result else "failed" if self.error else "unfinished"

    def _cells(self) -> tuple[Any, ...]:
        value, bound = (self.result.value, self.result.bound) if self.result else (None, None)
        name = (
            f"the {'least' if self.sense == 'max' else 'greatest'} column of " * self.bottleneck
            + self.objective
        )
        return name, self.d, self.n, self.sense, value, bound, self.status

    def to_json(self) -> dict[str, Any]:
        if self.result:
            return self.result.to_json() | {"error": self.error}
        case = {"objective": self.objective, "d": self.d, "n": self.n, "sense": self.sense}
        missing = dict.fromkeys(["value", "bound", "method", "seconds", "permutations"])
        return case | missing | {"status": self.status, "error": self.error}


@dataclass
class Table:
    """The rows by objective, d and N; what went wrong with the store; and the formula's check."""

    rows: list[Row] = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    check: Check | None = None

    def format(self, style: str = "text") -> str:
        """The table as "text", "csv", "markdown", "latex", "json" or "bfile"."""
        from shufflesearch.views import table_formats

        if style == "json":
            return json.dumps(self.to_json()) + "\n"
        if style not in table_formats.FORMATS:
            known = ", ".join([*table_formats.FORMATS, "json"])
            raise InputError(f"unknown format {quoted(style)}; choose from {known}")
        return table_formats.FORMATS[style]([table_formats.Row(*row._cells()) for row in self.rows])

    def to_json(self) -> dict[str, Any]:
        return {
            "rows": [row.to_json() for row in self.rows],
            "warnings": self.warnings,
            "check": self.check and self.check.to_json(),
        }


def table(
    objectives: str | Iterable[str],
    d: Sizes,
    n: Sizes,
    *,
    minimize: bool = False,
    bottleneck: bool = False,
    fix: Iterable[Cell] = (),
    forbid: Iterable[Cell] = (),
    method: str = "auto",
    time_limit: float | None = None,
    check: str | None = None,
    store: Source | None = None,
    jobs: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    progress: Progress | None = None,
) -> Table:
    """Solve every objective at every d and n, each case within `time_limit`.

    `jobs` cases run at once with `workers` cores each, by default as many as fill the cores.

    >>> [row.result.value for row in table("f_max", 2, range(1, 6), jobs=1).rows]
    [0, 2, 4, 8, 12]
    """
    Clock(time_limit)
    as_tolerance(tolerance)
    check_settings(method, workers, seed)
    if scheduler is not None and jobs is not None:
        raise InputError("give jobs or a scheduler, not both; a cluster has its own workers")
    if scheduler == "":
        raise InputError("the scheduler's address is empty")
    jobs = max(1, cores() // workers) if jobs is None else whole("jobs", jobs, 1, MAX_WORKERS)
    conjecture = None if check is None else Conjecture(check)
    rows, problems = _cases(
        [objectives] if isinstance(objectives, str) else list(objectives),
        d,
        n,
        Statement(minimize=minimize, bottleneck=bottleneck, fix=list(fix), forbid=list(forbid)),
    )
    result, folder = Table(rows), None if store is None else Store(store)
    tasks = (
        Task(
            k,
            problem,
            method,
            time_limit,
            workers,
            seed,
            tolerance,
            folder.read(problem) if folder else {},
        )
        for k, problem in problems.items()
    )
    if scheduler is not None:
        outcomes = runners.on_cluster(tasks, scheduler)
    elif min(jobs, len(problems)) > 1:
        outcomes = runners.in_processes(tasks, jobs)
    else:
        outcomes = runners.in_process(tasks)
    interrupted = False
    try:
        with closing(outcomes):
            if progress:
                progress(
                    f"0 of {len(problems):,} cases" + ", waiting for the cluster" * bool(scheduler)
                )
            for done, outcome in enumerate(outcomes, 1):
                row = rows[outcome.number]
                row.result, row.error = outcome.result, outcome.error
                if folder:
                    result.warnings += _keep(folder, outcome)
                if interrupted := outcome.interrupted:
                    break
                if progress:
                    unsaved = "; see the warnings at the end" * bool(result.warnings)
                    progress(f"{done:,} of {len(problems):,} cases{unsaved}")
    except KeyboardInterrupt:
        interrupted = True
    if conjecture:
        result.check = conjecture.test([row.result for row in rows])
    if interrupted:
        raise Interrupted(result)
    for row in rows:
        if row.status == "unfinished":
            row.error = "the connection to the cluster was lost"
    return result


def _cases(
    objectives: list[str], d: Sizes, n: Sizes, statement: Statement
) -> tuple[list[Row], dict[int, Problem]]:
    """The rows, and by row number the problems. An objective that fits no case is a bad call."""
    if d is None or n is None or not objectives:
        raise InputError("give at least one objective, and both d and N (-d and -n)")
    grid = [check_board(*size, large=True) for size in size_grid(d, n, len(objectives))]
    rows: list[Row] = []
    problems = {}
    for text in objectives:
        if not isinstance(text, str):
            raise InputError(f"a table's objectives are names or expressions, not {quoted(text)}")
        name = pose(text, *max(grid)).objective.name
        if any(row.objective == name for row in rows[:: len(grid)]):
            continue
        for size in grid:
            rows.append(
                row := Row(
                    name,
                    *size,
                    "min" if statement["minimize"] else "max",
                    bottleneck=statement["bottleneck"],
                )
            )
            try:
                problems[len(rows) - 1] = pose(text, *size, **statement)
            except InputError as error:
                row.error = str(error).partition("\n")[0]
    return rows, problems


def _keep(store: Store, outcome: Outcome) -> list[str]:
    """Bring the store up to date with an outcome, and return the warnings."""
    warnings = []
    for name, fault in outcome.damaged.items():
        store.set_aside(name)
        warnings.append(f"{store.folder / name} is damaged and was set aside: {fault}")
    if outcome.result and outcome.result.certificate:
        try:
            store.save(outcome.result.problem, outcome.result.certificate, outcome.verified)
        except InputError as error:
            warnings.append(f"a result is in the table but not in the store: {error}")
    return warnings
