"""Running CP-SAT so that the deadline and Ctrl-C both work, and no status is misread."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.core.meter import ENTRY
from shufflesearch.solvers.core.processes import POLL_SECONDS
from shufflesearch.solvers.core.search import Search

_WORK = 2  # for each second of CP-SAT's deterministic time


def run(
    search: Search,
    model: cp_model.CpModel,
    found: Callable[[Array], object],
    work: float,
    **parameters: Any,
) -> bool:
    """Solve, passing each solution's variable values to `found`. True if the search completed."""

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            found(np.array(self.response_proto.solution))
            if search.closed:
                self.stop_search()

    meter = search.meter
    meter.tick()
    solver = cp_model.CpSolver()
    settings = {
        "num_workers": search.workers,
        "random_seed": search.seed % 2**31,
        # By default OPTIMAL allows a gap.
        "absolute_gap_limit": 0,
        "relative_gap_limit": 0,
        # CP-SAT's own handler would swallow Ctrl-C and leave the process's handler reset.
        "catch_sigint_signal": False,
        "max_deterministic_time": min(work, meter.work_left) / _WORK,
        **parameters,
    }
    for name, value in settings.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model, Listener())
        try:
            while not wait([solving], timeout=POLL_SECONDS).done:
                meter.look()
        finally:
            # A request to stop that comes before the search has begun is lost, so repeat it.
            while not solving.done():
                solver.stop_search()
                wait([solving], timeout=POLL_SECONDS)
    status = solving.result()
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refused the model: {model.validate()[:200]}")
    meter.count(_WORK * solver.deterministic_time / ENTRY)
    if not (is_complete := status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)):
        meter.tick()
    return is_complete
