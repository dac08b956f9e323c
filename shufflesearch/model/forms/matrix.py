"""A problem with d = 2 as one matrix of floats, with a known error."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals, magnitude
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.problem import Problem

ERROR = 2.0**-49
"""More than the relative error of an entry, after two more roundings."""
FAR = 2**60


@dataclass(frozen=True, eq=False)
class Block:
    """Some `rows` of the matrix of sign · f, with −∞ where an entry is not allowed.

    With a `denominator`, the `gains` are multiplied by it, and are whole and exact.
    """

    rows: slice
    gains: Array
    denominator: int | None

    def ceilings(self, factor: Fraction) -> Array:
        """Integers ≥ factor · sign · f, as far as they lie between ±FAR, and else cut off there."""
        ratio = factor / (self.denominator or 1)
        if not 2**-1000 < ratio < 2**1000:  # past the range of floats
            return np.full(self.gains.shape, FAR)
        with np.errstate(over="ignore"):
            scaled = np.clip(self.gains * float(ratio), -FAR, FAR)
        if not (self.denominator and ratio.denominator == ratio.numerator.bit_count() == 1):
            scaled = np.floor(scaled + np.abs(scaled) * ERROR) + 1
        return scaled.astype(np.int64)

    @property
    def allowed(self) -> Array:
        return self.gains > -np.inf


class Matrix:
    """Makes the blocks when asked, so that the whole matrix need not be in memory."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        height = max(1, problem.objective.columns_at_once(2) // problem.n)
        self.slices = [slice(k, min(k + height, problem.n)) for k in range(0, problem.n, height)]
        self._allowed = (
            problem.allowed(1) & problem.allowed(0).diagonal() if problem.constrained else None
        )

    def block(self, rows: slice) -> Block:
        objective, n = self.problem.objective, self.problem.n
        gains = np.zeros((rows.stop - rows.start, n))
        if isinstance(objective, Tensor) and objective.cells is None:
            height, width = objective.shape
            part = slice(rows.start * width, min(rows.stop, height) * width)
            numbers = objective.entries
            entries, denominator = (
                _whole(numbers.take(part))
                if isinstance(numbers, Rationals)
                else (numbers.nearest[part], None)
            )
            real = gains[: len(entries) // width, :width]
            real[:] = self.problem.sign * entries.reshape(real.shape)
            if objective.forbidden is not None:
                real[objective.forbidden[part].reshape(real.shape)] = -np.inf
        else:
            columns = np.indices(gains.shape).reshape(2, -1) + np.array([[rows.start], [0]])
            values, allowed = objective.partial(columns, n, self.problem.sign)
            entries, denominator = _whole(values)
            gains[:] = np.where(allowed, self.problem.sign * entries, -np.inf).reshape(gains.shape)
        if self._allowed is not None:
            gains[~self._allowed[rows]] = -np.inf
        return Block(rows, gains, denominator)


def _whole(numbers: Rationals) -> tuple[Array, int | None]:
    """Numerators that floats hold exactly, and their denominator; or else estimates."""
    if numbers.bottom.size == 1 and magnitude(numbers.top) < 2**53:
        return numbers.top.astype(float), int(numbers.bottom[0])
    return numbers.floats(), None
