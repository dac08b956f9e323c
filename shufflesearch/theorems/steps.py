"""One proof tree, in the simpler steps of rocq/trees.v.

The Python checker is followed from node to node. Each step leaves Rocq no more live columns than
that has, so a leaf that is closed here is closed there.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from shufflesearch.certificates.checker.matrix import rescaled
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.checker.tree import Case
from shufflesearch.certificates.checker.weights import Spacing, spacing_of
from shufflesearch.certificates.proofs import (
    Box,
    Branch,
    Column,
    Congruence,
    Congruences,
    Count,
    Node,
    Pair,
    Refine,
    Tree,
)
from shufflesearch.exact.arrays import TOO_LARGE, WRITABLE, Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.problems.problem import Problem
from shufflesearch.theorems.spelling import listed, numbers, rational, whole

LEAF = "Leaf"


class Untranslatable(Exception):
    """Rocq's checker has no steps for this proof."""


class Script:
    """Definitions for Rocq, each after those that it uses."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def define(self, kind: str, text: str) -> str:
        name = f"{kind}_{len(self.lines)}"
        self.lines.append(f"Definition {name} := {text}.\n")
        return name


@dataclass(frozen=True)
class Numbering:
    """Rocq's number for each item; and which of them it takes to be spare, as in a part's table."""

    numbers: Array
    spare: Array


@dataclass(frozen=True)
class _Held:
    """What Rocq holds at a node beside the live columns."""

    weighing: tuple[Exact, Exact] | None = None  # a and b of the weight ⌈a·gain + b⌉
    facts: tuple[int | None, ...] = ()  # each is the side condition with this number, or none


def nested(steps: list[str], *ends: str) -> str:
    """Each step is followed by the next, and the last by the ends."""
    return " (".join(steps) + "".join(f" {end}" for end in ends) + ")" * (len(steps) - 1)


class TreeSteps:
    """For a tree which shows that no shuffle beats the `bound`."""

    def __init__(
        self,
        script: Script,
        problem: Problem,
        tree: Tree,
        bound: Exact,
        numbering: Numbering | None,
    ) -> None:
        self.script, self.problem, self.tree, self.bound = script, problem, tree, bound
        self.whole_checker = Checker(problem)
        self.checker = self.whole_checker.tree_checker(tree, problem.sign * bound)
        items = self.checker.items
        every = np.arange(len(items.need))
        self.numbering = numbering or Numbering(every + 1, np.isin(every, items.spare))
        self.places = script.define("items", numbers(self.numbering.numbers.tolist()))
        ends = sorted({*items.starts, len(every)})
        self.rows = [every[start : ends[ends.index(start) + 1]] for start in items.starts]
        """The items that each row of a column can hold."""

    def define(self) -> str:
        """Returns the root's name. A node is defined after its sides, so in reverse order."""
        waiting = [(self.checker.root(self.tree, self.bound), _Held())]
        visits: list[tuple[list[str], list[bool]]] = []
        for node in self.tree.nodes:
            steps, sides = self._visit(node, *waiting.pop())
            waiting += reversed(sides)
            visits.append((steps, [case.is_open for case, _ in sides]))
        names: list[str] = []
        for steps, are_open in reversed(visits):
            below = [names.pop() for _ in are_open]
            below = [
                name if is_open else LEAF for name, is_open in zip(below, are_open, strict=True)
            ]
            names.append(self._joined(steps, below or [LEAF]))
        return self._joined(self._shortlisting(), names)

    def _joined(self, steps: list[str], below: list[str]) -> str:
        return self.script.define("node", nested(steps, *below)) if steps else below[-1]

    def _shortlisting(self) -> list[str]:
        """The steps by which the Python checker has left most columns off its list."""
        tree = self.tree
        steps: list[str] = []
        if shortlist := tree.shortlist:
            rows = shortlist.potentials
            if tree.columns == "tuples":
                rows = np.broadcast_to(rows, (self.problem.d, self.problem.n))
            elif len(rows) > 1:
                raise Untranslatable
            u = np.concatenate([*rows, *([] if shortlist.of_tags is None else [shortlist.of_tags])])
            graph = self.whole_checker.graph(tree.columns == "pinned", shortlist.in_order)
            self._narrow(steps, _Held(), Node(u), shortlist.scale, graph.spacing())
        elif (root := tree.nodes[0].potentials) is not None:
            if tree.columns == "entries" or (tree.columns, self.problem.d) == ("tuples", 2):
                factor, u = rescaled(root, tree.scale)
                self._narrow(steps, _Held(), Node(u), factor, Spacing())
        return steps

    def _visit(
        self, node: Node, case: Case, held: _Held
    ) -> tuple[list[str], list[tuple[Case, _Held]]]:
        steps: list[str] = []
        case, held = self._narrowed(steps, node, case, held, case.weights.spacing)
        if node.branch is None:
            spacing = spacing_of(self.checker.gains.take(case.live), TOO_LARGE)
            self._narrowed(steps, node, case, held, spacing)
            return steps, []
        sides = self.checker.sides(case, node.branch)
        branching, held = self._branching(node.branch, case, sides[0], held)
        return steps + branching, [(side, held) for side in sides]

    def _narrowed(
        self, steps: list[str], node: Node, case: Case, held: _Held, spacing: Spacing
    ) -> tuple[Case, _Held]:
        if node.potentials is None or not case.is_open:
            return case, held
        scale, stated = case.weights.scale, spacing
        if spacing.step > WRITABLE:  # all gains are equal, so the rival's total is known
            lead = Fraction(case.left * spacing.example - case.to_beat)
            stated = Spacing(spacing.example, abs(lead) + 1)
            if lead > 0:  # only the items can rule it out
                scale = 0
            else:  # it is too little, whatever the potentials
                scale, node = 1, Node(0 * node.potentials, None, (0,) * len(node.multipliers))
        elif scale * spacing.step < 1:
            least = spacing.least_weight(case.to_beat, case.left, scale)
            if least == Spacing().least_weight(case.to_beat, case.left, scale):
                stated = Spacing()  # rounded weights do as well, and have fewer digits
        held = self._narrow(steps, held, node, scale, stated)
        return self.checker.narrowed(case, node, spacing), held

    def _narrow(
        self, steps: list[str], held: _Held, node: Node, scale: Exact, spacing: Spacing
    ) -> _Held:
        """Where gains have a step, a column weighs its number of steps, and nothing is rounded."""
        assert node.potentials is not None
        weighing: tuple[Exact, Exact] = (scale, 0)
        ratio = Fraction(1)
        if step := Fraction(spacing.step):
            weighing, ratio = (1 / step, -spacing.example / step), scale * step
        if weighing != held.weighing:
            steps.append(f"Weigh {rational(weighing[0])} {rational(weighing[1])}")
        u = node.potentials.astype(object) * ratio.denominator
        for side in self.rows:
            # A constant on a side that is used in full changes nothing.
            if self.numbering.spare[side].any() and u[side].min() < 0:
                u[side] -= u[side].min()
        newest_first = [0 if k is None else node.multipliers[k] for k in reversed(held.facts)]
        multipliers = numbers(k * ratio.denominator for k in newest_first)
        steps.append(f"Narrow {whole(ratio.numerator)} {self._function(u)} {multipliers}")
        return replace(held, weighing=weighing)

    def _branching(
        self, branch: Branch, case: Case, yes: Case, held: _Held
    ) -> tuple[list[str], _Held]:
        conditions = range(len(case.conditions), len(yes.conditions))
        after = replace(held, facts=(*held.facts, *conditions))
        match branch:
            case Pair(i, a, j, b):
                step = f"Pair {self._item(i, a)} {self._item(j, b)}"
                return [step], replace(held, facts=(*held.facts, None))
            case Column(entries) if yes.left < case.left:
                return [f"Column {self._column(entries)}"], held
            case Column():  # it is not live, and only the no side remains
                return ["(fun _ absent : tree => absent)"], held
            case Count(Box(lows, highs), most):
                kind = f"in_box {self._column(lows)} {self._column(highs)}"
                return [f"Count ({kind}) {whole(most)}"], after
            case Count(int(weight), most):
                kind = f"of_weight {rational(case.weights.scale)} {whole(weight)}"
                return [f"Count ({kind}) {whole(most)}"], after
            case Congruences(each):
                return [self._congruence(congruence) for congruence in each], after
        assert isinstance(branch, Refine)
        return [], replace(held, facts=(None,) * len(held.facts))

    def _congruence(self, congruence: Congruence) -> str:
        if congruence.numbers[self.numbering.spare].any():
            raise Untranslatable
        pi = "None"
        if congruence.pi is not None:
            pi = f"(Some (from_zero {numbers(congruence.pi.tolist())}))"
        return f"Congruence {congruence.modulus} {self._function(congruence.numbers)} {pi}"

    def _function(self, of_items: Array) -> str:
        return f"(placed {self.places} {numbers(of_items.tolist())})"

    def _item(self, i: int, entry: int) -> int:
        if not 0 <= entry < len(self.rows[i]):
            raise Untranslatable
        return int(self.numbering.numbers[self.rows[i][entry]])

    def _column(self, entries: tuple[int, ...]) -> str:
        items = [self._item(i, entry) for i, entry in enumerate(entries)]
        if self.tree.columns == "pinned":  # a tag has a greater number than any value
            items = [*items[1:], items[0]]
        return listed(map(str, items))
