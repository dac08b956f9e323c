"""The proofs about an optimum, to and from JSON. Values count from 1 there, from 0 here."""

from typing import Any

from shufflesearch.certificates.box_format import boxes_from_json, boxes_to_json
from shufflesearch.certificates.fields import indices, integer_list, integer_rows, listed, record
from shufflesearch.certificates.proofs import (
    Box,
    Boxes,
    Congruences,
    Convex,
    Corner,
    Count,
    Crowded,
    Hall,
    Parts,
    Potentials,
    Proof,
    Range,
    Refine,
    Rounded,
    Span,
    Tails,
    Threshold,
    Tree,
)
from shufflesearch.certificates.tree_format import tree_from_json, tree_to_json
from shufflesearch.errors import InputError
from shufflesearch.exact import numbers
from shufflesearch.exact.arrays import integers
from shufflesearch.model.forms.best_values import best_part
from shufflesearch.model.forms.listing import parts_of, table_of
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.objectives.base import Distance
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import whole


def oldest_format(proof: Proof | None, problem: Problem) -> int:
    """The first format that has all parts of this proof."""
    if isinstance(proof, Span | Threshold) or _has_newer_tails(proof, problem):
        return 4
    if isinstance(proof, Corner | Rounded | Crowded | Parts | Boxes):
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


def _has_newer_tails(proof: Proof | None, problem: Problem) -> bool:
    """Before format 4, values were only set aside, and no inequality was known to be monotone."""
    if isinstance(proof, Rounded):
        proof = proof.proof
    if not isinstance(proof, Tails | Corner):
        return False
    form = aggregate(problem.objective, problem.n)
    return (isinstance(proof, Tails) and proof.held) or bool(form and form.comparison)


def proof_to_json(proof: Proof, problem: Problem) -> dict[str, Any]:
    if isinstance(proof, Rounded):
        return {"kind": "rounded", "proof": proof_to_json(proof.proof, problem)}
    if isinstance(proof, Boxes):
        return boxes_to_json(proof)
    if isinstance(proof, Range | Span | Convex):
        return {"kind": type(proof).__name__.lower()}
    if isinstance(proof, Tails):
        return {"kind": "tails", "held" if proof.held else "set_aside": list(proof.counts)}
    if isinstance(proof, Corner):
        return {"kind": "corner", "set_aside": list(proof.set_aside)}
    if isinstance(proof, Threshold):
        return {
            "kind": "threshold",
            "columns": proof.columns,
            "bound": numbers.to_json(proof.bound),
            "proof": proof_to_json(proof.proof, _best_part(problem, proof.columns)),
        }
    if isinstance(proof, Hall):
        positions = [position + 1 for position in proof.positions]
        return {"kind": "hall", "permutation": proof.permutation + 1, "positions": positions}
    if isinstance(proof, Crowded):
        crowd = [index + 1 for index in proof.indices]
        return {"kind": "crowded", "sides": [proof.side + 1, proof.other + 1], "indices": crowd}
    if isinstance(proof, Parts):
        each = zip(parts_of(problem, proof.numbers), proof.bounds, proof.trees, strict=True)
        parts = [
            {"bound": numbers.to_json(bound), "proof": tree_to_json(tree, part)}
            for (part, _), bound, tree in each
        ]
        return {"kind": "parts", "numbers": (proof.numbers + 1).tolist(), "parts": parts}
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
    if kind in ("range", "span", "convex"):
        record("the proof", item, "kind")
        return Range() if kind == "range" else Span() if kind == "span" else Convex()
    if kind == "threshold":
        data = record("the proof", item, "kind columns bound proof")
        columns = whole("columns", data["columns"], 1)
        nested = proof_from_json(data["proof"], _best_part(problem, columns))
        return Threshold(columns, numbers.from_json("bound", data["bound"]), nested)
    if kind == "tails" and isinstance(item, dict) and "held" in item:
        data = record("the proof", item, "kind held")
        return Tails(tuple(integer_list("held", data["held"], d)), held=True)
    if kind in ("tails", "corner"):
        data = record("the proof", item, "kind set_aside")
        set_aside = tuple(integer_list("set_aside", data["set_aside"], d))
        return Tails(set_aside) if kind == "tails" else Corner(set_aside)
    if kind == "boxes":
        return boxes_from_json(item, d)
    if kind == "rounded":
        inner = proof_from_json(record("the proof", item, "kind proof")["proof"], problem)
        if not isinstance(inner, Range | Tails | Convex | Boxes):
            raise InputError("only 'range', 'tails', 'convex' and 'boxes' are rounded")
        return Rounded(inner)
    if kind == "hall":
        data = record("the proof", item, "kind permutation positions")
        (i,) = indices("permutation", [data["permutation"]], (d,))
        count = len(listed("positions", data["positions"]))
        return Hall(i, indices("positions", data["positions"], (n,) * count))
    if kind == "crowded":
        data = record("the proof", item, "kind sides indices")
        side, other = indices("sides", data["sides"], (d, d))
        sizes = (table_of(problem).shape[side],) * len(listed("indices", data["indices"]))
        return Crowded(side, indices("indices", data["indices"], sizes), other)
    if kind == "parts":
        return _parts_from_json(record("the proof", item, "kind numbers parts"), problem)
    if kind != "tree":
        raise InputError(
            "the proof must be an object of a known kind, such as 'potentials' or 'tree'"
        )
    return tree_from_json(item, problem)


def _best_part(problem: Problem, columns: int) -> Problem:
    if (found := best_part(problem, columns)) is None:
        raise InputError(
            "a 'threshold' needs the total of a monotone function of a sum, and 1 to N columns"
        )
    return found[0]


def _parts_from_json(data: dict[str, Any], problem: Problem) -> Parts:
    parts = [record("a part", each, "bound proof") for each in listed("parts", data["parts"])]
    sizes = (len(parts),) * min(table_of(problem).shape)
    of_indices = integers(indices("numbers", data["numbers"], sizes))
    if of_indices.max() + 1 < len(parts):
        raise InputError("a part has no index")
    each = zip(parts, parts_of(problem, of_indices), strict=True)
    trees = tuple(tree_from_json(item["proof"], part) for item, (part, _) in each)
    bounds = tuple(numbers.from_json("bound", item["bound"]) for item in parts)
    return Parts(of_indices, bounds, trees)
