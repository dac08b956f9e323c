"""What a command does around its call: check the outputs, show progress, save and report."""

import json
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, TypeVar

import click

from shufflesearch.cli.process import interrupted_code
from shufflesearch.errors import InputError
from shufflesearch.model.clock import Progress

T = TypeVar("T")

_LOG = logging.getLogger("shufflesearch")


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuse, before any work, outputs that cannot be written or would replace a file in use."""
    from shufflesearch.files.writing import check_writable

    taken = {os.path.realpath(path) for path in inputs if path and path != "-"}
    for path in outputs:
        if path in ("-", ""):
            raise InputError(f"{path!r} is no name for an output file; give a path")
        if path is not None:
            if os.path.realpath(path) in taken:
                raise InputError(f"{path} is also another file of this call; choose a new name")
            check_writable(path)
            taken.add(os.path.realpath(path))


def vetting(certificate: str | None) -> dict[str, Any]:
    """The keyword that refuses a problem before its search, if it cannot have this certificate."""
    from shufflesearch.files.endings import is_theorem

    if not (certificate and is_theorem(certificate)):
        return {}
    from shufflesearch.theorems.scope import check_problem

    return {"vet": check_problem}


@contextmanager
def log_on_standard_error() -> Iterator[None]:
    handler, level = logging.StreamHandler(sys.stderr), _LOG.level
    _LOG.addHandler(handler)
    _LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        _LOG.removeHandler(handler)
        _LOG.setLevel(level)


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """A line of progress on standard error, if that is a terminal and shows no log."""
    if not sys.stderr.isatty() or _LOG.isEnabledFor(logging.INFO):
        yield None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda text: bar.update(task, description=text)


@contextmanager
def outcome(call: Callable[..., T], *args: Any, **kwargs: Any) -> Iterator[T]:
    """The result of a long call. After Ctrl-C it is the work so far, with its own exit code."""
    from shufflesearch.api.result import Interrupted

    if "time_limit" in kwargs and kwargs["time_limit"] is None:  # the call's own default holds
        del kwargs["time_limit"]
    try:
        with progress_line() as progress:
            result = call(*args, progress=progress, **kwargs)
    except Interrupted as stop:
        yield stop.result
        raise click.exceptions.Exit(interrupted_code()) from None
    yield result


def report(result: Any, view: Callable[[Any], Iterable[Any]], as_json: bool) -> None:
    if as_json:
        data = result.to_json()
        click.echo(json.dumps(data))
        # Whoever reads only some keys must still hear that the file may have been misread.
        for note in (data.get("results") or [data.get("result", data)])[0].get("notes", ()):
            if note.startswith("Warning"):
                click.echo(note, err=True)
    else:
        from shufflesearch.views.terminal import show

        show(view(result))


@contextmanager
def saving(*saves: tuple[str | None, Any]) -> Iterator[None]:
    """Save each (path, object) that has both, then report. One failure costs none of the rest."""
    faults: list[BaseException] = []
    for path, item in saves:
        try:
            if path and item:
                item.save(path)
        except (InputError, KeyboardInterrupt) as fault:
            faults.append(fault)
    yield
    for path, item in saves:
        if path and not item:
            click.echo(f"Warning: this result has nothing to save in {path}.", err=True)
    if faults:
        raise faults[0]


def stream(
    output: str | None, pieces: Iterable[Any], as_json: bool, key: str, header: str = ""
) -> None:
    """Stream arrays as CSV, one term or point a line, or as the list `key` of a JSON object."""
    from shufflesearch.files.writing import write_file

    output = output or "-"
    if as_json or output.lower().endswith(".json"):
        items = (
            (", " if k else "") + json.dumps(piece.tolist())[1:-1] for k, piece in enumerate(pieces)
        )
        write_file(output, chain([f'{{"{key}": ['], items, ["]}\n"]))
        return

    def lines(piece: Any) -> str:
        rows = piece.tolist()
        texts = map(repr, rows) if piece.ndim == 1 else (",".join(map(repr, row)) for row in rows)
        return "\n".join(texts) + "\n"

    write_file(output, chain([header], map(lines, pieces)))
