"""The value of the user's own shuffle."""

from dataclasses import dataclass
from typing import Any

from shufflesearch.api.arguments import ShuffleLike, as_shuffle, pose
from shufflesearch.api.result import integral
from shufflesearch.exact.numbers import Exact, to_json
from shufflesearch.model.catalogue import ObjectiveLike
from shufflesearch.model.problem import Problem
from shufflesearch.model.shuffle import Shuffle


@dataclass(frozen=True)
class Evaluation:
    """A shuffle's value, and its columns' values in the order in which they were given."""

    problem: Problem
    shuffle: Shuffle
    value: Exact
    columns: list[Exact]

    def to_json(self) -> dict[str, Any]:
        return {
            "objective": self.problem.objective.name,
            "d": self.problem.d,
            "n": self.problem.n,
            "value": to_json(self.value),
            "integral": to_json(integral(self.problem, self.value)),
            "columns": [to_json(value) for value in self.columns],
        }


def evaluate(
    objective: ObjectiveLike,
    shuffle: ShuffleLike,
    *,
    tensor: Any = None,
    values: Any = None,
    decimal: str | None = None,
) -> Evaluation:
    """The exact value of a shuffle, given as a Shuffle, its permutations or a file.

    >>> evaluate("f_max", [[1, 2, 3], [3, 2, 1]]).columns
    [2, 0, 2]
    """
    shuffle = as_shuffle(shuffle)
    problem = pose(objective, shuffle.d, shuffle.n, tensor=tensor, values=values, decimal=decimal)
    columns = problem.objective.evaluate(shuffle._given, shuffle.n)
    return Evaluation(problem, shuffle, columns.total(), columns.tolist())
