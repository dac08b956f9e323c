"""Helper processes and threads that leave Ctrl-C to their parent, and do not outlive it."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Any, TypeVar

from shufflesearch.errors import InputError
from shufflesearch.model.clock import COMPILED_THREAD

T = TypeVar("T")

POLL_SECONDS = 0.05
"""How long a wait may last before the deadline and Ctrl-C are looked at again."""

_CONNECT_SECONDS = 10

_stop: Any = None


def stop_event() -> Any:
    """An event by which a parent asks its helpers to stop, and to hand in what they have."""
    from loky.backend import get_context

    return get_context().Event()


def is_asked_to_stop() -> bool:
    return bool(_stop and _stop.is_set())


def process_pool(size: int, stop: Any = None) -> Any:
    """An executor. Unlike the standard library's, loky's do not run the user's script again."""
    from loky import ProcessPoolExecutor

    # A daemon, as a Dask worker is, may have no children, for fear of orphans. These leave none.
    multiprocessing.current_process().daemon = False
    one_thread = {"OPENBLAS_NUM_THREADS": "1"}
    return ProcessPoolExecutor(
        size, env=one_thread, initializer=_serve, initargs=(os.getpid(), stop)
    )


def cluster_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: run pip install ".[cluster]" in the checkout'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _serve(parent: int, stop: Any) -> None:
    import psutil

    global _stop
    _stop = stop
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)

    def watch() -> None:
        # On Windows getppid() does not change when the parent dies, so the parent is asked for.
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(10 * POLL_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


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
    """Race compiled calls that hold Python's lock, a process each. All are killed in the end."""
    pool = process_pool(len(calls))
    try:
        outcomes = [pool.submit(call) for call in calls]
        while not (done := wait(outcomes, POLL_SECONDS, FIRST_COMPLETED).done):
            tick()
        return done.pop().result()
    finally:
        pool.shutdown(kill_workers=True)
