"""A limit on the threads of BLAS. Idle ones spin, and slow small matrices and other processes."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from threadpoolctl import ThreadpoolController

from shufflesearch.solvers.core.environment import variable

_lock = threading.Lock()
_limits: list[int] = []  # of the blocks that are running; the least holds for the whole process
_usual: dict[str, int] = {}  # by library, the threads that it had before those blocks


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def blas_threads(most: int) -> Iterator[None]:
    """Within the block, BLAS has at most so many threads. A lower limit of the user's stands.

    SciPy has an OpenBLAS of its own, which may load later. It takes its limit from the environment.
    """
    at_loading = _threads_at_loading()
    with _lock:
        if not _limits:
            _usual.clear()
            _usual["later"] = at_loading
            _usual.update((each.filepath, each.num_threads) for each in _loaded().lib_controllers)
        _limits.append(most)
        _apply()
    try:
        with variable("OPENBLAS_NUM_THREADS", str(min(most, at_loading))):
            yield
    finally:
        with _lock:
            _limits.remove(most)
            _apply()


def _threads_at_loading() -> int:
    """How many threads OpenBLAS would choose."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        setting = os.environ.get(name, "")
        if setting.isdecimal() and int(setting) > 0:
            return min(int(setting), cores())
    return cores()


def _apply() -> None:
    blas = _loaded()
    # From version 3.8, threadpoolctl obeys no other thread until this one has left a `with` block.
    with blas.select(filepath=[]).limit():
        for each in blas.lib_controllers:
            usual = _usual.get(each.filepath, _usual["later"])
            each.set_num_threads(min([usual, *_limits]))


def _loaded() -> Any:
    return _find_libraries(len(sys.modules))


@lru_cache(maxsize=1)
def _find_libraries(modules: int) -> Any:
    """This takes longer than a small case of a table, so it is repeated only after an import."""
    return ThreadpoolController().select(user_api="blas")
