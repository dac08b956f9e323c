"""Where tasks run: in this process, in local processes, or on a Dask cluster.

Each runner takes tasks only as it has room for them, and yields outcomes as they come.
"""

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from itertools import islice
from typing import Any

from shufflesearch.api.table.cases import Outcome, Task, work
from shufflesearch.errors import InputError
from shufflesearch.solvers.core.processes import process_pool

Outcomes = Generator[Outcome, None, None]

_SUBMITTED = 256
_CONNECT_SECONDS = 10


def in_process(tasks: Iterator[Task]) -> Outcomes:
    yield from map(work, tasks)


def in_processes(tasks: Iterator[Task], jobs: int) -> Outcomes:
    """Each job has a pool of its own, so that a process that dies takes one case with it.

    That case is tried once more.
    """
    pools: list[Any] = []
    running: dict[Any, tuple[Any, Task, bool]] = {}

    def start(pool: Any, task: Task, retry: bool = False) -> None:
        if pool is None:
            pools.append(pool := process_pool(1))
        try:
            running[pool.submit(work, task)] = pool, task, retry
        except BrokenExecutor:  # it died between two cases
            start(None, task, retry)

    try:
        for task in islice(tasks, jobs):
            start(None, task)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                pool, task, retried = running.pop(future)
                try:
                    outcome = future.result()
                except BrokenExecutor:
                    if not retried:
                        start(None, task, retry=True)
                        continue
                    pool, outcome = (
                        None,
                        Outcome(task.number, error="its process died twice; out of memory?"),
                    )
                except Exception as fault:
                    outcome = Outcome(task.number, error=repr(fault))
                for following in islice(tasks, 1):
                    start(pool, following)
                yield outcome
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=True)


def on_cluster(tasks: Iterator[Task], address: str) -> Outcomes:
    """The scheduler gives the cases of a lost worker to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: run pip install ".[cluster]" in the checkout'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        numbers, running = {}, as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for task in islice(tasks, count):
                future = client.submit(work, task, pure=False)
                numbers[future.key] = task.number
                running.add(future)

        submit(_SUBMITTED)
        for future in running:
            number = numbers.pop(future.key)
            try:
                outcome = future.result()
            except Exception as fault:
                outcome = Outcome(number, error=f"the cluster failed: {fault!r}")
            future.release()
            yield outcome
            if client.status == "running":
                submit(1)
