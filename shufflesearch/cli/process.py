"""The habits of a process: signals, full disks, closed pipes and terminals that lack characters."""

import atexit
import codecs
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from shufflesearch.model.clock import COMPILED_THREAD

_PLAIN = dict(zip("■·│─├└σ×−–≈⌊⌋", "#.|-++sx--~[]", strict=True))
_PLAIN |= {"≤": "<=", "≥": ">=", "≠": "!=", "…": "...", "²": "^2"}
_CLOSED_PIPE = 141  # as if SIGPIPE had ended the process
_OBJECTS_A_COLLECTION = 20_000  # about as many as loading NumPy makes

_signals: list[int] = []


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN.get(c, "?") for c in error.object[error.start : error.end]), error.end


codecs.register_error("shufflesearch.ascii", _in_ascii)


def interrupted_code() -> int:
    return 128 + (_signals[0] if _signals else signal.SIGINT)


def _interrupt(number: int, frame: object) -> None:
    """A closing terminal may signal twice, and the second must not cut the saving short."""
    _signals.append(number)
    if len(_signals) == 1:
        raise KeyboardInterrupt


def _drop_output() -> None:
    """Python would otherwise try to flush it once more at exit, and complain."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def leave_closed_pipe() -> NoReturn:
    _drop_output()
    sys.exit(_CLOSED_PIPE)


@contextmanager
def ending_promptly() -> Iterator[None]:
    """End the process without waiting for compiled code that was abandoned at a deadline."""
    try:
        yield
    except SystemExit as end:
        if any(thread.name == COMPILED_THREAD for thread in threading.enumerate()):
            os._exit(int(end.code or 0))
        raise


@contextmanager
def well_behaved() -> Iterator[None]:
    """SIGTERM and SIGHUP act as Ctrl-C does, unless they are ignored, as under nohup."""
    # Nothing here multiplies large matrices, and starting BLAS's threads takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # No Python that this one starts, or starts again, may import from the current folder.
    os.environ["PYTHONSAFEPATH"] = "1"
    # Collecting garbage while modules load, and again at exit, is a fifth of a short command.
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="shufflesearch.ascii")
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    taken = [each for each in numbers if is_main and signal.getsignal(each) == signal.SIG_DFL]
    _signals.clear()
    for number in taken:
        signal.signal(number, _interrupt)
    try:
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except BrokenPipeError:
        leave_closed_pipe()
    except OSError as error:
        _drop_output()
        with suppress(OSError):
            place = error.filename or "standard output"
            print(f"Error: cannot write {place}: {error.strerror or error}", file=sys.stderr)
        sys.exit(interrupted_code() if _signals else 2)
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
