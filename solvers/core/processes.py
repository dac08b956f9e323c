"""Helper processes and threads that leave Ctrl-C to their parent, and do not outlive it."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

T = TypeVar("T")

POLL_SECONDS = 0.05
"""How long a wait may last before the deadline and Ctrl-C are looked at again."""


def process_pool(size: int) -> Any:
    """An executor. Unlike the standard library's, loky's do not run the user's script again."""
    from loky import ProcessPoolExecutor

    one_thread = {"OPENBLAS_NUM_THREADS": "1"}
    return ProcessPoolExecutor(size, env=one_thread, initializer=_serve, initargs=(os.getpid(),))


def _serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    # On Windows a launcher may stand between the two processes.
    if os.getppid() == parent or os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def interruptibly(call: Callable[[], T], tick: Callable[[], None]) -> T:
    """Run compiled code that looks at neither the clock nor Ctrl-C, while this thread does.

    If `tick` raises, the call is abandoned: it runs to its end unseen, or dies with the process.
    """
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except Exception as fault:
            outcome.set_exception(fault)

    threading.Thread(target=work, daemon=True).start()
    while not wait([outcome], POLL_SECONDS).done:
        tick()
    return outcome.result()
