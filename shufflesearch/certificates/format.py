"""A claim about a problem's optimum, to and from JSON. Values count from 1 there, from 0 here."""

from dataclasses import dataclass
from typing import Any

from shufflesearch.certificates.fields import (
    integer_list,
    integer_rows,
    listed,
    record,
    with_format,
)
from shufflesearch.certificates.proof_format import oldest_format, proof_from_json, proof_to_json
from shufflesearch.certificates.proofs import (
    Boxes,
    Convex,
    Proof,
    Range,
    Rounded,
    Span,
    Tails,
    Threshold,
    Tree,
)
from shufflesearch.errors import InputError
from shufflesearch.exact import numbers
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.packing import pack, unpack
from shufflesearch.model.objectives.base import Objective
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.values import Values
from shufflesearch.model.problems.catalogue import as_objective
from shufflesearch.model.problems.problem import MAX_CONSTRAINED_N, Problem
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_of
from shufflesearch.model.sizes import check_board, count_columns, is_large, max_columns


@dataclass(frozen=True)
class Claim:
    """`shuffle` has `value`, and by `proof` no shuffle beats `bound`. Unchecked as it stands.

    Without a shuffle, the claim is that there is none.
    """

    problem: Problem
    shuffle: Shuffle | None
    value: Exact | None
    bound: Exact | None
    proof: Proof | None

    def to_json(self) -> dict[str, Any]:
        data = {
            **self.problem.objective.to_json(),
            **problem_keys(self.problem),
            "value": numbers.to_json(self.value),
            "bound": numbers.to_json(self.bound),
            "permutations": self.shuffle and self.shuffle.permutations,
            "proof": self.proof and proof_to_json(self.proof, self.problem),
        }
        values = self.problem.objective.values
        if values and self._rests_on_enclosures():
            # They must be met to the last digit, so floats are saved as floats.
            data["values"] = [pack(x, lists=self.problem.d, as_held=True) for x in values.numbers]
        tables = [data.get("tensor"), *data.get("values", [])]
        is_packed = any(isinstance(table, dict) for table in tables)
        oldest = max(oldest_format(self.proof, self.problem), self.problem.objective.oldest_format)
        if is_packed or self.shuffle is None or _is_past_format_1(self.problem, self.proof):
            oldest = max(oldest, 2)
        return with_format(data, oldest)

    def _rests_on_enclosures(self) -> bool:
        is_enclosed = isinstance(
            self.proof, Range | Span | Tails | Convex | Boxes | Rounded | Threshold
        )
        return is_enclosed or self.problem.bottleneck or self.problem.objective.real


def _is_past_format_1(problem: Problem, proof: Proof | None) -> bool:
    """Whether the problem passes what checkers of format 1 know, or their limits."""
    d, n = problem.d, problem.n
    unlisted = False
    if isinstance(proof, Tree):
        unlisted = count_columns(d, n, multisets=proof.columns != "tuples") > max_columns()
    return (
        unlisted
        or problem.bottleneck
        or is_large(d, n)
        or (problem.constrained and n > MAX_CONSTRAINED_N)
    )


def problem_keys(problem: Problem) -> dict[str, Any]:
    """The keys that state a problem, without the tables that its objective may have."""
    constraints = {"fix": problem.fix, "forbid": problem.forbid}
    return {
        "objective": problem.objective.name,
        "d": problem.d,
        "n": problem.n,
        "sense": problem.sense,
        **({"bottleneck": True} if problem.bottleneck else {}),
        **{key: [list(cell) for cell in cells] for key, cells in constraints.items() if cells},
    }


def claim_from_json(item: dict[str, Any]) -> Claim:
    data = record(
        "the certificate",
        item,
        required="format objective d n sense value bound permutations proof",
        optional="fix forbid tensor values"
        + (" shape bottleneck entries" if item["format"] > 1 else ""),
    )
    fix, forbid = (tuple(listed(key, data.get(key, []))) for key in ("fix", "forbid"))
    if type(bottleneck := data.get("bottleneck", False)) is not bool:
        raise InputError("bottleneck must be true or false")
    problem = Problem(
        _objective_from_json(data), data["d"], data["n"], data["sense"], fix, forbid, bottleneck
    )
    if data["format"] > 1 and data["permutations"] is data["value"] is data["bound"] is None:
        return Claim(problem, None, None, None, proof_from_json(data["proof"], problem))
    rows = integer_rows("permutations", data["permutations"], (problem.d,), problem.n)
    shuffle = Shuffle(rows)
    if (rows[0] != rows_of(shuffle)[0] + 1).any():
        raise InputError("the first permutation must be the identity")
    value = numbers.from_json("value", data["value"])
    if data["bound"] is None and data["proof"] is None:
        return Claim(problem, shuffle, value, None, None)
    bound = numbers.from_json("bound", data["bound"])
    return Claim(problem, shuffle, value, bound, proof_from_json(data["proof"], problem))


def _objective_from_json(data: dict[str, Any]) -> Objective:
    name, (d, n) = data["objective"], check_board(data["d"], data["n"], large=data["format"] > 1)
    if not isinstance(name, str):
        raise InputError("the objective must be text")
    if tables := data.keys() & {"tensor", "entries"}:
        if name != Tensor.name or "values" in data or len(tables) > 1:
            raise InputError("with a tensor, the objective is 'tensor' and there is no other table")
        shape = tuple(integer_list("shape", data.get("shape", [n] * d), d))
        if "tensor" in data:
            entries, forbidden = unpack("tensor", data["tensor"])
            return Tensor(entries, shape, forbidden)
        stored = record("entries", data["entries"], "indices values")
        entries, forbidden = unpack("the entries' values", stored["values"])
        cells = integer_rows("indices", stored["indices"], (d,), len(entries)) - 1
        if cells.dtype == object:
            raise InputError("an index is off the table")
        return Tensor(entries, shape, forbidden, cells=cells)
    if "shape" in data:
        raise InputError("only a tensor has a shape")
    if "values" in data:
        variables = [unpack("values", row) for row in listed("values", data["values"], d)]
        if any(len(variable) != n or absent.any() for variable, absent in variables):
            raise InputError(f"values must be lists of {n} exact numbers")
        return Expression(name, d, Values([variable for variable, _ in variables], [""] * d))
    return as_objective(name, d, n)
