"""Environment variables that are set for a while, by calls that may overlap in several threads."""

import os
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_original: dict[str, str | None] = {}
_wanted: dict[str, list[str]] = defaultdict(list)


@contextmanager
def variable(name: str, value: str) -> Iterator[None]:
    """Set the variable within the block. The last block to end puts the original value back."""
    wanted = _wanted[name]
    with _lock:
        if not wanted:
            _original[name] = os.environ.get(name)
        wanted.append(value)
        os.environ[name] = value
    try:
        yield
    finally:
        with _lock:
            wanted.remove(value)
            left = wanted[-1] if wanted else _original[name]
            if left is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = left
