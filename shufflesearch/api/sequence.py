"""Uniformly distributed sequences, produced a piece at a time."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count
from numbers import Real

import numpy as np

from shufflesearch.api.documentation import documented
from shufflesearch.certificates.proofs import Cycles
from shufflesearch.errors import InputError, quoted, suggestion
from shufflesearch.exact.arrays import Array
from shufflesearch.model.sizes import MAX_D, whole

KINDS = {
    "van-der-corput": ("base",),
    "kronecker": ("alpha",),
    "rotation": ("base",),
    "descending": ("base", "levels"),
    "optimal": ("objective", "minimize", "tolerance", "time_limit"),
}
"""Each kind with the options that it takes."""

MAX_LENGTH = 10**9
MAX_ARRAY = 10**8
_PIECE = 2**16
_MOST_JOINED = 100_000  # terms of one round, up to which cycles are joined into circuits

Formula = Callable[[Array], Array]
"""The terms with these indices, counted from 0."""


@documented
def sequence(
    kind: str,
    length: int,
    *,
    d: int | None = None,
    base: int | None = None,
    alpha: float | None = None,
    levels: int | None = None,
    objective: str | None = None,
    minimize: bool = False,
    tolerance: float | None = None,
    time_limit: float | None = None,
) -> Array:
    """The first terms of a uniformly distributed sequence.

    Parameters:
        kind: "van-der-corput", "kronecker", "rotation", "descending" or "optimal".
        length: how many terms.
        d: the length of a window, for the last three kinds.
        base: of van der Corput's sequence, on which rotation and descending build; by default 2.
        alpha: the step of kronecker; by default the golden ratio.
        levels: of descending; by default 100.
        objective, minimize, tolerance, time_limit: of optimal, as for `limit`. Its average tends
            to B, or at least to the end of that bracket which a sequence attains.

    Returns an array of floats.

    Raises:
        <errors>

    >>> sequence("van-der-corput", 4).tolist()
    [0.5, 0.25, 0.75, 0.125]
    """
    whole("the length", length, 1, MAX_ARRAY)
    parts = pieces(
        kind,
        length,
        d=d,
        base=base,
        alpha=alpha,
        levels=levels,
        objective=objective,
        minimize=minimize,
        tolerance=tolerance,
        time_limit=time_limit,
    )
    return np.concatenate(list(parts))


def pieces(
    kind: str,
    length: int,
    *,
    d: int | None = None,
    base: int | None = None,
    alpha: float | None = None,
    levels: int | None = None,
    objective: str | None = None,
    minimize: bool = False,
    tolerance: float | None = None,
    time_limit: float | None = None,
) -> Iterator[Array]:
    """`sequence` in bounded memory. The arguments are checked before the first piece."""
    if kind not in KINDS:
        raise InputError(
            f"unknown kind {quoted(kind)}; {suggestion(kind, KINDS)}choose from {', '.join(KINDS)}"
        )
    options = {"base": base, "alpha": alpha, "levels": levels, "objective": objective}
    options |= {"minimize": minimize or None, "tolerance": tolerance, "time_limit": time_limit}
    for name, option in options.items():
        if option is not None and name not in KINDS[kind]:
            raise InputError(f"the sequence {kind} takes no {name}")
    length = whole("the length", length, 1, MAX_LENGTH)
    formula: Formula = partial(
        van_der_corput, whole("the base", 2 if base is None else base, 2, 10**6)
    )
    if kind == "kronecker":
        formula = partial(_kronecker, _fixed_point(alpha))
    elif kind != "van-der-corput":
        if d is None:
            raise InputError(f"the sequence {kind} needs d (-d)")
        d = whole("d", d, 2, MAX_D)
        if kind == "optimal":
            return _cut(_optimal(objective, d, minimize, tolerance, time_limit), length)
        if kind == "descending":
            formula = partial(
                _spread, formula, whole("levels", 100 if levels is None else levels, 2, 10**9), -1
            )
        formula = partial(_spread, formula, d, 1)
    return (formula(np.arange(k, min(k + _PIECE, length))) for k in range(0, length, _PIECE))


def van_der_corput(base: int, indices: Array) -> Array:
    """The digits of n = 1, 2, ... mirrored at the point."""
    rest, mirrored, size = indices + 1, np.zeros_like(indices), 1
    while rest.any():
        rest, digit = np.divmod(rest, base)
        mirrored, size = mirrored * base + digit, size * base
    return mirrored / size


def _fixed_point(alpha: float | None) -> int:
    """The fractional part of alpha times 2^64; the golden ratio's by default."""
    if alpha is None:
        return (math.isqrt(5 << 128) - (1 << 64)) // 2
    if not (isinstance(alpha, Real) and math.isfinite(alpha)):
        raise InputError(f"alpha must be a finite number, not {quoted(alpha)}")
    return int(Fraction(float(alpha)) % 1 * 2**64)


def _kronecker(step: int, indices: Array) -> Array:
    """n·alpha mod 1. Unsigned integers wrap exactly, so late terms lose no accuracy."""
    return (indices + 1).astype(np.uint64) * np.uint64(step) / 2.0**64


def _spread(inner: Formula, parts: int, direction: int, indices: Array) -> Array:
    """Each term of `inner`, shrunk and placed in each of the equal parts of [0, 1] in turn.

    Upwards through d parts this is Proposition 5.1; Proposition 5.2 first goes down through L.
    """
    k, r = np.divmod(indices, parts)
    return (inner(k) + (r if direction > 0 else parts - 1 - r)) / parts


def _optimal(
    objective: str | None, d: int, minimize: bool, tolerance: float | None, time_limit: float | None
) -> Iterator[Array]:
    from shufflesearch.api.limit import limit

    if objective is None:
        raise InputError("the sequence optimal needs an objective (--objective)")
    seconds = 60 if time_limit is None else time_limit
    limits = limit(objective, d, minimize=minimize, tolerance=tolerance, time_limit=seconds)
    if not (limits.B.closed or limits.tolerance):
        raise InputError(f"no optimal sequence of {limits.objective} was found at d = {d}; lower d")
    cycles, n = limits._cycles.cycles, limits._cycles.resolution
    if sum(weight * len(points) for weight, points in cycles) <= _MOST_JOINED:
        return _rounds([(1, circuit) for circuit in _euler_circuits(limits._cycles, d)], n)
    heaviest = max(weight for weight, _ in cycles)
    return _rounds([(weight / heaviest, np.array(points)) for weight, points in cycles], n)


def _euler_circuits(proof: Cycles, d: int) -> list[Array]:
    """The cycles joined wherever they share d − 1 terms in a row, which loses no window."""
    import networkx as nx

    graph = nx.MultiDiGraph()
    for weight, points in proof.cycles:
        word = points * (d + 1)
        edges = [(word[k : k + d - 1], word[k + 1 : k + d]) for k in range(len(points))]
        graph.add_edges_from(edges * weight)
    return [
        np.array([head[-1] for _, head in nx.eulerian_circuit(graph.subgraph(part), min(part))])
        for part in nx.weakly_connected_components(graph)
    ]


def _rounds(circuits: list[tuple[float, Array]], n: int) -> Iterator[Array]:
    """Run the circuits in proportion to their weights with one offset in the cells, then the next.

    A change of circuit spoils up to d − 1 windows, and an unfinished round spoils uniformity.
    Rounds of length about √(circuits · terms so far) make both errors vanish alike.
    """
    weights = np.array([weight for weight, _ in circuits])
    length = sum(weight * len(circuit) for weight, circuit in circuits)
    done, owed = 0, np.full(len(circuits), 0.5)
    for index in count():
        offset = van_der_corput(2, np.array([index]))
        owed += weights * (1 + 2 * math.isqrt(len(circuits) * done) // length)
        runs, owed = np.divmod(owed, 1)
        terms = np.concatenate(
            [np.tile(circuit, int(k)) for (_, circuit), k in zip(circuits, runs, strict=True)]
        )
        yield (terms + offset) / n
        done += len(terms)


def _cut(parts: Iterator[Array], length: int) -> Iterator[Array]:
    while length > 0:
        part = next(parts)[:length]
        length -= len(part)
        yield part
