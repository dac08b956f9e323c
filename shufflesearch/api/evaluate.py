"""The value of the user's own shuffle."""

from dataclasses import dataclass, field
from typing import Any, Unpack

from shufflesearch.api.arguments import Data, ShuffleLike, pose_with_shuffle
from shufflesearch.api.documentation import documented
from shufflesearch.api.result import integral, warnings
from shufflesearch.exact.numbers import Exact, to_json
from shufflesearch.model.clock import Clock
from shufflesearch.model.problems.catalogue import ObjectiveLike
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_as_given


@dataclass(frozen=True)
class Evaluation:
    """A shuffle's value, and its columns' values in the order in which they were given."""

    problem: Problem
    shuffle: Shuffle
    value: Exact
    columns: list[Exact] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "objective": self.problem.objective.name,
            "d": self.problem.d,
            "n": self.problem.n,
            "value": to_json(self.value),
            "integral": to_json(integral(self.problem, self.value)),
            "columns": [to_json(value) for value in self.columns],
            "read": self.problem.read.line,
            "notes": warnings(self.problem),
        }


@documented
def evaluate(
    objective: ObjectiveLike,
    shuffle: ShuffleLike,
    *,
    bottleneck: bool = False,
    minimize: bool = False,
    level: float | None = None,
    **data: Unpack[Data],
) -> Evaluation:
    """The value of a given shuffle.

    Parameters:
        <objective>
        shuffle: a Shuffle, its permutations, or the path of a file that holds them.
        <data>

    Returns an object with the `value`, and those of the `columns` in the order given. They are
    exact; for an objective that is not rational, they are bounds on the losing side.

    Raises:
        <errors>

    >>> evaluate("f_max", [[1, 2, 3], [3, 2, 1]]).columns
    [2, 0, 2]
    """
    sense = minimize if bottleneck or minimize or level is not None else None
    problem, shuffle = pose_with_shuffle(
        objective, shuffle, Clock(), minimize=sense, bottleneck=bottleneck, level=level, **data
    )
    columns = problem.objective.evaluate(rows_as_given(shuffle), shuffle.n, -problem.sign)
    return Evaluation(problem, shuffle, problem.value(shuffle), columns.tolist())
