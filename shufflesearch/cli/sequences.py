"""The commands for sequences and their limits."""

import json
import os
from collections.abc import Iterable
from itertools import chain
from typing import Any

import click

import shufflesearch as ss
from shufflesearch.cli import options, running
from shufflesearch.errors import InputError

_KINDS = ("van-der-corput", "kronecker", "rotation", "descending", "optimal")

_window = click.option("-d", "--d", "d", type=int, required=True, help="Length of a window.")
_width = click.option(
    "--tolerance",
    type=float,
    metavar="T",
    help="Stop once the brackets are this narrow.  [default: 1e-5 for an expression]",
)
_parameters = options.together(
    click.option(
        "--base", type=int, help="Base of the van der Corput sequence used.  [default: 2]"
    ),
    click.option("--alpha", type=float, help="Step of kronecker.  [default: the golden ratio]"),
    click.option("--levels", type=int, metavar="L", help="Levels of descending.  [default: 100]"),
)


@click.command(short_help="A uniformly distributed sequence.")
@click.argument("kind", type=options.Choice(_KINDS, case_sensitive=False), metavar="KIND")
@click.option("-d", "--d", "d", type=int, help="Length of a window, for the last three kinds.")
@click.option(
    "--length", type=int, default=1000, show_default=True, metavar="M", help="How many terms."
)
@_parameters
@click.option("--objective", metavar="OBJECTIVE", help="What optimal is optimal for.")
@options.minimize
@_width
@options.search_limits("Seconds to seek the optimal sequence.  [default: 60]")
@options.text_output
@options.as_json
def sequence(output: str | None, as_json: bool, **given: Any) -> None:
    """Write a uniformly distributed sequence, one number a line.

    KIND is van-der-corput, kronecker, rotation (Proposition 5.1), descending (Proposition 5.2) or
    optimal, whose average tends to the best possible limit B.

    \b
    Examples:
      shufflesearch sequence rotation -d 3 --length 6
      shufflesearch sequence optimal --objective g_max -d 4 --length 1000 --output terms.txt
    """
    from shufflesearch.api.sequence import pieces

    running.check_outputs([None if output == "-" else output])
    running.stream(output, pieces(**given), as_json, "terms")


@click.command(short_help="A sequence's window average, beside its limit.")
@click.argument("objective")
@click.argument("file", type=options.FILE)
@_window
@click.option("--column", metavar="NAME", help="The file's column, by name or by number from 1.")
@options.sheet
@options.minimize
@click.option(
    "--length", type=int, metavar="M", help="Terms of a generated sequence.  [default: 1000000]"
)
@_parameters
@click.option(
    "-o",
    "--output",
    "--plot",
    "plot",
    type=options.FILE,
    metavar="FILE",
    help="Draw the convergence: .svg, .png or .pdf.",
)
@options.as_json
def average(
    objective: str,
    file: str,
    d: int,
    column: str | None,
    sheet: str | None,
    minimize: bool,
    plot: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Average OBJECTIVE over the windows of the sequence in FILE.

    In place of FILE, a KIND of the command sequence generates one.

    \b
    Examples:
      shufflesearch average f_min descending -d 3 --levels 10
      shufflesearch sequence kronecker --length 10000 | shufflesearch average f_max - -d 3
    """
    from shufflesearch.api.average import LIMIT_SECONDS
    from shufflesearch.api.plot import picture_format
    from shufflesearch.api.sequence import pieces
    from shufflesearch.cli.reports.limits import average_view
    from shufflesearch.files.endings import FIGURES

    running.check_outputs([plot], [file])
    if plot:
        picture_format(plot, FIGURES)
    terms: Any = file
    if file in _KINDS and not os.path.isfile(file):
        length = given.pop("length")
        if file == "optimal":
            given |= {"objective": objective, "minimize": minimize, "time_limit": LIMIT_SECONDS}
        terms = pieces(file, 10**6 if length is None else length, d=d, **given)
    elif stray := [name for name, option in given.items() if option is not None]:
        raise InputError(f"--{stray[0]} is for a generated sequence, and {file} is not a KIND")
    with running.outcome(
        ss.average, objective, terms, d, column=column, sheet=sheet, minimize=minimize
    ) as result:
        try:
            if plot:
                result.plot(plot)
        finally:
            running.report(result, average_view, as_json)


@click.command(short_help="Certified brackets of the limits B and C.")
@click.argument("objective")
@click.option(
    "-d",
    "--d",
    "d",
    callback=options.ranges,
    required=True,
    metavar="LIST",
    help="Lengths of a window, as 3 or 2-5.",
)
@options.minimize
@_width
@click.option("--resolution", "-n", "-N", "--n", type=int, metavar="N", help="Use this grid only.")
@options.search_limits("Stop refining after S seconds, for each d.  [default: 60]")
@options.certificate
@options.output("Save a shuffle near the best measure, or draw that")
@options.as_json
def limit(
    objective: str,
    d: Iterable[int],
    certificate: str | None,
    output: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Bracket the limits B and C of OBJECTIVE, with x1..xd in [0, 1], between exact rationals.

    B is the best long-run average over the windows of d terms in one uniformly distributed
    sequence. C is the best integral over all measures on the cube with uniform margins. With
    several d, a {d} in the name of each file stands for its d.

    \b
    Examples:
      shufflesearch limit g_max -d 3-4 --certificate "limit-{d}.json"
      shufflesearch limit "sin(pi*(x1+x2))" -d 2 --tolerance 1e-3 --output best.csv
    """
    from shufflesearch.cli.reports.limits import limits_view
    from shufflesearch.files.endings import is_theorem
    from shufflesearch.model.sizes import check_board

    ds = list(dict.fromkeys(check_board(each, 1)[0] for each in d))
    if len(ds) > 1 and any(path and "{d}" not in path for path in (certificate, output)):
        raise InputError("with several d, put {d} in the name of each file")
    paths = {
        k: [path and path.replace("{d}", str(k)) for path in (certificate, output)] for k in ds
    }
    running.check_outputs(chain(*paths.values()))
    if certificate and is_theorem(certificate):
        from shufflesearch.theorems.scope import check_limit

        check_limit(objective, "min" if given["minimize"] else "max")
    found = []
    try:
        for k, (proof, picture) in paths.items():
            with (
                running.outcome(ss.limit, objective, k, **given) as limits,
                running.saving((proof, limits.certificate), (picture, limits)),
            ):
                found.append(limits.to_json())
                if not as_json:
                    click.echo(nl=len(found) > 1)
                    running.report(limits, limits_view, False)
    finally:
        if as_json and found:
            click.echo(json.dumps(found[0] if len(ds) == 1 else {"limits": found}))


COMMANDS = sequence, average, limit
