"""A formula in d, N, K and R, tested against results."""

from dataclasses import dataclass
from typing import Any

from shufflesearch.api.result import Result
from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.numbers import Exact, to_json
from shufflesearch.expressions.evaluation import Value, calculate
from shufflesearch.expressions.syntax import mentions, parse

_NAMES = {"d": "d", "n": "N", "k": "K", "r": "R", "value": "value"}
_HINT = "use d, N, K and R, where N = dK + R, and value for the optimum"


@dataclass(frozen=True)
class Check:
    """How many cases confirm the formula, and the first that refutes it, with the `reason`."""

    formula: str
    confirmed: int
    undecided: int
    counterexample: Result | None = None
    predicted: Exact | None = None
    reason: str = ""

    def to_json(self) -> dict[str, Any]:
        return {
            "formula": self.formula,
            "holds": False if self.counterexample else True if self.confirmed else None,
            "confirmed": self.confirmed,
            "undecided": self.undecided,
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "predicted": to_json(self.predicted),
        }


class Conjecture:
    """A formula for the optimum; or, if it mentions `value`, a statement about it."""

    def __init__(self, formula: str) -> None:
        self.formula, self.term = formula, parse(formula, _NAMES, {}, _HINT)
        self.is_statement = mentions(self.term, "value")

    def test(self, results: list[Result | None], counts: list[int | None] | None = None) -> Check:
        """An unproved case refutes a formula that lies outside its value and bound.

        Given `counts`, it is a formula for those.
        """
        confirmed = undecided = 0
        optima = [result.value if result else None for result in results]
        for result, value in zip(results, counts or optima, strict=True):
            is_proved = bool(counts or (result and result.proved))
            if result is None or value is None or (self.is_statement and not is_proved):
                undecided += 1
                continue
            predicted, reason = self._refutation(result, value, is_count=bool(counts))
            if reason:
                return Check(self.formula, confirmed, undecided, result, predicted, reason)
            if is_proved:
                confirmed += 1
            else:
                undecided += 1
        return Check(self.formula, confirmed, undecided)

    def _refutation(self, result: Result, value: Exact, is_count: bool) -> tuple[Exact | None, str]:
        d, n, sign = result.problem.d, result.problem.n, result.problem.sign
        numbers = {"d": d, "N": n, "K": n // d, "R": n % d, "value": value}
        outcome = calculate(self.term, lambda name: Value(Rationals.of([numbers[name]])))
        if outcome.undefined.any():
            return None, "the formula has no value, as after a division by zero"
        predicted = outcome.bounded(-1).total()
        if predicted != outcome.bounded(1).total():
            raise InputError(f"the formula is not rational at d = {d}, N = {n}; use floor or ceil")
        if self.is_statement:
            noun = "count" if is_count else "optimum"
            return None, "" if predicted else f"the statement is false for the {noun} {value}"
        if is_count:
            fault = f"the formula gives {predicted}, but the count is {value}"
            return predicted, "" if predicted == value else fault
        if sign * (value - predicted) > 0 or (result.proved and value != predicted):
            found = "the optimum is" if result.proved else "a shuffle reaches"
            return predicted, f"the formula gives {predicted}, but {found} {value}"
        if result.bound is not None and sign * (predicted - result.bound) > 0:
            return predicted, f"the formula gives {predicted}, past the bound {result.bound}"
        return predicted, ""
