"""The proofs about an optimum, to and from JSON. Values count from 1 there, from 0 here."""

from typing import Any

from shufflesearch.certificates.fields import indices, integer_list, integer_rows, listed, record
from shufflesearch.certificates.proofs import (
    Box,
    Congruences,
    Convex,
    Corner,
    Count,
    Hall,
    Potentials,
    Proof,
    Range,
    Refine,
    Rounded,
    Tails,
    Tree,
)
from shufflesearch.certificates.tree_format import tree_from_json, tree_to_json
from shufflesearch.errors import InputError
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import whole


def oldest_format(proof: Proof | None, problem: Problem) -> int:
    """The first format that has all parts of this proof."""
    if isinstance(proof, Corner | Rounded):
        return 3
    if isinstance(proof, Potentials):
        return 1 if isinstance(problem.objective, Distance) else 3
    if not isinstance(proof, Tree):
        return 1 if proof is None else 2
    branchings = {type(node.branch) for node in proof.nodes}
    kinds = {type(node.branch.kind) for node in proof.nodes if isinstance(node.branch, Count)}
    if proof.columns not in ("tuples", "multisets") or Congruences in branchings or Box in kinds:
        return 3
    return 2 if proof.shortlist or Refine in branchings else 1


def proof_to_json(proof: Proof, problem: Problem) -> dict[str, Any]:
    if isinstance(proof, Rounded):
        return {"kind": "rounded", "proof": proof_to_json(proof.proof, problem)}
    if isinstance(proof, Range | Convex):
        return {"kind": type(proof).__name__.lower()}
    if isinstance(proof, Tails | Corner):
        return {"kind": type(proof).__name__.lower(), "set_aside": list(proof.set_aside)}
    if isinstance(proof, Hall):
        positions = [position + 1 for position in proof.positions]
        return {"kind": "hall", "permutation": proof.permutation + 1, "positions": positions}
    if isinstance(proof, Potentials):
        return {"kind": "potentials", "scale": proof.scale, "potentials": proof.rows.tolist()}
    return tree_to_json(proof, problem)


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
        (i,) = indices("permutation", [data["permutation"]], (d,))
        count = len(listed("positions", data["positions"]))
        return Hall(i, indices("positions", data["positions"], (n,) * count))
    if kind != "tree":
        raise InputError(
            "the proof must be an object of a known kind, such as 'potentials' or 'tree'"
        )
    return tree_from_json(item, problem)
