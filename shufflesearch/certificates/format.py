"""A claim about a problem's optimum, to and from JSON. Values count from 1 there, from 0 here."""

from dataclasses import dataclass
from typing import Any

from shufflesearch.certificates.fields import FORMAT, integer_list, integer_rows, listed, record
from shufflesearch.certificates.proofs import (
    Branch,
    Column,
    Count,
    Node,
    Pair,
    Potentials,
    Proof,
    Tree,
)
from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact import numbers
from shufflesearch.exact.arrays import Rationals
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.catalogue import as_objective
from shufflesearch.model.cost_table import Tensor
from shufflesearch.model.objective import Objective
from shufflesearch.model.problem import Problem
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.model.sizes import MAX_NODES, check_board, whole
from shufflesearch.model.values import Values


@dataclass(frozen=True)
class Claim:
    """`shuffle` has `value`, and by `proof` no shuffle beats `bound`. Unchecked as it stands."""

    problem: Problem
    shuffle: Shuffle
    value: Exact
    bound: Exact | None
    proof: Proof | None

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            **self.problem.objective.to_json(),
            **problem_keys(self.problem),
            "value": numbers.to_json(self.value),
            "bound": numbers.to_json(self.bound),
            "permutations": self.shuffle.permutations,
            "proof": self.proof and _proof_to_json(self.proof),
        }


def problem_keys(problem: Problem) -> dict[str, Any]:
    """The keys that state a problem, without the tables that its objective may have."""
    constraints = {"fix": problem.fix, "forbid": problem.forbid}
    return {
        "objective": problem.objective.name,
        "d": problem.d,
        "n": problem.n,
        "sense": problem.sense,
        **{key: [list(cell) for cell in cells] for key, cells in constraints.items() if cells},
    }


def claim_from_json(item: object) -> Claim:
    data = record(
        "the certificate",
        item,
        required="format objective d n sense value bound permutations proof",
        optional="fix forbid tensor values",
    )
    fix, forbid = (tuple(listed(key, data.get(key, []))) for key in ("fix", "forbid"))
    problem = Problem(_objective_from_json(data), data["d"], data["n"], data["sense"], fix, forbid)
    rows = integer_rows("permutations", data["permutations"], (problem.d,), problem.n)
    shuffle = Shuffle(rows)
    if rows.tolist() != shuffle.permutations:
        raise InputError("the first permutation must be the identity")
    value = numbers.from_json("value", data["value"])
    if data["bound"] is None and data["proof"] is None:
        return Claim(problem, shuffle, value, None, None)
    bound = numbers.from_json("bound", data["bound"])
    return Claim(problem, shuffle, value, bound, _proof_from_json(data["proof"], problem))


def _objective_from_json(data: dict[str, Any]) -> Objective:
    name, (d, n) = data["objective"], check_board(data["d"], data["n"])
    if not isinstance(name, str):
        raise InputError("the objective must be text")
    if "tensor" in data:
        if name != Tensor.name or "values" in data:
            raise InputError("with a tensor, the objective is 'tensor' and there are no values")
        return Tensor(Rationals.of(_exact_list("tensor", data["tensor"])), d, n)
    if "values" in data:
        variables = [_exact_list("values", row, n) for row in listed("values", data["values"], d)]
        return as_objective(name, d, n, Values(variables, [""] * d))
    return as_objective(name, d, n)


def _exact_list(name: str, item: object, length: int | None = None) -> list[Exact]:
    return [numbers.from_json(name, entry) for entry in listed(name, item, length)]


def _proof_to_json(proof: Proof) -> dict[str, Any]:
    if isinstance(proof, Potentials):
        return {"kind": "potentials", "scale": proof.scale, "potentials": proof.rows.tolist()}
    return {
        "kind": "tree",
        "scale": numbers.to_json(proof.scale),
        "columns": "multisets" if proof.multisets else "tuples",
        "nodes": [_node_to_json(node) for node in proof.nodes],
    }


def _node_to_json(node: Node) -> dict[str, Any]:
    data: dict[str, Any] = {}
    match node.branch:
        case Column(entries):
            data["column"] = [entry + 1 for entry in entries]
        case Pair(i, a, j, b):
            data["pair"] = [i + 1, a + 1, j + 1, b + 1]
        case Count(weight, most):
            data["count"] = [weight, most]
    if node.potentials is not None:
        data["potentials"] = node.potentials.tolist()
    if node.multipliers:
        data["multipliers"] = list(node.multipliers)
    return data


def _proof_from_json(item: object, problem: Problem) -> Proof:
    d, n = problem.d, problem.n
    kind = item.get("kind") if isinstance(item, dict) else None
    if kind == "potentials":
        data = record("the proof", item, "kind scale potentials")
        rows = integer_rows("potentials", data["potentials"], (1, d), n)
        return Potentials(whole("scale", data["scale"], 1), rows)
    if kind != "tree":
        raise InputError("the proof must be an object whose kind is 'potentials' or 'tree'")
    data = record("the proof", item, "kind scale columns nodes")
    if data["columns"] not in ("multisets", "tuples"):
        raise InputError("columns must be 'multisets' or 'tuples'")
    multisets = data["columns"] == "multisets"
    if len(listed("nodes", data["nodes"])) > MAX_NODES:
        raise LimitError(f"the proof tree is past the limit of {MAX_NODES:,} nodes")
    nodes = tuple(_node_from_json(node, d, n, multisets) for node in data["nodes"])
    return Tree(numbers.from_json("scale", data["scale"]), multisets, nodes)


def _node_from_json(item: object, d: int, n: int, multisets: bool) -> Node:
    data = record("a node", item, "", "potentials multipliers column pair count")
    potentials = None
    if "potentials" in data:
        potentials = integer_rows("potentials", data["potentials"], (1 if multisets else d,), n)
    if len(data.keys() & {"column", "pair", "count"}) > 1:
        raise InputError("a node has more than one branching")
    branch: Branch | None = None
    if "column" in data:
        branch = Column(_indices("column", data["column"], (n,) * d))
    elif "pair" in data:
        branch = Pair(*_indices("pair", data["pair"], (d, n, d, n)))
    elif "count" in data:
        branch = Count(*integer_list("count", data["count"], 2))
    return Node(potentials, branch, tuple(integer_list("multipliers", data.get("multipliers", []))))


def _indices(name: str, item: object, sizes: tuple[int, ...]) -> tuple[int, ...]:
    entries = integer_list(name, item, len(sizes))
    if not all(1 <= entry <= size for entry, size in zip(entries, sizes, strict=True)):
        raise InputError(f"a node's {name} is off the board")
    return tuple(entry - 1 for entry in entries)
