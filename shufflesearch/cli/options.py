"""Options that the commands share."""

import re
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, TypeVar

import click

from shufflesearch.errors import suggestion

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(allow_dash=True, readable=False)


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _cells(
    ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> list[tuple[int, ...]]:
    cells = []
    for text in texts:
        if not (found := re.fullmatch(r"(\d{1,9}):(\d{1,9})=(\d{1,9})", text.replace(" ", ""))):
            raise click.BadParameter(f"{text!r} is not of the form I:J=V, such as 2:1=3")
        cells.append(tuple(map(int, found.groups())))
    return cells


def ranges(ctx: click.Context, option: click.Parameter, text: str | None) -> Iterable[int] | None:
    if text is None:
        return None
    parts = []
    for part in text.replace(" ", "").split(","):
        found = re.fullmatch(r"(\d{1,9})(?:(?:-|–|\.\.)(\d{1,9}))?", part)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise click.BadParameter(f"{part!r} is not a number or a rising range, as in 2-5,8")
        parts.append(range(int(found[1]), int(found[2] or found[1]) + 1))
    return chain(*parts)


class Choice(click.Choice[str]):
    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        return f"{value!r}; {suggestion(value, self.choices)}choose from {', '.join(self.choices)}"


class _Methods(Choice):
    """Reads the list of methods only when asked, so that `verify` runs without the solvers."""

    def __init__(self) -> None:
        self.case_sensitive = False

    @property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        from shufflesearch.solvers.methods import METHODS

        return METHODS


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
seed = click.option("--seed", type=int, default=0, help="Seed of the random choices.  [default: 0]")
size = together(
    click.option("-d", "--d", "d", type=int, help="Number of permutations."),
    click.option("-n", "-N", "--n", "--N", "n", type=int, help="Length of each permutation."),
)
sizes = together(
    click.option(
        "-d", "--d", "d", callback=ranges, metavar="LIST", help="Numbers of permutations, as 2-5,8."
    ),
    click.option(
        "-n",
        "-N",
        "--n",
        "--N",
        "n",
        callback=ranges,
        metavar="LIST",
        help="Their lengths, likewise.",
    ),
)
method = click.option(
    "--method",
    type=_Methods(),
    default="auto",
    show_default=True,
    help="How to search.",
)
minimize = click.option(
    "--minimize/--maximize", help="Seek the least value, or the greatest.  [default: maximize]"
)
constraints = together(
    click.option(
        "--fix", multiple=True, callback=_cells, metavar="I:J=V", help="Require σ_I(J) = V."
    ),
    click.option(
        "--forbid", multiple=True, callback=_cells, metavar="I:J=V", help="Require σ_I(J) ≠ V."
    ),
)
sheet = click.option(
    "--sheet", metavar="NAME", help="A workbook's sheet, by name or by number from 1."
)
reading = together(
    sheet,
    click.option(
        "--header/--no-header", default=None, help="Whether the first row names the columns."
    ),
    click.option("--labels", type=int, metavar="K", help="The first K columns are row labels."),
    click.option("--decimal", type=Choice(["point", "comma"]), help="The decimal mark."),
)
tables = together(
    click.option(
        "--tensor", type=FILE, metavar="FILE", help="A cost table, in place of OBJECTIVE."
    ),
    click.option(
        "--values", type=FILE, metavar="FILE", help="An N × d table of values for x1..xd."
    ),
    click.option(
        "--layout", type=Choice(["matrix", "long", "flat"]), help="The cost table's layout."
    ),
    click.option(
        "--columns",
        metavar="A,B,C",
        help="Use only these, by name or position: the variables, or indices and then the cost.",
    ),
    reading,
)
bottleneck = click.option(
    "--bottleneck", is_flag=True, help="Judge a shuffle by its worst column, not by the sum."
)
level = click.option(
    "--level",
    type=float,
    metavar="P",
    help="Rearrange only the values above this level; below, with --minimize.",
)
statement = together(minimize, bottleneck, tables, level, constraints)
workers = click.option(
    "--workers", type=int, help="Cores for CP-SAT and large trees.  [default: all]"
)
tolerance = click.option(
    "--tolerance", type=float, metavar="T", help="Stop once the relative gap is at most T."
)


def _checked_by(check: Callable[[str], object]) -> Callable[..., str | None]:
    def callback(ctx: click.Context, option: click.Parameter, path: str | None) -> str | None:
        if path and not ctx.resilient_parsing:
            check(path)
        return path

    return callback


def _is_for(*formats: str) -> Callable[[str], object]:
    def check(path: str) -> None:
        from shufflesearch.files.endings import format_of

        format_of(path, formats, formats[0])

    return check


def _is_for_a_shuffle(path: str) -> None:
    from shufflesearch.api.output import shuffle_format

    shuffle_format(path)


def _is_for_a_theorem(path: str) -> None:
    from shufflesearch.theorems.scope import check_name

    check_name(path)


def _is_for_a_certificate(path: str) -> None:
    from shufflesearch.files.endings import is_theorem

    (_is_for_a_theorem if is_theorem(path) else _is_for("json", "v"))(path)


def _file(*names: str, check: Callable[[str], object], text: str) -> Callable[[F], F]:
    return click.option(*names, type=FILE, callback=_checked_by(check), metavar="FILE", help=text)


certificate = _file(
    "--certificate",
    check=_is_for_a_certificate,
    text="Save the certificate: .json, or .v for a theorem that Rocq checks.",
)
theorem = _file(
    "-o", "--output", check=_is_for_a_theorem, text="Save it as a theorem that Rocq checks: .v."
)


def output(text: str, *formats: str) -> Callable[[F], F]:
    """--output, refused at once if its ending names another format; by default a shuffle's."""
    check = _is_for(*formats) if formats else _is_for_a_shuffle
    endings = ", ".join(
        f".{ending}" for ending in formats or ("csv", "tsv", "json", "png", "svg", "pdf", "tex")
    )
    return _file("-o", "--output", check=check, text=f"{text}: {endings}.")


def _show_the_log(ctx: click.Context, option: click.Parameter, is_verbose: bool) -> None:
    if is_verbose and not ctx.resilient_parsing:
        from shufflesearch.cli.running import log_on_standard_error

        ctx.with_resource(log_on_standard_error())


def search_limits(text: str = "Stop after S seconds with the best so far.") -> Callable[[F], F]:
    return together(
        click.option("--time-limit", type=float, metavar="S", help=text),
        click.option(
            "--work-limit",
            type=float,
            metavar="W",
            help="The same in counted work, which repeats exactly; a unit is about a second.",
        ),
        click.option(
            "-v",
            "--verbose",
            is_flag=True,
            expose_value=False,
            callback=_show_the_log,
            help="Print each gain of the search on standard error.",
        ),
    )


def objective_and_file(words: tuple[str, ...], tensor: str | None) -> tuple[str | None, str]:
    """OBJECTIVE FILE, or FILE alone beside --tensor."""
    if len(words) != (1 if tensor else 2):
        raise click.UsageError("give OBJECTIVE FILE, or --tensor TABLE FILE")
    return None if tensor else words[0], words[-1]


text_output = output("Write here, not to standard output", "csv", "json")
