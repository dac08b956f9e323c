"""A table of optima over objectives and sizes."""

from collections.abc import Iterable, Iterator
from contextlib import closing

from shufflesearch.api.arguments import Sizes, Statement, either_n, pose, size_grid
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import Interrupted, Result
from shufflesearch.api.solve import MAX_WORKERS, check_settings
from shufflesearch.api.table import runners
from shufflesearch.api.table.cases import Outcome, Task
from shufflesearch.api.table.conjecture import Conjecture
from shufflesearch.api.table.rows import Row, Table
from shufflesearch.api.table.store import Store
from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.numbers import Exact
from shufflesearch.files.text import Source
from shufflesearch.guessing.guess import Guess, guess_from
from shufflesearch.model.clock import Clock, Progress
from shufflesearch.model.problems.gap import as_tolerance
from shufflesearch.model.problems.problem import Cell, Problem
from shufflesearch.model.sizes import check_board, whole
from shufflesearch.solvers.core import trace
from shufflesearch.solvers.core.blas import cores
from shufflesearch.solvers.core.meter import Meter

_HAND_IN_SECONDS = 5  # for running cases after Ctrl-C; a batch scheduler allows about 30


@documented
def table(
    objectives: str | Iterable[str],
    d: Sizes,
    n: Sizes = None,
    *,
    N: Sizes = None,
    minimize: bool = False,
    bottleneck: bool = False,
    fix: Iterable[Cell] = (),
    forbid: Iterable[Cell] = (),
    method: str = "auto",
    time_limit: float | None = None,
    work_limit: float | None = None,
    check: str | None = None,
    guess: bool = False,
    count: bool = False,
    store: Source | None = None,
    jobs: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    progress: Progress | None = None,
) -> Table:
    """Solve every objective at every d and n.

    Parameters:
        objectives: one or several built-in names or expressions.
        d, n: each a size, a range or a list; `N` is another name for `n`.
        minimize, bottleneck, method: as for `solve`.
        <constraints>
        time_limit: seconds for each case.
        <work>
        <tolerance>
        check: a formula in d, N, K and R to test, where N = dK + R.
        guess: seek a formula in N for each objective and d.
        count: the terms are the numbers of optimal shuffles, in place of the optima.
        store: a folder that keeps each case's certificate, and from which a rerun takes them.
        jobs: how many cases run at once; by default as many as fill the cores.
        workers: cores for each case.
        scheduler: the address of a Dask scheduler that runs the cases.
        seed: of the random choices.
        progress: a function that is called now and then with a line of text.

    Returns an object with `rows`, `warnings`, `check`, `guesses`, `format(style)` and
    `to_frame()`. A case that fails has an `error` in its row, and the others go on.

    Raises:
        <errors>

    >>> [row.result.value for row in table("f_max", 2, range(1, 6), jobs=1).rows]
    [0, 2, 4, 8, 12]
    >>> table("f_max", 2, range(1, 13), guess=True, jobs=1).guesses[0].formula
    'floor(N^2/2)'
    """
    n = either_n(n, N)
    Meter(time_limit, work_limit)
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
    result, folder = Table(rows, counted=count), None if store is None else Store(store)
    tasks = (
        Task(
            k,
            problem,
            method,
            time_limit,
            work_limit,
            workers,
            seed,
            tolerance,
            folder.read(problem) if folder else {},
            count,
        )
        for k, problem in problems.items()
    )
    at_once = min(jobs, len(problems))

    def local(tasks: Iterator[Task]) -> runners.Runner:
        return runners.Processes(tasks, at_once) if at_once > 1 else runners.Runner(tasks)

    runner = local(tasks) if scheduler is None else runners.OnCluster(tasks, scheduler, local)
    with closing(runner):
        if progress:
            waiting = ", waiting for the cluster" if scheduler else ""
            progress(f"0 of {len(problems):,} cases{waiting}")
        interrupted = _collect(runner, result, folder, len(problems), progress)
    result.warnings += runner.warnings
    if conjecture:
        counts = [row.count for row in rows] if count else None
        result.check = conjecture.test([row.result for row in rows], counts)
    if guess:
        result.guesses = _guesses(rows, count)
    if interrupted:
        raise Interrupted(result)
    return result


def _guesses(rows: list[Row], of_counts: bool) -> list[Guess]:
    sequences: dict[tuple[str, int], dict[int, Exact]] = {}
    for row in rows:
        terms = sequences.setdefault((row.objective, row.d), {})
        if of_counts and row.count is not None:
            terms[row.n] = row.count
        elif not of_counts and row.result and row.result.proved and row.result.value is not None:
            terms[row.n] = row.result.value
    return [guess_from(*case, terms) for case, terms in sequences.items()]


def _collect(
    runner: runners.Runner,
    result: Table,
    store: Store | None,
    count: int,
    progress: Progress | None,
) -> bool:
    """Fill the rows as outcomes come, and say if Ctrl-C was pressed. A second ends the waiting."""
    arrived: list[Outcome] = []
    done, deadline = 0, None
    while (arrived or runner.busy) and (deadline is None or deadline.left):
        try:
            if not arrived:
                arrived += runner.finished()
                continue
            outcome = arrived[0]
            row = result.rows[outcome.number]
            row.result, row.error, row.count = outcome.result, outcome.error, outcome.count
            if outcome.uncounted:
                case = f"{row.objective}, d = {row.d}, N = {row.n}"
                result.warnings.append(f"{case} was not counted, because of {outcome.uncounted}")
            if outcome.result and type(runner) is not runners.Runner:
                _log(outcome.result)
            if store:
                result.warnings += _keep(store, outcome)
            del arrived[0]
            if outcome.interrupted and deadline is None:
                raise KeyboardInterrupt
            done += 1
            if progress:
                hint = "; see the warnings at the end" if result.warnings else ""
                progress(f"{done:,} of {count:,} cases{hint}")
        except KeyboardInterrupt:
            if deadline is not None:
                break
            deadline = Clock(_HAND_IN_SECONDS)
            runner.stop()
    return deadline is not None


def _log(result: Result) -> None:
    """The log of a case that was solved in another process."""
    for line in (result.problem, trace.HEADER, *result.trace):
        trace.LOG.info("%s", line)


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
