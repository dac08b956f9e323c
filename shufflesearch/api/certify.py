"""Whether the user's own shuffle is optimal."""

from dataclasses import dataclass
from typing import Any, Unpack

from shufflesearch.api.arguments import ShuffleLike, Statement, pose_with_shuffle
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import Interrupted, Result
from shufflesearch.api.solve import run, within_workers
from shufflesearch.certificates.format import problem_keys
from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import Exact, to_json
from shufflesearch.model.clock import Progress
from shufflesearch.model.problems.catalogue import ObjectiveLike
from shufflesearch.solvers.core.meter import Meter


@dataclass(frozen=True)
class Assessment:
    """The value of the user's shuffle, and the `result` of a search that started from it."""

    value: Exact
    result: Result

    @property
    def optimum(self) -> Exact | None:
        return self.result.value if self.result.proved else None

    @property
    def optimal(self) -> bool | None:
        """None if time ran out with neither a proof nor a better shuffle."""
        if self.result.value != self.value:
            return False
        return True if self.result.proved else None

    def to_json(self) -> dict[str, Any]:
        return {
            **problem_keys(self.result.problem),
            "optimal": self.optimal,
            "value": to_json(self.value),
            "optimum": to_json(self.optimum),
            "read": self.result.read,
            "result": self.result.to_json(),
        }


@documented
@within_workers
def certify(
    objective: ObjectiveLike,
    shuffle: ShuffleLike,
    *,
    time_limit: float | None = None,
    work_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    progress: Progress | None = None,
    **statement: Unpack[Statement],
) -> Assessment:
    """Prove a shuffle optimal, or find a better one.

    Parameters:
        <objective>
        shuffle: a Shuffle, its permutations, or the path of a file that holds them.
        time_limit: seconds for the whole call.
        <work>
        <tolerance>
        <data>
        <constraints>
        <search>

    Returns an object with `optimal` (None if undecided), the shuffle's `value`, the `optimum` if it
    is proved, and the search's `result`, whose certificate holds the shuffle if that is optimal.

    Raises:
        <errors>

    >>> certify("f_max", [[1, 2, 3], [2, 3, 1]]).optimal
    True
    """
    meter = Meter(time_limit, work_limit, progress)
    problem, shuffle = pose_with_shuffle(objective, shuffle, meter.clock, **statement)
    if broken := problem.broken_constraint(shuffle):
        raise InputError(f"the shuffle breaks the constraint {broken}")
    value = problem.value(shuffle)
    try:
        return Assessment(value, run(problem, "auto", meter, workers, seed, shuffle, tolerance))
    except Interrupted as stop:
        raise Interrupted(Assessment(value, stop.result)) from None
