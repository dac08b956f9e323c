"""Each kind of proof as a tree for Rocq. A *gain* is sign · value, and items count from 1."""

from fractions import Fraction
from itertools import accumulate

import numpy as np

from shufflesearch.certificates.format import Claim
from shufflesearch.certificates.proofs import Columns, Crowded, Hall, Parts, Potentials, Tree
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.forms.listing import listing, parts_of, table_of
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.problems.built_in import disguise
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.problems.shortfall import shortfall
from shufflesearch.theorems.spelling import listed, numbers, rational, whole
from shufflesearch.theorems.steps import LEAF, Numbering, Script, TreeSteps, Untranslatable, nested


def question(claim: Claim) -> tuple[Problem, Exact]:
    """The sum that a proof of the claim is about, and its bound."""
    if claim.shuffle is None or claim.problem.bottleneck:
        return shortfall(claim.problem, claim.bound), -1
    assert claim.bound is not None
    return claim.problem, claim.bound


def translated(claim: Claim) -> list[str]:
    """Definitions, the last of which is that of the `certificate`. Raises Untranslatable."""
    if claim.proof is None:
        raise Untranslatable
    script, (asked, bound) = Script(), question(claim)
    columns: Columns = "tuples"
    match proof := claim.proof:
        case Hall() if not asked.objective.short_side or proof.permutation == 0:
            root = _hall(claim.problem, proof)
        case Crowded():
            cells = listing(asked).cells
            theirs = cells[proof.other, np.isin(cells[proof.side], proof.indices)]
            root = _crowd(claim.problem, proof, theirs)
        case Potentials():
            if len(proof.rows) == 1 and claim.problem.objective.symmetric:
                columns = "multisets"
            root = _potentials(claim.problem, proof, columns)
        case Tree():
            root, columns = _tree(script, asked, proof, bound), proof.columns
        case Parts():
            root = _parts(script, asked, proof)
        case _:
            raise Untranslatable
    labelling = _labelling(claim.problem, columns)
    return [*script.lines, f"Definition certificate := Build_proof {labelling} ({root}).\n"]


def _starts(problem: Problem) -> list[int]:
    table = problem.objective
    sides = table.shape if isinstance(table, Tensor) else [problem.n] * problem.d
    return [0, *accumulate(sides)]


def _labelling(problem: Problem, columns: Columns) -> str:
    """Which items an index stands for, and how equal columns are found."""
    n, pins = problem.n, list(problem.pins)
    key = f"(Some (key_in {(n + len(pins) + 1).bit_length()}))"
    if columns == "multisets":
        return f"(numbered []) {key}"
    if columns == "pinned":
        tags = np.full(n, len(pins))
        tags[pins] = range(len(pins))
        return f"(tagged (from_one {numbers((n + 1 + tags).tolist())})) {key}"
    return f"(numbered {listed(map(str, _starts(problem)))}) None"


def _tree(
    script: Script, problem: Problem, tree: Tree, bound: Exact, numbering: Numbering | None = None
) -> str:
    if problem.objective.short_side and tree.columns != "entries":  # its columns have padding
        raise Untranslatable
    return TreeSteps(script, problem, tree, bound, numbering).define()


def _potentials(problem: Problem, proof: Potentials, columns: Columns) -> str:
    """Those of a bottleneck pay more for each good column than there is."""
    rows = proof.rows
    if columns == "tuples":
        rows = np.broadcast_to(rows, (problem.d, problem.n))
    u = f"(from_one {numbers(rows.ravel().tolist())})"
    if problem.bottleneck:
        return f"Narrow 0 {u} [] {LEAF}"
    seen = disguise(problem)
    assert seen is not None
    a = 1 / abs(Fraction(seen.like.factor))
    weigh = f"Weigh {rational(a)} {rational(-problem.sign * seen.like.offset * a)}"
    return nested([weigh, f"Narrow {whole(proof.scale)} {u} []"], LEAF)


def _hall(problem: Problem, proof: Hall) -> str:
    if proof.permutation == 0:  # the statement allows no column at all
        return LEAF
    positions, every = np.array(proof.positions), np.arange(problem.n)
    theirs = every[problem.permits(proof.permutation, positions[:, None], every).any(axis=0)]
    return _crowd(problem, Crowded(0, proof.positions, proof.permutation), theirs)


def _crowd(problem: Problem, crowd: Crowded, theirs: Array) -> str:
    """With −1 for the crowd and 1 for its partners, no column is paid less than 0, but all are."""
    starts = _starts(problem)
    u = np.zeros(starts[-1], np.int64)
    u[starts[crowd.side] + np.array(crowd.indices)] -= 1
    u[starts[crowd.other] + theirs] += 1
    return f"Narrow 0 (from_one {numbers(u.tolist())}) [] {LEAF}"


def _parts(script: Script, problem: Problem, proof: Parts) -> str:
    """The parts are halved again and again, so that no column is looked at often."""
    shape, starts = table_of(problem).shape, _starts(problem)
    spare = np.repeat(np.array(shape) > min(shape), shape)
    owners, names = np.full(starts[-1], -1), []
    for k, (part, kept) in enumerate(parts_of(problem, proof.numbers)):
        items = np.concatenate([start + side for start, side in zip(starts, kept, strict=False)])
        if (owners[items] >= 0).any():
            raise Untranslatable
        owners[items] = k
        numbering = Numbering(items + 1, spare[items])
        names.append(_tree(script, part, proof.trees[k], proof.bounds[k], numbering))
    part_of = script.define("owners", f"from_one {numbers(owners.tolist())}")
    side = shape.index(min(shape))
    parting = f"Parts {part_of} {starts[side] + 1} {starts[side + 1]}"

    def between(first: int, end: int) -> str:
        if end - first == 1:
            return names[first]
        middle = (first + end) // 2
        gain = rational(problem.sign * sum(proof.bounds[first:middle]))
        halves = between(first, middle), between(middle, end)
        return script.define("parts", nested([f"{parting} {middle} {gain}"], *halves))

    return between(0, len(names))
