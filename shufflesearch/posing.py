"""From the arguments of a call to a Problem or a Shuffle."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from os import PathLike
from typing import Any

from shufflesearch.files.shuffles import read_shuffle
from shufflesearch.model.catalogue import ObjectiveLike, as_objective
from shufflesearch.model.errors import InputError, LimitError
from shufflesearch.model.problem import Cell, Problem
from shufflesearch.model.shuffle import Shuffle

ShuffleLike = Shuffle | Iterable[Iterable[int]] | str | PathLike[str]
Sizes = int | Iterable[int] | None

MAX_CASES = 100_000


def pose(
    objective: ObjectiveLike | Problem,
    d: int | None = None,
    n: int | None = None,
    *,
    minimize: bool = False,
    fix: Iterable[Cell] = (),
    forbid: Iterable[Cell] = (),
) -> Problem:
    if isinstance(objective, Problem):
        if (
            d not in (None, objective.d)
            or n not in (None, objective.n)
            or minimize
            or fix
            or forbid
        ):
            raise InputError("a Problem already states its size, sense and constraints")
        return objective
    if d is None or n is None:
        raise InputError("give both d and N (-d and -n)")
    return Problem(
        as_objective(objective), d, n, "min" if minimize else "max", tuple(fix), tuple(forbid)
    )


def pose_all(objective: ObjectiveLike, d: Sizes, n: Sizes, **options: Any) -> list[Problem]:
    """The problem at every d and n, each of which is one size or several."""
    ds, ns = _each("d", d), _each("N", n)
    if len(ds) * len(ns) > MAX_CASES:
        raise LimitError(f"that is more cases than the limit of {MAX_CASES:,}")
    first = pose(objective, ds[0], ns[0], **options)
    return [
        replace(first, d=first.d if d is None else d, n=first.n if n is None else n)
        for d in ds
        for n in ns
    ]


def _each(name: str, sizes: Sizes) -> list[Any]:
    each = list(islice(sizes, MAX_CASES + 1)) if isinstance(sizes, Iterable) else [sizes]
    if not each:
        raise InputError(f"no {name} is given")
    return list(dict.fromkeys(each))


def as_shuffle(shuffle: ShuffleLike) -> Shuffle:
    if isinstance(shuffle, Shuffle):
        return shuffle
    return read_shuffle(shuffle) if isinstance(shuffle, str | PathLike) else Shuffle(shuffle)
