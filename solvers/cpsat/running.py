"""Running CP-SAT so that the deadline and Ctrl-C both work, and no status is misread."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.solvers.core.processes import POLL_SECONDS
from shufflesearch.solvers.core.search import Search

# Presolve and probing cost more than they gain on models that are already reduced, and presolve
# has given wrong optima (google/or-tools issues 5293 and 5274).
REDUCED_MODEL: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 2,
    "subsolvers": ["max_lp", "quick_restart_no_lp", "core", "quick_restart_max_lp"],
}


def grouped(keys: Array, members: Iterable[Any]) -> dict[int, list[Any]]:
    """The members under their keys."""
    groups: dict[int, list[Any]] = {}
    for key, member in zip(keys.tolist(), members, strict=True):
        groups.setdefault(key, []).append(member)
    return groups


def run(
    search: Search, model: cp_model.CpModel, found: Callable[[Array], object], **parameters: Any
) -> bool:
    """Solve, passing each solution's variable values to `found`. True if the search completed."""

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            found(np.array(self.response_proto.solution))
            if search.closed:
                self.stop_search()

    search.tick("CP-SAT")
    solver = cp_model.CpSolver()
    settings = {
        "num_workers": search.workers,
        "random_seed": search.seed % 2**31,
        # By default OPTIMAL allows a gap.
        "absolute_gap_limit": 0,
        "relative_gap_limit": 0,
        # CP-SAT's own handler would swallow Ctrl-C and leave the process's handler reset.
        "catch_sigint_signal": False,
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
                search.tick("CP-SAT")
        finally:
            # A request to stop that comes before the search has begun is lost, so repeat it.
            while not solving.done():
                solver.stop_search()
                wait([solving], timeout=POLL_SECONDS)
    status = solving.result()
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refused the model: {model.validate()[:200]}")
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def permutation_variables(search: Search, model: cp_model.CpModel) -> list[list[Any]]:
    """σ_1 as constants and σ_2..σ_d as AllDifferent rows: the model's first variables."""
    d, n = search.problem.d, search.problem.n
    rows = [[model.new_int_var(0, n - 1, "") for _ in range(n)] for _ in range(d - 1)]
    for row in rows:
        model.add_all_different(row)
    return [list(range(n)), *rows]


def offer_permutations(search: Search, solution: Array) -> None:
    """Offer the shuffle in a solution of a model that begins with `permutation_variables`."""
    d, n = search.problem.d, search.problem.n
    search.offer(np.vstack([np.arange(n), solution[: (d - 1) * n].reshape(d - 1, n)]))
