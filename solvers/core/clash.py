"""OR-Tools and highspy each bring a HiGHS, and one process may not hold both."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from shufflesearch.errors import InputError


@contextmanager
def importing_ortools() -> Iterator[None]:
    """Explains the failure, a known fault of OR-Tools."""
    try:
        yield
    except ImportError:
        if "highspy" not in sys.modules:
            raise
        raise InputError(
            "OR-Tools cannot be loaded after highspy, as each brings its own HiGHS. Call "
            "shufflesearch in a process that imports neither highspy nor a package that does, "
            "such as cvxpy; scipy.optimize has a HiGHS that does not clash"
        ) from None
