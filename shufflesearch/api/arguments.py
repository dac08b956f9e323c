"""From the arguments of a call to a Problem or a Shuffle."""

from collections.abc import Iterable, Mapping
from itertools import islice, product
from os import PathLike
from typing import Any, TypedDict, Unpack

import numpy as np

from shufflesearch.errors import InputError, LimitError
from shufflesearch.files.cost_tables import read_tensor, shaped
from shufflesearch.files.shuffles import read_shuffle
from shufflesearch.files.values import read_values
from shufflesearch.model.catalogue import ObjectiveLike, as_objective
from shufflesearch.model.cost_table import exact_entries
from shufflesearch.model.problem import Cell, Problem
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.model.values import Values

ShuffleLike = Shuffle | Iterable[Iterable[int]] | str | PathLike[str]
Sizes = int | Iterable[int] | None

MAX_CASES = 100_000


class Statement(TypedDict, total=False):
    """The keyword arguments that state a problem, beside its objective and size."""

    minimize: bool
    fix: Iterable[Cell]
    forbid: Iterable[Cell]
    tensor: Any
    values: Any
    decimal: str | None


def pose(
    objective: ObjectiveLike | Problem,
    d: int | None = None,
    n: int | None = None,
    *,
    minimize: bool = False,
    fix: Iterable[Cell] = (),
    forbid: Iterable[Cell] = (),
    tensor: Any = None,
    values: Any = None,
    decimal: str | None = None,
) -> Problem:
    if isinstance(objective, Problem):
        restated = minimize or fix or forbid or tensor is not None or values is not None
        if restated or d not in (None, objective.d) or n not in (None, objective.n):
            raise InputError("a Problem already states its objective, size, sense and constraints")
        return objective
    if (objective is None) == (tensor is None):
        raise InputError("give either an objective, such as f_min, or a cost table (--tensor)")
    if tensor is not None and values is not None:
        raise InputError("give a cost table or a table of values, not both")
    table, size = None, (d, n)
    if tensor is not None:
        from_file = isinstance(tensor, str | PathLike)
        objective = (
            read_tensor(tensor, d, n, decimal) if from_file else shaped(_array(tensor), d, n)
        )
        size = objective.size()
    elif values is not None:
        table = _as_values(values, decimal)
        size = len(table.variables), len(table.variables[0])
    if size[0] is None or size[1] is None:
        raise InputError("give both d and N (-d and -n)")
    return Problem(
        as_objective(objective, size[0], size[1], table),
        size[0] if d is None else d,
        size[1] if n is None else n,
        "min" if minimize else "max",
        tuple(fix),
        tuple(forbid),
    )


def pose_all(
    objective: ObjectiveLike, d: Sizes, n: Sizes, **statement: Unpack[Statement]
) -> list[Problem]:
    """The problem at every d and n, each of which is one size or several."""
    statement["fix"], statement["forbid"] = (
        list(statement.get("fix", ())),
        list(statement.get("forbid", ())),
    )
    return [pose(objective, *size, **statement) for size in size_grid(d, n)]


def size_grid(d: Sizes, n: Sizes, objectives: int = 1) -> list[tuple[Any, Any]]:
    """Every pair of a d and an n, unless they make too many cases for so many objectives."""
    ds, ns = _each("d", d), _each("N", n)
    if objectives * len(ds) * len(ns) > MAX_CASES:
        raise LimitError(f"that is more cases than the limit of {MAX_CASES:,}")
    return list(product(ds, ns))


def _each(name: str, given: Sizes) -> list[Any]:
    each = list(islice(given, MAX_CASES + 1)) if isinstance(given, Iterable) else [given]
    if not each:
        raise InputError(f"no {name} is given")
    return list(dict.fromkeys(each))


def as_shuffle(shuffle: ShuffleLike) -> Shuffle:
    if isinstance(shuffle, Shuffle):
        return shuffle
    return read_shuffle(shuffle) if isinstance(shuffle, str | PathLike) else Shuffle(shuffle)


def _array(table: Any) -> Any:
    """An array as it is, and lists without letting NumPy turn large integers into floats."""
    return np.asarray(table) if hasattr(table, "__array__") else np.array(table, dtype=object)


def _as_values(values: Any, decimal: str | None) -> Values:
    """A file, a mapping or data frame from names to columns, or an N × d array."""
    if isinstance(values, str | PathLike):
        return read_values(values, decimal)
    if isinstance(values, Mapping) or hasattr(values, "columns"):
        names, columns = [str(name) for name in values], [_array(values[name]) for name in values]
    else:
        columns = list(np.atleast_1d(_array(values)).T)
        names = [f"x{i}" for i in range(1, len(columns) + 1)]
    if len(columns) < 2 or {np.shape(column) for column in columns} != {(np.size(columns[0]),)}:
        raise InputError("a table of values has at least two columns, all of one length")
    return Values([exact_entries(column).tolist() for column in columns], names)
