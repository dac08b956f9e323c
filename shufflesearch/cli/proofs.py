"""The commands that check certificates, replay the paper's arguments and compare the methods."""

from __future__ import annotations

import json
import sys
from typing import TYPE_CHECKING, Any

import click

import shufflesearch as ss
from shufflesearch.cli import options, running
from shufflesearch.cli.process import interrupted_code
from shufflesearch.errors import InputError

if TYPE_CHECKING:
    from shufflesearch.api.verify import Verdict


@click.command(short_help="Check certificates in exact arithmetic.")
@click.argument("files", nargs=-1, required=True, type=options.FILE, metavar="FILE...")
@click.option("--rocq", is_flag=True, help="Have Rocq check each too; needs rocq or coqc.")
@options.theorem
@options.as_json
def verify(files: tuple[str, ...], rocq: bool, output: str | None, as_json: bool) -> None:
    """Check certificates in exact arithmetic, and print the claim that each proves.

    Exits with 1 if one is rejected, and with 2 if one cannot be read. With --rocq, each claim is
    also written as a theorem and checked by Rocq. Both checkers must then accept, and the exit
    code is 2 if Rocq gives no verdict.

    \b
    Examples:
      shufflesearch solve f_min -d 3 -n 7 --certificate proof.json
      shufflesearch verify proof.json
      shufflesearch verify proof.json --output proof.v
      shufflesearch verify proof.json --rocq
    """
    if output is not None:
        if len(files) > 1:
            raise click.UsageError("--output saves one theorem; give one certificate")
        running.check_outputs([output], files)
    prover = None
    if rocq:
        from shufflesearch.theorems.prover import find_prover

        prover = find_prover()
    code, entries = 0, []
    for file in files:
        verdict, outcome = _verify_file(file, prover, output, as_json)
        code = max(code, outcome)
        entries.append({"file": file, **verdict.to_json()})
        if code == interrupted_code():
            click.echo("Interrupted.", err=True)
            break
    if as_json:
        only = entries[0] if len(files) == 1 else {}
        click.echo(json.dumps({**only, "valid": code == 0, "certificates": entries}))
    sys.exit(code)


def _verify_file(
    file: str, prover: list[str] | None, output: str | None, as_json: bool
) -> tuple[Verdict, int]:
    """The verdict and its exit code. Without --json, each checker's line is printed at once."""
    from shufflesearch.api.verify import Verdict, certificate_json, verify_and_save

    try:
        data = certificate_json(file)
        own = verify_and_save(data, output) if output and not prover else ss.verify(data)
        if not as_json:
            click.echo(f"{file}: {'valid' if own else 'REJECTED'}: {own.message}")
        if prover:
            return _ask_rocq(file, own, data, prover, output, as_json)
        return own, int(not own)
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        return Verdict(False, str(error)), 2
    except KeyboardInterrupt:
        return Verdict(False, "interrupted before the check had ended"), interrupted_code()


def _ask_rocq(
    file: str,
    own: Verdict,
    data: dict[str, Any],
    prover: list[str],
    output: str | None,
    as_json: bool,
) -> tuple[Verdict, int]:
    from shufflesearch.api.verify import ask_rocq, rocq_interrupted

    try:
        with running.progress_line() as progress:
            if progress:
                progress(f"asking Rocq about {file}")
            verdict = ask_rocq(own, data, prover, output)
    except KeyboardInterrupt:
        return rocq_interrupted(own), interrupted_code()
    assert verdict.checkers is not None
    rocq = verdict.checkers["rocq"]
    name = f"Rocq {rocq['version']}" if rocq["version"] else "Rocq"
    match rocq["status"]:
        case "accepted":
            line = f"accepted by {name}: {rocq['theorem']}"
        case "rejected":
            line = f"REJECTED by {name}: {verdict.message}"
        case "skipped":
            line = f"Rocq was not asked: {rocq['message']}"
        case _:
            click.echo(f"Error: {file}: {verdict.message}", err=True)
            return verdict, 2
    if not as_json:
        click.echo(f"{file}: {line}")
    return verdict, int(not verdict)


@click.command(short_help="Follow the paper's block moves, step by step.")
@click.argument("objective")
@click.argument("file", type=options.FILE, required=False)
@options.sheet
@options.size
@options.seed
@options.search_limits("Stop the local search for f_min after S seconds.")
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
@options.search_limits("Seconds for each method in each case.  [default: 10]")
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


COMMANDS = verify, replay, crosscheck, plot
