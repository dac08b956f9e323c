"""The proofs about an optimum, to and from JSON. Values count from 1 there, from 0 here."""

from typing import Any

from shufflesearch.certificates.fields import integer_list, integer_rows, listed, record
from shufflesearch.certificates.proofs import (
    Branch,
    Column,
    Convex,
    Corner,
    Count,
    Hall,
    Node,
    Pair,
    Potentials,
    Proof,
    Range,
    Refine,
    Rounded,
    Shortlist,
    Tails,
    Tree,
)
from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact import numbers
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import MAX_NODES, whole


def oldest_format(proof: Proof | None) -> int:
    """The first format that has all parts of this proof."""
    if isinstance(proof, Corner | Rounded):
        return 3
    if isinstance(proof, Tree):
        refines = any(isinstance(node.branch, Refine) for node in proof.nodes)
        return 2 if proof.shortlist or refines else 1
    return 1 if isinstance(proof, Potentials | None) else 2


def proof_to_json(proof: Proof) -> dict[str, Any]:
    if isinstance(proof, Rounded):
        return {"kind": "rounded", "proof": proof_to_json(proof.proof)}
    if isinstance(proof, Range | Convex):
        return {"kind": type(proof).__name__.lower()}
    if isinstance(proof, Tails | Corner):
        return {"kind": type(proof).__name__.lower(), "set_aside": list(proof.set_aside)}
    if isinstance(proof, Hall):
        positions = [position + 1 for position in proof.positions]
        return {"kind": "hall", "permutation": proof.permutation + 1, "positions": positions}
    if isinstance(proof, Potentials):
        return {"kind": "potentials", "scale": proof.scale, "potentials": proof.rows.tolist()}
    return {
        "kind": "tree",
        "scale": numbers.to_json(proof.scale),
        "columns": "multisets" if proof.multisets else "tuples",
        **({"shortlist": _shortlist_to_json(proof.shortlist)} if proof.shortlist else {}),
        "nodes": [_node_to_json(node) for node in proof.nodes],
    }


def _shortlist_to_json(shortlist: Shortlist) -> dict[str, Any]:
    return {
        "scale": numbers.to_json(shortlist.scale),
        "potentials": shortlist.potentials.tolist(),
        "in_order": shortlist.in_order,
    }


def _shortlist_from_json(item: object, height: int, n: int) -> Shortlist:
    data = record("the shortlist", item, "scale potentials in_order")
    if type(data["in_order"]) is not bool:
        raise InputError("in_order must be true or false")
    potentials = integer_rows("potentials", data["potentials"], (height,), n)
    return Shortlist(numbers.from_json("scale", data["scale"]), potentials, data["in_order"])


def _node_to_json(node: Node) -> dict[str, Any]:
    data: dict[str, Any] = {}
    match node.branch:
        case Column(entries):
            data["column"] = [entry + 1 for entry in entries]
        case Pair(i, a, j, b):
            data["pair"] = [i + 1, a + 1, j + 1, b + 1]
        case Count(weight, most):
            data["count"] = [weight, most]
        case Refine(scale):
            data["refine"] = numbers.to_json(scale)
    if node.potentials is not None:
        data["potentials"] = node.potentials.tolist()
    if node.multipliers:
        data["multipliers"] = list(node.multipliers)
    return data


def proof_from_json(item: object, problem: Problem) -> Proof:
    d, n = problem.d, problem.n
    kind = item.get("kind") if isinstance(item, dict) else None
    if kind == "potentials":
        data = record("the proof", item, "kind scale potentials")
        rows = integer_rows("potentials", data["potentials"], (1, d), n)
        return Potentials(whole("scale", data["scale"], 1), rows)
    if kind in ("range", "convex"):
        record("the proof", item, "kind")
        return Range() if kind == "range" else Convex()
    if kind in ("tails", "corner"):
        data = record("the proof", item, "kind set_aside")
        set_aside = tuple(integer_list("set_aside", data["set_aside"], d))
        return Tails(set_aside) if kind == "tails" else Corner(set_aside)
    if kind == "rounded":
        inner = proof_from_json(record("the proof", item, "kind proof")["proof"], problem)
        if not isinstance(inner, Range | Tails | Convex):
            raise InputError("only a proof of the kind 'range', 'tails' or 'convex' is rounded")
        return Rounded(inner)
    if kind == "hall":
        data = record("the proof", item, "kind permutation positions")
        (i,) = _indices("permutation", [data["permutation"]], (d,))
        count = len(listed("positions", data["positions"]))
        return Hall(i, _indices("positions", data["positions"], (n,) * count))
    if kind != "tree":
        raise InputError(
            "the proof must be an object of a known kind, such as 'potentials' or 'tree'"
        )
    data = record("the proof", item, "kind scale columns nodes", "shortlist")
    if data["columns"] not in ("multisets", "tuples"):
        raise InputError("columns must be 'multisets' or 'tuples'")
    multisets = data["columns"] == "multisets"
    if len(listed("nodes", data["nodes"])) > MAX_NODES:
        raise LimitError(f"the proof tree is past the limit of {MAX_NODES:,} nodes")
    nodes = tuple(_node_from_json(node, d, n, multisets) for node in data["nodes"])
    shortlist = None
    if "shortlist" in data:
        shortlist = _shortlist_from_json(data["shortlist"], 1 if multisets else d, n)
    return Tree(numbers.from_json("scale", data["scale"]), multisets, nodes, shortlist)


def _node_from_json(item: object, d: int, n: int, multisets: bool) -> Node:
    data = record("a node", item, "", "potentials multipliers column pair count refine")
    potentials = None
    if "potentials" in data:
        potentials = integer_rows("potentials", data["potentials"], (1 if multisets else d,), n)
    if len(data.keys() & {"column", "pair", "count", "refine"}) > 1:
        raise InputError("a node has more than one branching")
    branch: Branch | None = None
    if "column" in data:
        branch = Column(_indices("column", data["column"], (n,) * d))
    elif "pair" in data:
        branch = Pair(*_indices("pair", data["pair"], (d, n, d, n)))
    elif "count" in data:
        branch = Count(*integer_list("count", data["count"], 2))
    elif "refine" in data:
        branch = Refine(numbers.from_json("refine", data["refine"]))
    return Node(potentials, branch, tuple(integer_list("multipliers", data.get("multipliers", []))))


def _indices(name: str, item: object, sizes: tuple[int, ...]) -> tuple[int, ...]:
    entries = integer_list(name, item, len(sizes))
    if not all(1 <= entry <= size for entry, size in zip(entries, sizes, strict=True)):
        raise InputError(f"the proof's {name} is off the board")
    return tuple(entry - 1 for entry in entries)
