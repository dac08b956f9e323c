"""From the arguments of a call to a Problem or a Shuffle."""

from collections.abc import Iterable
from os import PathLike

from shufflesearch.files.shuffles import read_shuffle
from shufflesearch.model.catalogue import ObjectiveLike, as_objective
from shufflesearch.model.errors import InputError
from shufflesearch.model.problem import Cell, Problem
from shufflesearch.model.shuffle import Shuffle

ShuffleLike = Shuffle | Iterable[Iterable[int]] | str | PathLike[str]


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


def as_shuffle(shuffle: ShuffleLike) -> Shuffle:
    if isinstance(shuffle, Shuffle):
        return shuffle
    return read_shuffle(shuffle) if isinstance(shuffle, str | PathLike) else Shuffle(shuffle)
