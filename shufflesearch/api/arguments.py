"""From the arguments of a call to a Problem or a Shuffle."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice, product
from os import PathLike
from typing import Any, TypedDict, TypeVar, Unpack

from shufflesearch.errors import InputError, LimitError
from shufflesearch.files.reading import Reading, Size, as_columns
from shufflesearch.files.text import is_path, naming
from shufflesearch.model.clock import Clock
from shufflesearch.model.objectives.cost_table import Tensor
from shufflesearch.model.objectives.levels import as_level, beyond
from shufflesearch.model.problems.catalogue import ObjectiveLike, as_objective
from shufflesearch.model.problems.problem import Cell, Problem, Tail
from shufflesearch.model.read import Read
from shufflesearch.model.shuffles.shuffle import Shuffle, read_of

ShuffleLike = Shuffle | Iterable[Iterable[int]] | str | PathLike[str]
Sizes = int | Iterable[int] | None

T = TypeVar("T")

MAX_CASES = 100_000


class Data(TypedDict, total=False):
    """The keyword arguments that bring the user's numbers, and say how to read a file."""

    tensor: Any
    values: Any
    decimal: str | None
    sheet: str | int | None
    layout: str | None
    labels: int | None
    header: bool | None
    columns: str | Iterable[str | int] | None


class Statement(Data, total=False):
    """The keyword arguments that state a problem, beside its objective and size."""

    minimize: bool
    bottleneck: bool
    level: float | None
    fix: Iterable[Cell]
    forbid: Iterable[Cell]


def pose(
    objective: ObjectiveLike | Problem,
    d: int | None = None,
    n: int | None = None,
    clock: Clock | None = None,
    *,
    minimize: bool | None = False,
    bottleneck: bool = False,
    level: float | None = None,
    fix: Iterable[Cell] = (),
    forbid: Iterable[Cell] = (),
    tensor: Any = None,
    values: Any = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    labels: int | None = None,
    header: bool | None = None,
    columns: str | Iterable[str | int] | None = None,
    vet: Callable[[Problem], None] | None = None,
) -> Problem:
    """With `minimize` None the sense does not matter, and an infinity of either sign forbids.

    With `vet`, a command may refuse the problem as soon as it is read.
    """
    if isinstance(objective, Problem):
        restated = (
            minimize
            or bottleneck
            or level is not None
            or fix
            or forbid
            or tensor is not None
            or values is not None
        )
        if restated or d not in (None, objective.d) or n not in (None, objective.n):
            raise InputError("a Problem already states its objective, size, sense and constraints")
        return objective
    if (objective is None) == (tensor is None):
        raise InputError("give either an objective, such as f_min, or a cost table (--tensor)")
    if tensor is not None and values is not None:
        raise InputError("give a cost table or a table of values, not both")
    reading = Reading(decimal, sheet, layout, labels, header, clock or Clock(), as_columns(columns))
    if any(each is not None for each in (tensor, values, sheet, layout, labels, header, columns)):
        from shufflesearch.files import given  # the readers take a while to import

        given.check_readable(values if tensor is None else tensor, reading)
    sign = 0 if minimize is None else -1 if minimize else 1
    table, size, read, tail = None, (d, n), Read(), None
    if level is not None and (as_level(level) and values is None):
        raise InputError("a level needs a table of values (--values)")
    if tensor is not None:
        objective, read = given.as_tensor(tensor, Size(d, n), reading, sign)
        size = objective.size()
    elif values is not None:
        table, read = given.as_values(values, Size(d, n if level is None else None), reading)
        if level is not None:
            tail = Tail(as_level(level), len(table.numbers[0]))
            table = beyond(table, tail.level, upper=not minimize)
        size = len(table.numbers), len(table.numbers[0])
    if size[0] is None or size[1] is None:
        raise InputError("give both d and N (-d and -n)")
    problem = Problem(
        as_objective(objective, size[0], size[1], table, sign),
        size[0] if d is None else d,
        size[1] if n is None else n,
        "min" if minimize else "max",
        tuple(fix),
        tuple(forbid),
        bool(bottleneck),
        tail,
        read,
    )
    if vet:
        vet(problem)
    return problem


def pose_with_shuffle(
    objective: ObjectiveLike, shuffle: ShuffleLike, clock: Clock, **statement: Any
) -> tuple[Problem, Shuffle]:
    """The problem of the shuffle's size. Beside a cost table, a file may hold an assignment."""
    from shufflesearch.files.cost_tables.assignments import is_assignment, shuffle_of_assignment
    from shufflesearch.files.shuffles import shuffle_of, shuffle_text

    if is_path(shuffle):
        has_table = is_path(statement.get("tensor")) or is_path(statement.get("values"))
        sheet = None if has_table else statement.pop("sheet", None)
        source, (text, read) = shuffle, shuffle_text(shuffle, Reading(sheet=sheet))
        if statement.get("tensor") is not None and is_assignment(text):
            problem = pose(objective, None, None, clock, **statement)
            assert isinstance(problem.objective, Tensor)
            with naming(source):
                shuffle = shuffle_of_assignment(text, problem.objective)
            return replace(problem, read=problem.read + read_of(shuffle)), shuffle
        shuffle = shuffle_of(text, read, source)
    shuffle = as_shuffle(shuffle)
    problem = pose(objective, shuffle.d, shuffle.n, clock, **statement)
    return replace(problem, read=problem.read + read_of(shuffle)), shuffle


def pose_all(
    objective: ObjectiveLike, d: Sizes, n: Sizes, **statement: Unpack[Statement]
) -> list[Problem]:
    """The problem at every d and n, each of which is one size or several."""
    statement["fix"], statement["forbid"] = (
        list(statement.get("fix", ())),
        list(statement.get("forbid", ())),
    )
    return [pose(objective, *size, **statement) for size in size_grid(d, n)]


def either_n(n: T, capital: T) -> T:
    if n is not None and capital is not None:
        raise InputError("n and N are one argument; give it once")
    return capital if n is None else n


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
    from shufflesearch.files.shuffles import read_shuffle

    if isinstance(shuffle, Shuffle):
        return shuffle
    return read_shuffle(shuffle) if is_path(shuffle) else Shuffle(shuffle)  # type: ignore[arg-type]


class Usual(float):
    """The seconds of a time limit that the caller has not given."""


def time_limit_beside(time_limit: float | None, work_limit: float | None) -> float | None:
    """A work limit takes the place of the usual time limit, so that the call can be repeated."""
    return None if isinstance(time_limit, Usual) and work_limit is not None else time_limit
