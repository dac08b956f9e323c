"""Where tasks run: in this process, in local processes, or on a Dask cluster.

Each runner takes tasks only as it has room for them, and gives outcomes as they come. No wait is
without a timeout, since on Windows such a wait ignores Ctrl-C.
"""

import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import chain, islice

from shufflesearch.api.table.cases import Outcome, Task, work
from shufflesearch.errors import InputError
from shufflesearch.solvers.core.processes import POLL_SECONDS, Pool, is_asked_to_stop

_SUBMITTED = 256  # keeps a large cluster busy, and the scheduler's memory small


class Runner:
    """Runs the tasks in this process."""

    def __init__(self, tasks: Iterator[Task]) -> None:
        self.tasks, self.busy, self.stopped = tasks, True, False
        self.warnings: list[str] = []

    def finished(self) -> list[Outcome]:
        """The next outcomes, or none after a short wait. `busy` turns false after the last."""
        outcomes = list(map(work, islice(self.tasks, 1)))
        self.busy = bool(outcomes)
        return outcomes

    def stop(self) -> None:
        """Start no more tasks, and ask the running ones for their best so far."""
        self.tasks, self.stopped = iter(()), True

    def close(self) -> None:
        pass


class Processes(Runner):
    """A process that dies takes one case with it. That case is tried once more."""

    def __init__(self, tasks: Iterator[Task], jobs: int) -> None:
        super().__init__(tasks)
        self.jobs, self.pool = jobs, Pool(jobs)
        self.running: dict[Future[Outcome], Task] = {}
        self.retried: set[int] = set()

    def finished(self) -> list[Outcome]:
        for task in islice(self.tasks, self.jobs - len(self.running)):
            self.running[self.pool.submit(work, task, is_asked_to_stop)] = task
        self.busy, outcomes = bool(self.running), []
        for future in wait(self.running, POLL_SECONDS, FIRST_COMPLETED).done:
            task = self.running.pop(future)
            try:
                outcomes.append(future.result())
            except BrokenExecutor:
                if self.stopped:
                    continue
                if task.number in self.retried:
                    error = "its process died twice; out of memory?"
                    outcomes.append(Outcome(task.number, error=error))
                else:
                    self.retried.add(task.number)
                    self.tasks = chain([task], self.tasks)
            except Exception as fault:
                outcomes.append(Outcome(task.number, error=repr(fault)))
        return outcomes

    def stop(self) -> None:
        super().stop()
        self.pool.ask_to_stop()

    def close(self) -> None:
        self.pool.close()


class OnCluster(Runner):
    """The scheduler gives the cases of a lost worker to the others.

    If the scheduler itself is lost, the `local` runner does the rest.
    """

    def __init__(
        self, tasks: Iterator[Task], address: str, local: Callable[[Iterator[Task]], Runner]
    ) -> None:
        from shufflesearch.solvers.core.cluster import Cluster

        super().__init__(tasks)
        self.cluster, self.local = Cluster(address, waits_for_workers=True), local
        from distributed import Event

        self.event = Event(f"shufflesearch-stop-{uuid.uuid4().hex}", self.cluster.client)
        self.running: dict[Future[Outcome], Task] = {}
        self.successor: Runner | None = None

    def finished(self) -> list[Outcome]:
        if self.successor:
            outcomes = self.successor.finished()
            self.busy = self.successor.busy
            return outcomes
        for task in islice(self.tasks, _SUBMITTED - len(self.running)):
            self.running[self.cluster.submit(_work_on_cluster, task, self.event.name)] = task
        self.busy, outcomes, again = bool(self.running), [], []
        for future in wait(self.running, POLL_SECONDS, FIRST_COMPLETED).done:
            task = self.running.pop(future)
            try:
                outcomes.append(future.result())
            except BrokenExecutor:
                again.append(task)
            except InputError as error:
                outcomes.append(Outcome(task.number, error=str(error)))
            except Exception as fault:
                outcomes.append(Outcome(task.number, error=f"the cluster failed: {fault!r}"))
        if again and not self.stopped:
            self.tasks = chain(again, self.tasks)
        if self.cluster.loss and self.stopped:
            self.busy = False
        elif self.cluster.loss:
            self.warnings.append(self.cluster.loss)
            self.successor = self.local(chain(self.running.values(), self.tasks))
        return outcomes

    def stop(self) -> None:
        super().stop()
        if self.successor:
            self.successor.stop()
        else:
            self.cluster.in_background(self.event.set)

    def close(self) -> None:
        if self.successor:
            self.successor.close()
        self.cluster.close()


def _work_on_cluster(task: Task, event: str, is_abandoned: Callable[[], bool]) -> Outcome:
    from distributed import Event

    is_interrupted = Event(event).is_set

    def stop() -> bool:
        return is_abandoned() or is_interrupted()

    return Outcome(task.number) if stop() else work(task, stop)
