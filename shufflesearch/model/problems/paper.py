"""The upper bounds of Heintze and Trutschnig. They are shown for comparison and prove no status."""

from shufflesearch.model.objectives.base import BUILT_IN
from shufflesearch.model.problems.problem import Problem


def paper_bound(problem: Problem) -> int | None:
    """Theorem 4.1's S for f_max and ⌊S/(d−1)⌋ for f_min; Theorem 4.2's N²(d²−1)/3 for f_sum."""
    d, n = problem.d, problem.n
    k, r = divmod(n, d)
    s = n * n - k * n - k * r - r
    bounds = {"f_max": s, "f_min": s // (d - 1), "f_sum": n * n * (d * d - 1) // 3}
    name = problem.objective.name
    applies = (
        problem.sense == "max"
        and not problem.bottleneck
        and problem.objective == BUILT_IN.get(name)
    )
    return bounds.get(name) if applies else None
