"""The columns that a rival can use, found as long paths, without listing the others.

Lemma 6. Let f(x) = Σ_i p_i, where p_i reads only x_1..x_i. Call the *state* after x_i the values of
the largest parts of p_{i+1}..p_d that read no later entry. Starts with the same state have the
same payments for every continuation, so they may be merged. The columns are then the paths of a
layered graph, and with w_i = ⌈s·p_i⌉ on the arcs, Σ_i w_i ≥ s·f along each.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

import numpy as np

from shufflesearch.certificates import spot_checks
from shufflesearch.certificates.checker.weights import Spacing
from shufflesearch.certificates.proofs import Rejected, Shortlist
from shufflesearch.errors import LimitError
from shufflesearch.exact.arrays import Array, Rationals, holding, magnitude, plus
from shufflesearch.exact.numbers import Exact
from shufflesearch.exact.ticks import Tick
from shufflesearch.expressions.evaluation import Value
from shufflesearch.expressions.parts import Part
from shufflesearch.model.forms.folding import folding
from shufflesearch.model.problems.problem import Problem
from shufflesearch.model.sizes import max_arcs

_PATHS_AN_ARC = 4  # so many begun paths take as much memory as an arc


@dataclass(frozen=True)
class _Arcs:
    """One layer, sorted by tail: in the state `tail`, `entry` pays and leads to `head`."""

    tail: Array
    entry: Array
    head: Array
    paid: Rationals


@dataclass(frozen=True)
class _States:
    """For each state after some entries: what later payments read, and what may come next."""

    values: dict[Part, Value]
    lowest: Array  # that the next entry may be
    first: Array  # x_1, as far as the constraints care


def _carried(parts: list[Part], level: int, seen: set[Part]) -> Iterator[Part]:
    """The largest parts within these that read an entry, but none after this level."""
    for part in parts:
        if part.level and part not in seen:
            seen.add(part)
            yield from [part] if part.level <= level else _carried(list(part.parts), level, seen)


def _lacking(held: list[int], n: int) -> Array:
    """Which of these values a column still lacks, as bits: [those before an entry, the entry]."""
    table = np.repeat(np.arange(2 ** len(held), dtype=np.int32)[:, None], n, axis=1)
    for before in range(len(table)):
        for bit, value in enumerate(held):
            if before >> bit & 1:
                table[before, value] = before - (1 << bit)
    return table


def _merge(keys: list[Array], count: int) -> tuple[Array, Array]:
    """One arc for each different state, and each arc's state."""
    state = np.zeros(count, np.int64)
    for key in keys:
        code = np.unique(key, return_inverse=True)[1]
        state = np.unique(state * count + code, return_inverse=True)[1]
    example = np.zeros(state.max(initial=-1) + 1, np.int64)
    example[state] = np.arange(count)
    return example, state


class PathChecker:
    """The graph of a problem's columns; `in_order`, of those whose indices do not fall."""

    def __init__(self, problem: Problem, in_order: bool, tick: Tick) -> None:
        if (fold := folding(problem, in_order, tick)) is None:
            raise Rejected("only an expression has a graph of columns")
        spot_checks.check_folding(problem, fold, in_order, tick)
        self.problem, self.fold, self.in_order, self.tick = problem, fold, in_order, tick
        self.layers: list[_Arcs] = []
        states = _States({}, lowest=np.zeros(1, np.int64), first=np.zeros(1, np.int64))
        for i in range(problem.d):
            arcs, states = self._layer(i, states)
            tick(len(arcs.tail) * len(arcs.tail).bit_length())
            self.layers.append(arcs)
            if not len(arcs.tail):
                break

    def _layer(self, i: int, before: _States) -> tuple[_Arcs, _States]:
        """The arcs that read x_(i+1), and the states that they lead to."""
        problem, fold = self.problem, self.fold
        tail, entry, first = self._ways_on(i, before)
        known = {part: value.take(tail) for part, value in before.values.items()}
        known[fold.x[i]] = Value(fold.entries(i, entry))
        paid = fold.value(fold.paid[i], known)
        defined = np.flatnonzero(~np.broadcast_to(paid.undefined, tail.shape))
        carried = _carried(fold.paid[i + 1 :], i + 1, set())
        values = {part: fold.value(part, known) for part in carried}
        keys = [key for value in values.values() for key in value.distinctions()]
        if self.in_order and i + 1 < problem.d:
            keys.append(entry)
        if i < max(problem.constrained_rows, default=0):
            keys.append(first)
        example, head = _merge([key[defined] for key in keys], len(defined))
        example = defined[example]
        lowest = entry[example] if self.in_order else np.zeros(len(example), np.int64)
        values = {part: value.take(example) for part, value in values.items()}
        payments = paid.bounded(problem.sign).spread(len(tail)).take(defined)
        tail, entry = tail[defined].astype(np.int32), entry[defined].astype(np.int16)
        arcs = _Arcs(tail, entry, head.astype(np.int32), payments)
        return arcs, _States(values, lowest, first[example])

    def _ways_on(self, i: int, states: _States) -> tuple[Array, Array, Array]:
        """Each state with each x_(i+1) that may follow it, and with its first entry."""
        problem, n = self.problem, self.problem.n
        if sum(len(arcs.tail) for arcs in self.layers) + (n - states.lowest).sum() > max_arcs():
            raise LimitError(f"the graph of columns is past the limit of {max_arcs():,} arcs")
        tail, entry = np.nonzero(np.arange(n) >= states.lowest[:, None])
        if i == 0:
            # Constraints tell the first entries apart only where they name them.
            named = np.isin(entry + 1, [cell[1] for cell in problem.fix + problem.forbid])
            return tail, entry, np.where(named, entry, named.argmin())
        first = states.first[tail]
        if i in problem.constrained_rows:
            admitted = problem.allowed(i)[first, entry]
            return tail[admitted], entry[admitted], first[admitted]
        return tail, entry, first

    def _lengths(self, scale: Exact, potentials: Array) -> tuple[list[Array], int]:
        """Each arc's weight less its potential; and a length below that of any path."""
        if scale <= 0:
            raise Rejected("the scale must be positive")
        d, sign = self.problem.d, self.problem.sign
        weights = [arcs.paid.ceilings(sign * scale, self.tick) for arcs in self.layers]
        size = sum(map(magnitude, weights)) + d * magnitude(potentials)
        rows = np.broadcast_to(holding(8 * size, potentials), (d, self.problem.n))
        layers = zip(self.layers, weights, rows, strict=False)
        return [holding(8 * size, w) - row[arcs.entry] for arcs, w, row in layers], -3 * size

    def _longest(self, lengths: list[Array], nowhere: int, lacking: Array) -> list[Array]:
        """Before each layer: the longest way to the end, by what is lacking and by state."""
        end = np.full((len(lacking), 1), nowhere, lengths[0].dtype)
        end[0] = 0
        longest = [end]
        for k in reversed(range(len(self.layers))):
            arcs, states = self.layers[k], self.layers[k - 1].head.max() + 1 if k else 1
            best = np.full((len(lacking), states), nowhere, end.dtype)
            for row, after in zip(best, lacking, strict=True):
                self.tick(len(arcs.tail))
                onward = longest[0][after[arcs.entry], arcs.head]
                np.maximum.at(row, arcs.tail, lengths[k] + onward)
            longest.insert(0, best)
        return longest

    def greatest_excess(self, scale: Exact, potentials: Array) -> int:
        lengths, nowhere = self._lengths(scale, potentials)
        return int(self._longest(lengths, nowhere, _lacking([], self.problem.n))[0][0, 0])

    def usable_columns(
        self, proof: Shortlist, goal: Exact, multisets: bool, pins: list[list[int]] | None = None
    ) -> Array:
        """Columns that include all those of any shuffle with sign · value > goal, by Lemma 1.

        With `pins`, which say what each tag's columns hold, they have a row of tags.
        """
        d, n, held = self.problem.d, self.problem.n, [*(pins or []), []]
        if not len(self.layers[-1].tail):
            return np.empty((d if pins is None else d + 1, 0), np.int16)
        states = sum(int(arcs.head.max()) + 1 for arcs in self.layers)
        if (states + n) * sum(2 ** len(each) for each in held) > _PATHS_AN_ARC * max_arcs():
            raise LimitError(f"the pins make more than {_PATHS_AN_ARC * max_arcs():,} states")
        tags = [0] if proof.of_tags is None else proof.of_tags.tolist()
        lengths, nowhere = self._lengths(proof.scale, proof.potentials)
        lacking = [_lacking(each, n) for each in held]
        longest = [self._longest(lengths, nowhere, each) for each in lacking]
        greatest = max(int(each[0][-1, 0]) - tag for each, tag in zip(longest, tags, strict=True))
        paid = sum(proof.potentials.ravel().tolist()) * (d // len(proof.potentials))
        paid += sum(tags[:-1]) + (n - len(tags) + 1) * tags[-1]
        least = self.spacing().least_weight(goal, n, proof.scale) - paid - (n - 1) * greatest
        found = []
        for tag, potential in enumerate(tags):
            # Half of nowhere is below every path, and above every way that does not reach the end.
            at_least = max(least + potential, nowhere // 2)
            columns = self._paths(lengths, lacking[tag], longest[tag], at_least, multisets)
            found.append(columns if pins is None else np.insert(columns, 0, tag, axis=0))
        return np.hstack(found)

    def _paths(
        self, lengths: list[Array], lacking: Array, longest: list[Array], least: int, rising: bool
    ) -> Array:
        """The paths of at least this length that end with nothing lacking."""
        columns, state = np.empty((0, 1), np.int16), np.zeros(1, np.int64)
        length, lacks = np.zeros(1, lengths[0].dtype), np.array([len(lacking) - 1])
        for arcs, gains, after in zip(self.layers, lengths, longest[1:], strict=True):
            self.tick(columns.size + len(arcs.tail))
            begin, end = arcs.tail.searchsorted(state), arcs.tail.searchsorted(state, "right")
            if (end - begin).sum() > (most := _PATHS_AN_ARC * max_arcs()):
                raise LimitError(f"the potentials leave more than the limit of {most:,} paths")
            start = np.repeat(np.arange(len(state)), end - begin)
            arc = np.arange(len(start)) + (end - (end - begin).cumsum())[start]
            length, lacks = length[start] + gains[arc], lacking[lacks[start], arcs.entry[arc]]
            kept = length + after[lacks, arcs.head[arc]] >= least
            if rising and len(columns):
                kept &= arcs.entry[arc] >= columns[-1][start]
            columns = np.vstack([columns[:, start[kept]], arcs.entry[arc[kept]]])
            state, length, lacks = arcs.head[arc[kept]], length[kept], lacks[kept]
        return columns

    def spacing(self) -> Spacing:
        """One path's sign · value, and a step that divides all differences of paths; or 0.

        Each state is given the value of one path to it. Any other path differs from that by a sum
        of the arcs' misfits.
        """
        common = Rationals.joined([arcs.paid for arcs in self.layers]).over_one_denominator()
        if common is None:
            return Spacing()
        tops = np.split(common.top, np.cumsum([len(arcs.tail) for arcs in self.layers[:-1]]))
        reached, divisor = np.zeros(1, np.int64), 0
        for arcs, top in zip(self.layers, tops, strict=True):
            arriving = plus(reached[arcs.tail], top)
            reached = np.zeros(arcs.head.max() + 1, arriving.dtype)
            reached[arcs.head] = arriving
            divisor = gcd(divisor, int(np.gcd.reduce(plus(arriving, -reached[arcs.head]))))
        bottom = int(common.bottom[0])
        example = Fraction(self.problem.sign * int(reached[0]), bottom)
        return Spacing(example, Fraction(divisor or 1, bottom))
