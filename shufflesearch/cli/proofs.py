"""The commands that replay the paper's arguments and cross-check the methods."""

import sys
from typing import Any

import click

import shufflesearch as ss
from shufflesearch.cli import options, running


@click.command(short_help="Follow the paper's block moves, step by step.")
@click.argument("objective")
@click.argument("file", type=options.FILE, required=False)
@options.sheet
@options.size
@options.seed
@options.time_limit("Stop the local search for f_min after S seconds.")
@click.option("-o", "--output", type=options.FILE, metavar="FILE.html", help="Write a web page.")
@options.as_json
def replay(
    objective: str, file: str | None, output: str | None, as_json: bool, **given: Any
) -> None:
    """Follow the paper's argument for f_max, f_sum or f_min, move by move.

    It starts from the shuffle in FILE, or else from a random board.

    \b
    Examples:
      shufflesearch replay f_max -d 3 -n 7
      shufflesearch replay f_sum -d 4 -n 8 --seed 1 --output proof.html
    """
    from shufflesearch.api.plot import picture_format
    from shufflesearch.cli.reports.replay import replay_view
    from shufflesearch.views.page import check_size
    from shufflesearch.views.story import conclusion

    running.check_outputs([output], [file])
    sheet = given.pop("sheet")
    shuffle = None if file is None else ss.read_shuffle(file, sheet=sheet)
    if output:
        picture_format(output, ("html", "htm"))
        check_size(shuffle.n if shuffle else given["n"] or 0)
    with running.outcome(ss.replay, objective, shuffle, **given) as result:
        if output:
            result.save(output)
        summary = [f"{conclusion(result)}\nWrote {output}."]
        running.report(result, (lambda _: summary) if output else replay_view, as_json)


@click.command(short_help="Compare independent methods.")
@click.argument("objective", required=False)
@options.sizes
@options.statement
@options.time_limit("Seconds for each method in each case.", 10)
@options.tolerance
@options.workers
@options.seed
@options.as_json
def crosscheck(objective: str | None, as_json: bool, **given: Any) -> None:
    """Set CP-SAT, block moves, local search, brute force and the certificate side by side.

    A contradiction shows its witnesses and exits with 1.

    \b
    Example:
      shufflesearch crosscheck f_sum -d 3-4 -n 4,6
    """
    from shufflesearch.cli.reports.crosscheck import crosscheck_view

    with running.outcome(ss.crosscheck, objective, **given) as report:
        running.report(report, crosscheck_view, as_json)
    sys.exit(int(not report.agree))


@click.command(short_help="Draw a shuffle for a paper.")
@click.argument("file", type=options.FILE)
@click.option(
    "-o",
    "--output",
    type=options.FILE,
    required=True,
    metavar="FILE",
    help="Ends in .svg, .png, .pdf or .tex.",
)
@click.option(
    "--kind",
    type=options.Choice(["board", "graphs", "sample"]),
    default="board",
    show_default=True,
    help="What to draw.",
)
@click.option(
    "--size", type=int, default=1000, show_default=True, metavar="M", help="Points of a sample."
)
@options.seed
@options.sheet
def plot(file: str, output: str, sheet: str | None, **given: Any) -> None:
    """Draw the shuffle in FILE as SVG, PNG, PDF or TikZ.

    The picture is its board, the graphs of its maps h_i, or a sample with its bivariate margins.

    \b
    Examples:
      shufflesearch shuffle --rotation 3 | shufflesearch plot - --kind graphs --output graphs.tex
      shufflesearch solve f_min -d 3 -n 7 --json | shufflesearch plot - --output board.svg
    """
    running.check_outputs([output], [file])
    ss.plot(ss.read_shuffle(file, sheet=sheet), output, **given)


COMMANDS = replay, crosscheck, plot
