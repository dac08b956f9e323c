"""One large LP by SciPy's HiGHS, with the deadline and Ctrl-C kept."""

from functools import partial
from typing import Any

from scipy.optimize import linprog

from shufflesearch.exact.arrays import Array
from shufflesearch.model.clock import Clock
from shufflesearch.solvers.core.processes import interruptibly

_OVERTIME = 1  # seconds; HiGHS fails at once on a limit that is nearly spent


def minimise(costs: Array, matrix: Any, totals: Array, clock: Clock) -> tuple[Array, Array] | None:
    """The cheapest x ≥ 0 with matrix · x = totals, and the rows' prices; None if HiGHS fails."""
    # HiGHS looks at its own limit too seldom to rely on, but that ends an abandoned run.
    limit = {"time_limit": min(clock.left, 1e6) + _OVERTIME}
    call = partial(linprog, costs, A_eq=matrix, b_eq=totals, method="highs-ipm", options=limit)
    result = interruptibly(call, clock.tick)
    return (result.x, result.eqlin.marginals) if result.success else None
