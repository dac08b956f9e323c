"""Witnesses from local search: boxes for the upper end, and diagonals and words for the lower."""

from collections.abc import Iterator
from math import lcm

import numpy as np

from shufflesearch.certificates.proofs import Boxes
from shufflesearch.exact.arrays import Array
from shufflesearch.model.sizes import MAX_BLOCKS, MAX_N
from shufflesearch.solvers.limits import measures
from shufflesearch.solvers.limits.brackets import Brackets
from shufflesearch.solvers.margins.diagonals import Diagonals, Words
from shufflesearch.solvers.margins.hats import Margin
from shufflesearch.solvers.margins.levels import MOST_ROWS, Levels
from shufflesearch.solvers.margins.mixtures import Mixtures

_LP_SHARE = 0.1  # of a bracket's width, lost by stopping the search for columns early
_FIRST_WORK = 160  # rows of an LP, or entries of a word's windows for each of its points
_ROTATED_POINTS = 2**19  # evaluated on one grid, for the steps nearest the best of the last


def _first_grid(d: int, work_a_cell: int = 1) -> int:
    """Kinks tend to lie at multiples of 1/d, and of halves and thirds. A first step is quick."""
    n = lcm(d, 6 if d < 7 else 2)
    return n if n * work_a_cell <= _FIRST_WORK else 2


def by_boxes(best: Brackets) -> None:
    cube, pieces = best.cube, best.only or _first_grid(best.cube.d)
    if pieces * (1 if cube.symmetric else cube.d) > MOST_ROWS:
        return
    levels = Levels(cube, [Margin()] * cube.d, pieces, best.meter, 0, is_fixed=bool(best.only))

    def submit(proof: Boxes) -> None:
        best.offer("boxes", levels.pieces, proof)

    while not levels.is_spent:
        lower, upper = best.bracket("C")
        levels.solve(lower, upper, lower + float(best.tolerance))
        levels.prove(best.bracket("C")[1], submit)


def by_diagonals(best: Brackets) -> None:
    cube = best.cube
    alike = cube.symmetric and cube.d > 2
    family = Diagonals(cube, best.only or _first_grid(cube.d, 1 if alike else cube.d), alike)
    for n, diagonals, amounts in _mixtures(best, "C", family):
        best.offer_measure(n, diagonals, amounts / cube.d)


def by_words(best: Brackets) -> None:
    family = Words(best.cube, best.only or _first_grid(best.cube.d, best.cube.d))
    for n, columns, amounts in _mixtures(best, "B", family):
        weights = measures.whole_weights(amounts / columns[0]).tolist()
        words = (points[:length] for length, *points in columns.T.tolist())
        best.offer("sequence", n, measures.uniform_cycles(n, zip(weights, words, strict=True)))


def _mixtures(
    best: Brackets, limit: str, family: Diagonals | Words
) -> Iterator[tuple[int, Array, Array]]:
    if len(family.need) > MOST_ROWS:
        return
    mixtures = Mixtures(family, best.meter)
    while True:
        if found := mixtures.best(_LP_SHARE * float(best.width(limit))):
            yield mixtures.family.n, *found
        if best.only or 2 * mixtures.pool.rows > MOST_ROWS:
            return
        mixtures.double()


def by_rotations(best: Brackets) -> None:
    """The words 0, a, 2a, ... mod N, which are too long for local search to come upon."""
    d, n, ratio = best.cube.d, best.only or 4, 0.0
    while n <= min(MAX_N, MAX_BLOCKS // d):
        steps = np.flatnonzero(np.gcd(np.arange(n), n) == 1)
        steps = steps[np.abs(steps - ratio * n).argsort()[: max(2, _ROTATED_POINTS // (n * d**2))]]
        windows = (np.arange(n) + np.arange(d)[:, None, None] * steps[:, None]) % n
        best.meter.tick(best.cube.expression.effort(d, 1, 2 * windows[0].size))
        gains = Diagonals(best.cube, n, alike=True).gains(windows.reshape(d, -1))
        means = np.nan_to_num(gains, nan=-np.inf).reshape(-1, n).mean(axis=1)
        step = steps[means.argmax()]
        if means.max() > best.bracket("B")[0]:
            word = (np.arange(n) * step % n).tolist()
            best.offer("sequence", n, measures.uniform_cycles(n, [(1, word)]))
        if best.only:
            return
        n, ratio = 4 * n, step / n
