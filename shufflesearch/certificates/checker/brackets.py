"""The limits B and C of any expression, for g = sign · f. None stands for no bound.

Below them lie the means of g under explicit measures. Above them lie potentials, with their
greatest excess on a grid (Lemma 9) or on boxes (Lemma 13).
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from shufflesearch.certificates.checker.boxes import mean_bound
from shufflesearch.certificates.checker.limits import check_visits, trapezoid
from shufflesearch.certificates.checker.margins import UniformMargin
from shufflesearch.certificates.checker.paths import PathChecker
from shufflesearch.certificates.proofs import Cycles, GridPotentials, Measure, Rejected
from shufflesearch.exact.arrays import Array, Rationals, holding, integers, magnitude
from shufflesearch.exact.ticks import Tick
from shufflesearch.model.forms.cube import Cube, cells_of
from shufflesearch.model.sizes import check_columns, max_columns

_BELOW = {"B": ("sequence",), "C": ("sequence", "measure")}  # a sequence's limit is an integral too
_ABOVE = {"B": ("grid", "boxes", "stationary"), "C": ("grid", "boxes")}


def proved_brackets(
    cube: Cube, bounds: Mapping[str, Fraction | None]
) -> dict[str, tuple[Fraction, Fraction]] | None:
    """The brackets of f, from the bounds on g that the parts of a proof give."""
    found, (least, greatest) = {}, cube.extremes
    for name in "BC":
        lows = [least, *(bounds.get(part) for part in _BELOW[name])]
        highs = [greatest, *(bounds.get(part) for part in _ABOVE[name])]
        low = max((x for x in lows if x is not None), default=None)
        high = min((x for x in highs if x is not None), default=None)
        if low is None or high is None:
            return None
        found[name] = (low, high) if cube.sign > 0 else (-high, -low)
    return found


def judge(cube: Cube, part: str, witness: Any, tick: Tick) -> Fraction | None:
    """The bound that one part of a proof gives."""
    if part == "sequence":
        return cycles_mean(cube, witness, tick)
    if part == "measure":
        return measure_mean(cube, witness, tick)
    if part == "boxes":
        return mean_bound(cube, witness, [UniformMargin()] * cube.d, tick)
    return potentials_bound(cube, witness, tick)


def cycles_mean(cube: Cube, proof: Cycles, tick: Tick) -> Fraction | None:
    rising = tuple((w, tuple(cells_of(np.array(points)).tolist())) for w, points in proof.cycles)
    check_visits(Cycles(proof.resolution, rising))
    return _mean(cube, proof.resolution, *proof.windows(cube.d), tick)


def measure_mean(cube: Cube, proof: Measure, tick: Tick) -> Fraction | None:
    weights, n = np.array(proof.weights, object), proof.resolution
    if not len(weights) or weights.min() <= 0 or cells_of(proof.cells).max() >= n:
        raise Rejected("a measure needs cells on its grid, with positive weights")
    for entries in cells_of(proof.cells):
        margin = np.zeros(n, object)
        np.add.at(margin, entries, weights)
        if (margin != margin[0]).any():
            raise Rejected("a margin of the measure is not uniform")
    return _mean(cube, n, proof.cells, list(proof.weights), tick)


def _mean(cube: Cube, n: int, cells: Array, weights: list[int], tick: Tick) -> Fraction | None:
    total, width = Fraction(0), cube.diagonals_at_once
    for start in range(0, len(weights), width):
        if (means := cube.diagonal_means(cells[:, start : start + width], n, tick)) is None:
            return None
        total += sum(w * mean for w, mean in zip(weights[start:], means, strict=False))
    return Fraction(total, sum(weights))


def potentials_bound(cube: Cube, proof: GridPotentials, tick: Tick) -> Fraction | None:
    """A bound on C; with states, on B."""
    d, n = cube.d, proof.rows.shape[1] - 1
    if proof.scale <= 0:
        raise Rejected("the scale must be positive")
    if proof.states is not None and (len(proof.rows) != 1 or proof.in_order is not None):
        raise Rejected("states go with one row of potentials, and with no graph")
    rows = proof.rows.tolist() * (d // len(proof.rows) if proof.states is None else 1)
    paid = sum(map(trapezoid, rows))
    if proof.in_order is not None:
        return _on_graph(cube, proof, paid, tick)
    check_columns(d, n + 1, multisets=False, most=2 * max_columns())
    if (table := cube.ceilings(n, Fraction(proof.scale), tick)) is None:
        return None
    states = np.zeros(1, np.int64) if proof.states is None else proof.states
    size = magnitude(table) + d * magnitude(proof.rows) + 2 * magnitude(states)
    excess = holding(size, table)
    for i, row in enumerate(reversed(rows)):
        excess -= holding(size, integers(row)).reshape(-1, *[1] * i)
    if proof.states is not None:
        words = holding(size, states).reshape((n + 1,) * (d - 1))
        excess += words[None] - words[..., None]
    return Fraction(paid + int(excess.max()), proof.scale)


def _on_graph(
    cube: Cube, proof: GridPotentials, paid: Fraction | int, tick: Tick
) -> Fraction | None:
    """The longest path knows only the values of g, so the greatest error of any cell is added."""
    n = proof.rows.shape[1] - 1
    if proof.in_order and not (cube.symmetric and len(proof.rows) == 1):
        raise Rejected("paths in order need a symmetric function, and one row of potentials")
    # A finite error also shows that g is defined everywhere, so that no path is left out.
    if (error := cube.greatest_error(n, tick)) is None:
        return None
    problem = cube.on_points(Rationals(np.arange(n + 1), integers([n])))
    graph = PathChecker(problem, bool(proof.in_order), tick)
    return Fraction(paid + graph.greatest_excess(proof.scale, proof.rows), proof.scale) + error
