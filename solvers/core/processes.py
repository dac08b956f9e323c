"""Helper processes and threads that leave Ctrl-C to their parent, and do not outlive it."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, suppress
from typing import Any, TypeVar

from shufflesearch.model.clock import COMPILED_THREAD
from shufflesearch.solvers.core.environment import variable

T = TypeVar("T")

POLL_SECONDS = 0.05
"""How long a wait may last before the deadline and Ctrl-C are looked at again."""

_SAFE_PATH = "PYTHONSAFEPATH"  # without it, a new Python imports from the current folder first
_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h

_stop: Any = None


class Pool:
    """Up to `size` processes, started when needed. The call of one that dies raises BrokenExecutor.

    Each has an executor of its own, since a death fails all the calls of an executor. Unlike the
    standard library's executors, loky's do not run the user's script again.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._stop: Any = None
        self._latest: dict[Any, Future[Any]] = {}  # each executor's last call, the oldest first

    def submit(self, call: Callable[..., T], *arguments: Any) -> Future[T]:
        usable = [executor for executor, last in self._latest.items() if last.done()]
        if not usable and len(self._latest) == self._size:
            usable = list(self._latest)
        for executor in usable:
            del self._latest[executor]
            with suppress(BrokenExecutor):
                return self._submit(executor, call, *arguments)
            executor.shutdown(kill_workers=True)
        try:
            # loky also starts two processes that track resources, and gives those no `env`.
            with variable(_SAFE_PATH, "1"):
                return self._submit(self._new_executor(), call, *arguments)
        except OSError as error:
            failed: Future[T] = Future()
            failed.set_exception(BrokenExecutor(f"no process could be started: {error}"))
            return failed

    def _submit(self, executor: Any, call: Callable[..., T], *arguments: Any) -> Future[T]:
        self._latest[executor] = executor.submit(call, *arguments)
        return self._latest[executor]

    def _new_executor(self) -> Any:
        from loky import ProcessPoolExecutor
        from loky.backend import get_context

        # A daemon, such as a Dask worker, may have no children for fear of orphans. We leave none.
        multiprocessing.current_process().daemon = False
        self._stop = self._stop or get_context().Event()
        return ProcessPoolExecutor(
            1,
            env={"OPENBLAS_NUM_THREADS": "1", _SAFE_PATH: "1"},
            initializer=_serve,
            initargs=(os.getpid(), self._stop),
        )

    def ask_to_stop(self) -> None:
        """Make `is_asked_to_stop` true in the helpers, which then hand in what they have."""
        if self._stop:
            self._stop.set()

    def close(self) -> None:
        for executor in self._latest:
            executor.shutdown(kill_workers=True)


def is_asked_to_stop() -> bool:
    return bool(_stop and _stop.is_set())


def _serve(parent: int, stop: Any) -> None:
    global _stop
    _stop = stop
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    # A watching thread cannot run while compiled code holds Python's lock, but the kernel can.
    if sys.platform == "linux" and ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL) == 0:
        if os.getppid() != parent:  # it died before the kernel was asked
            os._exit(1)
    else:
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    import psutil

    # On Windows getppid() does not change when the parent dies, so the parent is asked for.
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(10 * POLL_SECONDS)
    os._exit(1)


def interruptibly(call: Callable[[], T], tick: Callable[[], None]) -> T:
    """Run compiled code that looks at neither the clock nor Ctrl-C, while this thread does.

    If `tick` raises, the call is abandoned: it runs to its end unseen. Python waits for it at
    exit, since such a thread aborts the process if it returns while the interpreter shuts down.
    """
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except Exception as fault:
            outcome.set_exception(fault)

    threading.Thread(target=work, name=COMPILED_THREAD, daemon=False).start()
    while not wait([outcome], POLL_SECONDS).done:
        tick()
    return outcome.result()


def first_of(calls: Sequence[Callable[[], T]], tick: Callable[[], None]) -> T:
    """Race compiled calls that hold Python's lock, a process each. All are killed in the end.

    If every process fails, the last call is made in this one.
    """
    with closing(Pool(len(calls))) as pool:
        running = {pool.submit(call) for call in calls}
        while running:
            done, running = wait(running, POLL_SECONDS, FIRST_COMPLETED)
            for outcome in done:
                if outcome.exception() is None:
                    return outcome.result()
            tick()
    return interruptibly(calls[-1], tick)
