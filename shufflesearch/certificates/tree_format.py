"""A proof tree, to and from JSON. Values count from 1 there, from 0 here."""

from itertools import accumulate, chain
from typing import Any, NamedTuple, get_args

import numpy as np

from shufflesearch.certificates.fields import indices, integer_list, listed, record
from shufflesearch.certificates.proofs import (
    Box,
    Branch,
    Column,
    Columns,
    Congruence,
    Congruences,
    Count,
    Node,
    Pair,
    Refine,
    Shortlist,
    Tree,
)
from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact import numbers
from shufflesearch.exact.arrays import Array, integers
from shufflesearch.model.forms.listing import table_of
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import MAX_MODULUS, MAX_NODES, MAX_TABULATED_MODULUS, whole

_BRANCHINGS = ("column", "pair", "count", "box", "refine", "congruences")


class _Layout(NamedTuple):
    """How many items each row of potentials has, and how many values each entry of a column."""

    rows: tuple[int, ...]
    entries: tuple[int, ...]


def _layout(problem: Problem, kind: Columns) -> _Layout:
    if kind == "entries":
        return _Layout(table_of(problem).shape, table_of(problem).shape)
    entries = (problem.n,) * problem.d
    if kind == "pinned":
        tags = len(problem.pins) + 1
        return _Layout((problem.n, tags), (tags, *entries))
    return _Layout(entries if kind == "tuples" else (problem.n,), entries)


def tree_to_json(tree: Tree, problem: Problem) -> dict[str, Any]:
    layout = _layout(problem, tree.columns)
    data = {"kind": "tree", "scale": numbers.to_json(tree.scale), "columns": tree.columns}
    shortlist = {"shortlist": _shortlist_to_json(tree.shortlist)} if tree.shortlist else {}
    return {**data, **shortlist, "nodes": [_node_to_json(node, layout) for node in tree.nodes]}


def _shortlist_to_json(shortlist: Shortlist) -> dict[str, Any]:
    of_tags = [] if shortlist.of_tags is None else [shortlist.of_tags.tolist()]
    return {
        "scale": numbers.to_json(shortlist.scale),
        "potentials": shortlist.potentials.tolist() + of_tags,
        "in_order": shortlist.in_order,
    }


def _rows_to_json(of_items: Array, layout: _Layout) -> list[list[int]]:
    return [row.tolist() for row in np.split(of_items, list(accumulate(layout.rows[:-1])))]


def _node_to_json(node: Node, layout: _Layout) -> dict[str, Any]:
    data: dict[str, Any] = {}
    match node.branch:
        case Column(entries):
            data["column"] = [entry + 1 for entry in entries]
        case Pair(i, a, j, b):
            data["pair"] = [i + 1, a + 1, j + 1, b + 1]
        case Count(Box(lows, highs), most):
            corners = {"from": [k + 1 for k in lows], "to": [k + 1 for k in highs]}
            data["box"] = {**corners, "most": most}
        case Count(weight, most):
            data["count"] = [weight, most]
        case Refine(scale):
            data["refine"] = numbers.to_json(scale)
        case Congruences(each):
            data["congruences"] = [_congruence_to_json(one, layout) for one in each]
    if node.potentials is not None:
        data["potentials"] = _rows_to_json(node.potentials, layout)
    if node.multipliers:
        data["multipliers"] = list(node.multipliers)
    return data


def _congruence_to_json(congruence: Congruence, layout: _Layout) -> dict[str, Any]:
    return {
        "modulus": congruence.modulus,
        "numbers": _rows_to_json(congruence.numbers, layout),
        "residue": congruence.residue,
        **({} if congruence.pi is None else {"pi": congruence.pi.tolist()}),
    }


def tree_from_json(item: object, problem: Problem) -> Tree:
    data = record("the proof", item, "kind scale columns nodes", "shortlist")
    if data["columns"] not in get_args(Columns):
        raise InputError(f"columns must be one of {', '.join(get_args(Columns))}")
    if len(listed("nodes", data["nodes"])) > MAX_NODES:
        raise LimitError(f"the proof tree is past the limit of {MAX_NODES:,} nodes")
    layout = _layout(problem, data["columns"])
    nodes = tuple(_node_from_json(node, layout) for node in data["nodes"])
    shortlist = None
    if "shortlist" in data:
        if data["columns"] == "entries":
            raise InputError("a list of entries has no shortlist")
        shortlist = _shortlist_from_json(data["shortlist"], layout, data["columns"])
    return Tree(numbers.from_json("scale", data["scale"]), data["columns"], nodes, shortlist)


def _shortlist_from_json(item: object, layout: _Layout, kind: Columns) -> Shortlist:
    data = record("the shortlist", item, "scale potentials in_order")
    if type(data["in_order"]) is not bool:
        raise InputError("in_order must be true or false")
    potentials, of_tags = _rows_from_json("potentials", data["potentials"], layout), None
    n, scale = layout.rows[0], numbers.from_json("scale", data["scale"])
    if kind == "pinned":
        potentials, of_tags = potentials[:n], potentials[n:]
    return Shortlist(scale, potentials.reshape(-1, n), data["in_order"], of_tags)


def _rows_from_json(name: str, item: object, layout: _Layout) -> Array:
    """One integer for each item."""
    rows = listed(name, item)
    if len(rows) != len(layout.rows):
        raise InputError(f"{name} must have {len(layout.rows)} rows, not {len(rows)}")
    pairs = zip(rows, layout.rows, strict=True)
    return integers([*chain(*(integer_list(f"each row of {name}", *pair) for pair in pairs))])


def _node_from_json(item: object, layout: _Layout) -> Node:
    data = record("a node", item, "", " ".join(("potentials", "multipliers", *_BRANCHINGS)))
    if len(data.keys() & set(_BRANCHINGS)) > 1:
        raise InputError("a node has more than one branching")
    potentials = None
    if "potentials" in data:
        potentials = _rows_from_json("potentials", data["potentials"], layout)
    multipliers = tuple(integer_list("multipliers", data.get("multipliers", [])))
    return Node(potentials, _branch_from_json(data, layout), multipliers)


def _branch_from_json(data: dict[str, Any], layout: _Layout) -> Branch | None:
    if "column" in data:
        return Column(indices("column", data["column"], layout.entries))
    if "pair" in data:
        return Pair(*indices("pair", data["pair"], (len(layout.entries), max(layout.entries)) * 2))
    if "count" in data:
        return Count(*integer_list("count", data["count"], 2))
    if "box" in data:
        box = record("a box", data["box"], "from to most")
        lows, highs = (indices("box", box[key], layout.entries) for key in ("from", "to"))
        return Count(Box(lows, highs), whole("a box's most", box["most"], 0))
    if "refine" in data:
        return Refine(numbers.from_json("refine", data["refine"]))
    if "congruences" in data:
        each = listed("congruences", data["congruences"])
        return Congruences(tuple(_congruence_from_json(one, layout) for one in each))
    return None


def _congruence_from_json(item: object, layout: _Layout) -> Congruence:
    data = record("a congruence", item, "modulus numbers residue", "pi")
    m = whole(
        "a modulus", data["modulus"], 2, MAX_TABULATED_MODULUS if "pi" in data else MAX_MODULUS
    )
    of_items = _rows_from_json("numbers", data["numbers"], layout)
    if of_items.min() < 0 or of_items.max() >= m:
        raise InputError("a congruence's numbers lie in 0..modulus − 1")
    pi = integers(integer_list("pi", data["pi"], m)) if "pi" in data else None
    return Congruence(m, of_items, whole("a residue", data["residue"], 0), pi)
