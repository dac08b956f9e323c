"""Where tasks run: in this process, in local processes, or on a Dask cluster.

Each runner takes tasks only as it has room for them, and gives outcomes as they come. No wait is
without a timeout, since on Windows such a wait ignores Ctrl-C.
"""

import time
import uuid
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from itertools import islice
from typing import Any

from shufflesearch.api.table.cases import Outcome, Task, work
from shufflesearch.solvers.core.processes import (
    POLL_SECONDS,
    cluster_client,
    is_asked_to_stop,
    process_pool,
    stop_event,
)

_SUBMITTED = 256  # keeps a large cluster busy, and the scheduler's memory small


class Runner:
    """Runs the tasks in this process."""

    def __init__(self, tasks: Iterator[Task]) -> None:
        self.tasks, self.busy = tasks, True

    def finished(self) -> list[Outcome]:
        """The next outcomes, or none after a short wait. `busy` turns false after the last."""
        outcomes = list(map(work, islice(self.tasks, 1)))
        self.busy = bool(outcomes)
        return outcomes

    def stop(self) -> None:
        """Start no more tasks, and ask the running ones for their best so far."""
        self.tasks = iter(())

    def close(self) -> None:
        pass


class Processes(Runner):
    """Each job has a pool of its own, so that a process that dies takes one case with it.

    That case is tried once more.
    """

    def __init__(self, tasks: Iterator[Task], jobs: int) -> None:
        super().__init__(tasks)
        self.event = stop_event()
        self.pools: list[Any] = []
        self.idle: list[Any] = [None] * jobs
        self.running: dict[Any, tuple[Any, Task, bool]] = {}

    def _start(self, pool: Any, task: Task, retry: bool = False) -> None:
        if pool is None:
            self.pools.append(pool := process_pool(1, self.event))
        try:
            self.running[pool.submit(work, task, is_asked_to_stop)] = pool, task, retry
        except BrokenExecutor:  # it died between two cases
            self._start(None, task, retry)

    def finished(self) -> list[Outcome]:
        for task in islice(self.tasks, len(self.idle)):
            self._start(self.idle.pop(), task)
        self.busy, outcomes = bool(self.running), []
        for future in wait(self.running, POLL_SECONDS, FIRST_COMPLETED).done:
            pool, task, retried = self.running.pop(future)
            try:
                outcomes.append(future.result())
            except BrokenExecutor:
                if self.event.is_set():
                    continue
                if not retried:
                    self._start(None, task, retry=True)
                    continue
                pool = None
                outcomes.append(
                    Outcome(task.number, error="its process died twice; out of memory?")
                )
            except Exception as fault:
                outcomes.append(Outcome(task.number, error=repr(fault)))
            self.idle.append(pool)
        return outcomes

    def stop(self) -> None:
        super().stop()
        self.event.set()

    def close(self) -> None:
        for pool in self.pools:
            pool.shutdown(kill_workers=True)


class Cluster(Runner):
    """The scheduler gives the cases of a lost worker to the others."""

    def __init__(self, tasks: Iterator[Task], address: str) -> None:
        super().__init__(tasks)
        self.client = cluster_client(address)
        from distributed import Event

        self.event = Event(f"shufflesearch-stop-{uuid.uuid4().hex}", self.client)
        self.running: dict[Any, int] = {}

    def finished(self) -> list[Outcome]:
        connected = self.client.status == "running"
        for task in islice(self.tasks, _SUBMITTED - len(self.running) if connected else 0):
            self.running[
                self.client.submit(_work_on_cluster, task, self.event.name, pure=False)
            ] = task.number
        self.busy, outcomes = bool(self.running), []
        for future in [future for future in self.running if future.done()]:
            number = self.running.pop(future)
            try:
                outcomes.append(future.result())
            except Exception as fault:
                outcomes.append(Outcome(number, error=f"the cluster failed: {fault!r}"))
            future.release()
        if not outcomes:
            time.sleep(POLL_SECONDS)
        return outcomes

    def stop(self) -> None:
        super().stop()
        if self.client.status == "running":
            self.event.set()

    def close(self) -> None:
        self.client.close()


def _work_on_cluster(task: Task, event: str) -> Outcome:
    from distributed import Event

    stop = Event(event).is_set
    return Outcome(task.number) if stop() else work(task, stop)
