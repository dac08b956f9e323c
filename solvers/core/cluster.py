"""A Dask cluster as a pool of helpers. Once connected, no call waits for the network."""

import logging
import os
import pickle
import threading
from collections import Counter
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from importlib import import_module
from typing import Any

from shufflesearch.errors import InputError
from shufflesearch.solvers.core.environment import variable

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 1  # a scheduler that answers at all does so sooner
_ASKING_SECONDS = 0.25  # between two questions for the number of workers
_SILENT_SECONDS = 20  # a busy scheduler answers sooner, and a nanny restarts its worker sooner
_LIMIT = "SHUFFLESEARCH_MAX_COLUMNS"

CLUSTER: ContextVar["Cluster | None"] = ContextVar("cluster", default=None)
"""The one connection that all the searches of a call share."""


@contextmanager
def connected(address: str) -> Iterator["Cluster"]:
    with closing(Cluster(address)) as cluster:
        before = CLUSTER.set(cluster)
        try:
            yield cluster
        finally:
            CLUSTER.reset(before)


class Cluster:
    """A connection to a scheduler. Once the cluster is given up, `loss` says why."""

    def __init__(self, address: str, waits_for_workers: bool = False) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'a scheduler needs Dask: run pip install ".[cluster]" in the checkout'
            ) from None
        self.address, self._waits_for_workers = address, waits_for_workers
        self.loss: str | None = None
        self._tasks: Counter[str | None] = Counter()  # by the worker that was proposed
        self._guarded = _guard(import_module("shufflesearch").__version__)
        self._closing, self._lock = threading.Event(), threading.Lock()
        with ExitStack() as on_failure:
            try:
                self.client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
                on_failure.callback(self._disconnect)
                self._threads = self.client.nthreads(callback_timeout=_CONNECT_SECONDS)
            except (OSError, ValueError, TypeError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
            self._check_workers()
            on_failure.pop_all()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    @property
    def threads(self) -> int:
        """Of all the workers together."""
        return sum(self._threads.values())

    def _check_workers(self) -> None:
        """A worker that is too busy to answer, or joins later, is checked by its first task."""
        with suppress(OSError):
            answers = self.client.run(
                self._guarded, on_error="ignore", callback_timeout=_CONNECT_SECONDS
            )
            for answer in answers.values():
                _unless_refused(answer)

    def _watch(self) -> None:
        """Follow the cluster as it grows and shrinks, until it is closed or lost."""
        silence, count = 0.0, self.in_background(self.client.nthreads)
        while not self._closing.wait(_ASKING_SECONDS):
            silence += _ASKING_SECONDS
            if count.done() and not count.cancelled() and not count.exception():
                self._threads = count.result()
                if self.threads or self._waits_for_workers:
                    silence = 0
            if self.client.status != "running":
                self.give_up("its scheduler has gone")
            elif silence > _SILENT_SECONDS:
                self.give_up("its scheduler is silent" if self.threads else "it has no worker")
            elif count.done():
                count = self.in_background(self.client.nthreads)
        self._disconnect()

    def give_up(self, reason: str) -> None:
        self.loss = self.loss or (
            f"The work went on without the Dask cluster at {self.address}: {reason}."
        )
        self._closing.set()

    def close(self) -> None:
        self._closing.set()
        self._watcher.join()

    def _disconnect(self) -> None:
        def is_shown(record: logging.LogRecord) -> bool:
            return False

        # A client that is closed while it tries to reconnect logs a traceback.
        log = logging.getLogger("distributed.client")
        log.addFilter(is_shown)
        with self._lock, suppress(OSError):
            self.client.close(timeout=_CLOSE_SECONDS)
        log.removeFilter(is_shown)

    def in_background(self, call: Callable[[], Awaitable[Any]]) -> Future[Any]:
        """Make a call of Dask's in its own thread. If that is cut off, it raises BrokenExecutor."""
        import asyncio

        async def awaited() -> Any:
            try:
                return await call()
            except (OSError, CancelledError, asyncio.CancelledError) as fault:
                raise BrokenExecutor(repr(fault)) from None

        with self._lock:
            if self._closing.is_set():
                return Future()  # it never ends, and the caller learns of the `loss`
            return asyncio.run_coroutine_threadsafe(awaited(), self.client.loop.asyncio_loop)

    def send(self, argument: object) -> Future[Any]:
        """Leave a large argument on the cluster, for the tasks that name it as `sent`."""
        return self.in_background(lambda: self.client.scatter(_packed(argument), hash=False))

    def submit(
        self, call: Callable[..., Any], *arguments: Any, sent: Future[Any] | None = None
    ) -> Future[Any]:
        """Have a worker compute call(sent, *arguments, stop), or the same without `sent`.

        Dask cannot end a running task, so `stop()` tells the call that nobody waits for it.
        """
        import asyncio

        async def outcome() -> Any:
            task = _packed((call, arguments, os.environ.get(_LIMIT)))
            large = [await asyncio.wrap_future(sent)] if sent else []
            # Dask would queue the tasks at the one worker that holds the large argument.
            worker = self._least_busy() if sent else None
            place = {"workers": [worker], "allow_other_workers": True} if worker else {}
            self._tasks[worker] += 1
            try:
                answer = await self.client.submit(self._guarded, task, *large, pure=False, **place)
            finally:
                self._tasks[worker] -= 1
            return pickle.loads(_unless_refused(answer))

        return self.in_background(outcome)

    def _least_busy(self) -> str | None:
        threads = self._threads
        return min(threads, key=lambda worker: self._tasks[worker] / threads[worker], default=None)


def _packed(value: object) -> bytes:
    """Dask is given only bytes, since a worker that cannot unpickle its task may shut down."""
    import cloudpickle

    return cloudpickle.dumps(value)


def _guard(version: str) -> Callable[..., Any]:
    """What a worker runs. An inner function travels by value, and needs no package to unpickle."""

    def shufflesearch(*task: bytes) -> tuple[str | None, bytes | None]:
        """Why this worker refuses, or else the task's packed result."""
        try:
            found = import_module("shufflesearch").__version__
            if found != version:
                return f"has shufflesearch {found}; install {version} there", None
            run = import_module("shufflesearch.solvers.core.cluster").run_on_worker
        except (ImportError, AttributeError) as error:
            return f"lacks shufflesearch ({error}); install {version} there", None
        return None, run(*task) if task else None

    return shufflesearch


def _unless_refused(answer: tuple[str | None, bytes]) -> bytes:
    refusal, result = answer
    if refusal:
        raise InputError(f"a Dask worker {refusal}")
    return result


def run_on_worker(task: bytes, *large: bytes) -> bytes:
    from distributed import Reschedule, Status, get_worker

    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    abandoned = False

    def stop() -> bool:
        # The scheduler cancels the tasks of a client that has gone.
        nonlocal abandoned
        if state.state == "cancelled" or worker.status in (Status.closing, Status.closed):
            abandoned = True
        return abandoned

    call, arguments, limit = pickle.loads(task)
    with variable(_LIMIT, limit) if limit else nullcontext():
        try:
            result = call(*map(pickle.loads, large), *arguments, stop)
        except KeyboardInterrupt:
            abandoned = True
    if abandoned:
        raise Reschedule  # half a result must not pass for a whole one
    return _packed(result)
