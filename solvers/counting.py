"""Listing and counting the shuffles that are as good as an optimal incumbent."""

from contextlib import closing, suppress
from functools import partial
from itertools import islice

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.trees.enumeration import Found, candidates_of, depth_first

_FIRST_STEPS = 5  # of the depth-first search; they take less time than importing SciPy
_LAST_STEPS = 50  # so that a count that is out of reach says so within seconds


def list_optima(search: Search, found: Found) -> None:
    depth_first(candidates_of(search), search.tick, found, listing=True)


def count_optima(search: Search, found: Found) -> int | None:
    """None if `found` said to stop, or if there are too many states. It hears of some shuffles.

    Layers reach far more shuffles. But where the columns are many and the shuffles few, a
    depth-first search prunes better, so it is tried before and after them.
    """
    candidates, meter, count, is_stopped = candidates_of(search), search.meter, 0, False

    def tally(number: int, rows: Array | None) -> bool:
        nonlocal count, is_stopped
        count, is_stopped = count + number, not found(number, rows)
        return not is_stopped

    run = partial(depth_first, candidates, search.tick, tally, listing=False)
    with closing(meter.steps("count", run)) as steps:

        def ends_within(most: int) -> bool:
            for _ in islice(steps, most):
                pass
            return next(steps, None) is None

        if not ends_within(_FIRST_STEPS):
            from shufflesearch.solvers.trees import layers

            with suppress(layers.TooManyStates):
                return layers.count(candidates, search.tick)
            if not ends_within(_LAST_STEPS):
                return None
    return None if is_stopped else count
