"""Uniformly distributed sequences, produced a piece at a time."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from shufflesearch.api.documentation import documented
from shufflesearch.certificates.proofs import Cycles
from shufflesearch.errors import InputError, quoted, suggestion
from shufflesearch.exact.arrays import Array
from shufflesearch.model.sizes import MAX_D, whole
from shufflesearch.sequences import formulas
from shufflesearch.sequences.circuits import terms_of
from shufflesearch.sequences.formulas import Formula

KINDS = {
    "van-der-corput": ("base",),
    "kronecker": ("alpha",),
    "rotation": ("base",),
    "descending": ("base", "levels"),
    "optimal": ("objective", "minimize", "tolerance", "time_limit", "work_limit"),
}
"""Each kind with the options that it takes."""

MAX_LENGTH = 10**9
MAX_ARRAY = 10**8
_PIECE = 2**16
_MOST_BASE = 10**6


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
    work_limit: float | None = None,
) -> Array:
    """The first terms of a uniformly distributed sequence.

    Parameters:
        kind: "van-der-corput", "kronecker", "rotation", "descending" or "optimal".
        length: how many terms.
        d: the length of a window, for the last three kinds.
        base: of van der Corput's sequence, on which rotation and descending build; by default 2.
        alpha: the step of kronecker; by default the golden ratio.
        levels: of descending; by default 100.
        objective, minimize, tolerance, time_limit, work_limit: of optimal, as for `limit`. Its
            average tends to B, or at least to the end of that bracket which a sequence attains.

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
        work_limit=work_limit,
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
    work_limit: float | None = None,
) -> Iterator[Array]:
    """`sequence` in bounded memory. The arguments are checked before the first piece."""
    if kind not in KINDS:
        raise InputError(
            f"unknown kind {quoted(kind)}; {suggestion(kind, KINDS)}choose from {', '.join(KINDS)}"
        )
    options = {"base": base, "alpha": alpha, "levels": levels, "objective": objective}
    search = {"tolerance": tolerance, "time_limit": time_limit, "work_limit": work_limit}
    options |= {"minimize": minimize or None, **search}
    for name, option in options.items():
        if option is not None and name not in KINDS[kind]:
            raise InputError(f"the sequence {kind} takes no {name}")
    length = whole("the length", length, 1, MAX_LENGTH)
    base = whole("the base", 2 if base is None else base, 2, _MOST_BASE)
    formula: Formula = partial(formulas.van_der_corput, base)
    if kind == "kronecker":
        formula = partial(formulas.kronecker, formulas.fixed_point(alpha))
    elif kind != "van-der-corput":
        if d is None:
            raise InputError(f"the sequence {kind} needs d (-d)")
        d = whole("d", d, 2, MAX_D)
        if kind == "optimal":
            return terms_of(_best_cycles(objective, d, minimize, search), d, length)
        if kind == "descending":
            levels = whole("levels", 100 if levels is None else levels, 2, MAX_LENGTH)
            formula = partial(formulas.spread, formula, levels, -1)
        formula = partial(formulas.spread, formula, d, 1)
    return (formula(np.arange(k, min(k + _PIECE, length))) for k in range(0, length, _PIECE))


def _best_cycles(objective: str | None, d: int, minimize: bool, search: dict[str, Any]) -> Cycles:
    from shufflesearch.api.limit import cycles_of, limit

    if objective is None:
        raise InputError("the sequence optimal needs an objective (--objective)")
    given = {name: option for name, option in search.items() if option is not None}
    limits = limit(objective, d, minimize=minimize, **given)
    if not (limits.B.closed or limits.tolerance):
        raise InputError(f"no optimal sequence of {limits.objective} was found at d = {d}; lower d")
    return cycles_of(limits)
