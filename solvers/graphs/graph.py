"""The columns of an expression as the paths of a layered graph.

A node is what the rest of the expression still needs to know of the entries read so far. An arc
reads one more entry, and pays those summands that are then known.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd

import numpy as np

from shufflesearch.exact.arrays import Array, Rationals, holding, magnitude
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.evaluation import Value
from shufflesearch.expressions.parts import Part
from shufflesearch.model.forms.folding import Folding, folding
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import count_columns
from shufflesearch.solvers.columns.costs import FINEST_UNIT, MAX_TOTAL, power_of_two_below

_QUICK_ARCS = 1_000_000  # built in a fraction of a second, so worth a try in either form


@dataclass(frozen=True)
class Layer:
    """Arcs from the nodes 0..tails−1, sorted by `tail`."""

    tails: int
    tail: Array
    entry: Array
    head: Array
    cost: Array

    def only(self, kept: Array) -> Layer:
        return Layer(
            self.tails, self.tail[kept], self.entry[kept], self.head[kept], self.cost[kept]
        )


@dataclass(frozen=True)
class Graph:
    """A path's cost is `top` − Σ ⌈scale · sign · payment⌉ over its arcs.

    The paths' sign · values are `example` plus whole steps, unless `step` is 0.
    """

    layers: list[Layer]
    n: int
    multisets: bool
    in_order: bool
    scale: Fraction
    top: int
    step: Fraction
    example: Exact
    tagged: bool = False  # whether a first layer reads a tag, at no cost

    @property
    def arcs(self) -> int:
        return sum(len(layer.tail) for layer in self.layers)

    @property
    def width(self) -> int:
        """More than any entry, and any tag."""
        return self.n + 1

    def by_layer(self, of_items: Array) -> list[Array]:
        """For each layer, the numbers of the items that its entries are."""
        if self.tagged:
            return [of_items[self.n :]] + [of_items] * (len(self.layers) - 1)
        return list(np.broadcast_to(of_items.reshape(-1, self.n), (len(self.layers), self.n)))

    def in_form(self, columns: Array) -> Array:
        """Multisets are sorted below their tags."""
        if self.tagged:
            return np.vstack([columns[:1], np.sort(columns[1:], axis=0)])
        return np.sort(columns, axis=0) if self.multisets else columns

    def heads(self, i: int) -> int:
        return self.layers[i + 1].tails if i + 1 < len(self.layers) else 1

    def costs_of(self, columns: Array) -> tuple[Array, Array]:
        """Columns that are paths of the graph, in the form that it reads them, and their costs."""
        columns = self.in_form(columns).astype(np.int16)
        nodes, costs = np.zeros((2, columns.shape[1]), np.int64)
        for layer, entries in zip(self.layers, columns, strict=True):
            keys = layer.tail * np.int64(self.width) + layer.entry
            arcs = keys.searchsorted(nodes * self.width + entries)
            nodes, costs = layer.head[arcs].astype(np.int64), costs + layer.cost[arcs]
        return columns, costs

    def only(self, kept: list[Array]) -> Graph:
        """The graph with these arcs of each layer, and with the nodes that they touch."""
        layers = [layer.only(mask) for layer, mask in zip(self.layers, kept, strict=True)]
        for i in range(1, len(layers)):
            before, after = layers[i - 1], layers[i]
            touched = np.zeros(after.tails, bool)
            touched[before.head] = touched[after.tail] = True
            number = touched.cumsum(dtype=np.int32) - 1
            layers[i - 1] = replace(before, head=number[before.head])
            layers[i] = replace(after, tail=number[after.tail], tails=max(1, int(touched.sum())))
        return replace(self, layers=layers)


def smallest_graph(problem: Problem, multisets: bool, most: int, tick: Tick) -> Graph | None:
    """The graph with the fewest arcs, if one has at most so many.

    Symmetric columns may be read in rising order. That makes min(pairs) a fold, but it adds the
    last entry to each node, which a plain sum does not need.
    """
    best = build(problem, multisets, False, min(most, _QUICK_ARCS) if multisets else most, tick)
    if multisets:
        best = build(problem, multisets, True, best.arcs if best else most, tick) or best
    if multisets and not best and most > _QUICK_ARCS:
        best = build(problem, multisets, False, most, tick)
    return best


def build(problem: Problem, multisets: bool, in_order: bool, most: int, tick: Tick) -> Graph | None:
    """None if the objective is no expression, or as soon as the next layer would be too large."""
    if (fold := folding(problem, in_order, tick)) is None:
        return None
    n, last_constrained = problem.n, max(problem.constrained_rows, default=0)
    needed = [_still_needed(fold, i) for i in range(problem.d)]
    # Each entry that the nodes keep multiplies their number. That rules out most graphs at once.
    kept = max(sum(part.kind == "x" for part in parts) for parts in needed)
    if count_columns(kept + 1, n, in_order) > most:
        return None
    layers, paid = [], []
    nodes: dict[Part, Value] = {}
    last = position = np.zeros(1, np.int64)
    for i in range(problem.d):
        ways = n - last if in_order else np.full(len(last), n)
        if (most := most - int(ways.sum())) < 0:
            return None
        tail = np.repeat(np.arange(len(ways), dtype=np.int32), ways)
        entry = np.arange(len(tail)) - np.repeat(ways.cumsum() - n, ways)
        position = position[tail] if i else _alike_positions(problem)
        known = {part: value.take(tail) for part, value in nodes.items()}
        known[fold.x[i]] = Value(fold.entries(i, entry))
        payment = fold.value(fold.paid[i], known)
        tick(len(known) * len(tail))
        allowed = ~np.broadcast_to(payment.undefined, tail.shape)
        if i and i in problem.constrained_rows:
            allowed = allowed & problem.allowed(i)[position, entry]
        arcs = np.flatnonzero(allowed)
        nodes = {part: fold.value(part, known) for part in needed[i]}
        keys = [key for value in nodes.values() for key in value.distinctions()]
        if i < last_constrained:
            keys.append(position)
        if in_order and i < problem.d - 1:
            keys.append(entry)
        head, examples = _number_nodes([key[arcs] for key in keys], len(arcs), tick)
        examples = arcs[examples]
        nodes = {part: value.take(examples) for part, value in nodes.items()}
        last, position = entry[examples], position[examples]
        layers.append(Layer(len(ways), tail[arcs], entry[arcs].astype(np.int16), head, head))
        paid.append(payment.bounded(problem.sign).spread(len(tail)).take(arcs))
    return _with_costs(problem, layers, paid, multisets, in_order, tick)


def _alike_positions(problem: Problem) -> Array:
    """For each first entry, the first that the constraints treat in the same way."""
    mentioned = {position - 1 for _, position, _ in problem.fix + problem.forbid}
    other = min(set(range(problem.n)) - mentioned, default=0)
    return np.array([k if k in mentioned else other for k in range(problem.n)])


def _still_needed(fold: Folding, i: int) -> list[Part]:
    waiting, seen, needed = fold.paid[i + 1 :], set(), []
    while waiting:
        if (part := waiting.pop()) not in seen:
            seen.add(part)
            if part.level > i + 1:
                waiting += part.parts
            elif part.level:
                needed.append(part)
    return needed


def _number_nodes(keys: list[Array], count: int, tick: Tick) -> tuple[Array, Array]:
    """The node of each arc, where equal keys make one node; and an arc into each node."""
    code, size = np.zeros(count, np.int64), 1
    for key in keys:
        tick(count * count.bit_length() / 2)
        different, digit = np.unique(key, return_inverse=True)
        if size * len(different) >= 2**62:
            size, code = count, np.unique(code, return_inverse=True)[1]
        code, size = code * len(different) + digit, size * len(different)
    if not keys:
        return code.astype(np.int32), code[:1]
    _, examples, head = np.unique(code, return_index=True, return_inverse=True)
    return head.astype(np.int32), examples


def _with_costs(
    problem: Problem,
    layers: list[Layer],
    paid: list[Rationals],
    multisets: bool,
    in_order: bool,
    tick: Tick,
) -> Graph:
    common = Rationals.joined(paid).over_one_denominator()
    step, example = _step(layers, common) if common else (Fraction(0), 0)
    tick(sum(map(len, paid)) * len(paid))
    estimates = [values.floats() for values in paid]
    spread = Fraction(sum(np.ptp(each) + np.abs(each).max() * 2.0**-50 for each in estimates)) or 1
    # Duals can be as large as whole columns' costs, and a path adds up d of them.
    scale = power_of_two_below(Fraction(MAX_TOTAL // problem.n) / spread)
    if common and scale >= (bottom := int(common.bottom[0])):
        scale = Fraction(bottom * min(FINEST_UNIT, scale // bottom))
    top = 0
    for i, values in enumerate(paid):
        weights = values.ceilings(problem.sign * scale, tick)
        top += int(weights.max())
        layers[i] = replace(layers[i], cost=(weights.max() - weights).astype(np.int64))
    return Graph(layers, problem.n, multisets, in_order, scale, top, step, problem.sign * example)


def _step(layers: list[Layer], common: Rationals) -> tuple[Fraction, Exact]:
    """The paths' greatest common difference, and one path's value."""
    tops = holding(2 * len(layers) * magnitude(common.top), common.top)
    at_node, divisor = np.zeros(1, tops.dtype), 0
    for layer in layers:
        totals, tops = at_node[layer.tail] + tops[: len(layer.tail)], tops[len(layer.tail) :]
        at_node = np.zeros(layer.head.max() + 1, tops.dtype)
        at_node[layer.head] = totals
        divisor = gcd(divisor, int(np.gcd.reduce(totals - at_node[layer.head])))
    return Fraction(divisor or 1, int(common.bottom[0])), Fraction(
        int(at_node[0]), int(common.bottom[0])
    )
