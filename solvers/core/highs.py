"""SciPy's HiGHS, with the deadline and Ctrl-C kept, and its work counted."""

from collections.abc import Callable
from functools import partial
from typing import Any

from scipy.optimize import linprog

from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.core.meter import SLOW, Meter


def run(call: Callable[..., Any], matrix: Any, meter: Meter, **options: float) -> Any:
    """Make a call of `linprog` or `milp` about this sparse matrix."""
    # HiGHS looks at its own limit too seldom to rely on, but that ends an abandoned run.
    options["time_limit"] = min(meter.clock.left, 1e6) + 1
    found = meter.waiting_for(partial(call, options=options))
    meter.tick(matrix.nnz * (SLOW + 5 * matrix.shape[0] ** 0.5))
    return found


def minimise(costs: Array, matrix: Any, totals: Array, meter: Meter) -> tuple[Array, Array] | None:
    """The cheapest x ≥ 0 with matrix · x = totals, and the rows' duals; None if HiGHS fails."""
    found = run(
        partial(linprog, costs, A_eq=matrix, b_eq=totals, method="highs-ipm"), matrix, meter
    )
    return (found.x, found.eqlin.marginals) if found.success else None
