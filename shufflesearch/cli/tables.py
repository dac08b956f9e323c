"""The command that makes tables."""

import sys
from itertools import islice
from typing import Any

import click

import shufflesearch as ss
from shufflesearch.cli import options, running
from shufflesearch.errors import InputError

_STYLES = {"txt": "text", "csv": "csv", "md": "markdown", "tex": "latex", "json": "json"}
_SHOWN = 20


@click.command(short_help="Optima over ranges of d and N.")
@click.argument("objectives", nargs=-1, required=True, metavar="OBJECTIVE...")
@options.sizes
@options.minimize
@options.bottleneck
@options.constraints
@options.method
@options.search_limits("Seconds for each case.")
@options.tolerance
@click.option(
    "--check", metavar="FORMULA", help="Test a formula in d, N, K and R, where N = dK + R."
)
@click.option("--guess", is_flag=True, help="Seek a formula in N for each objective and d.")
@click.option("--count", is_flag=True, help="Tabulate the numbers of optimal shuffles.")
@click.option(
    "--store",
    type=click.Path(readable=False),
    metavar="DIR",
    help="Keep each case here, and reuse it.",
)
@click.option("--jobs", type=int, help="Cases at once.  [default: cores / workers]")
@click.option("--workers", type=int, default=1, show_default=True, help="Cores for each case.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the cases on this Dask scheduler.")
@options.seed
@click.option(
    "--format",
    "style",
    type=options.Choice([*_STYLES.values(), "bfile"], case_sensitive=False),
    help="[default: by the ending of --output, else text]",
)
@click.option("-o", "--output", type=options.FILE, metavar="FILE", help="Write the table here.")
@options.as_json
def table(
    objectives: tuple[str, ...],
    style: str | None,
    output: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Solve each OBJECTIVE at every d and N.

    Exits with 1 if --check finds a counterexample, and with 2 if a case fails; the other cases
    are still solved and written.

    \b
    Examples:
      shufflesearch table f_min g_max -d 2-5 -n 1-12 --store results
      shufflesearch table f_min -d 2-6 -n 1-30 --check "N*K + R*max(0, K+R+1-d)"
      shufflesearch table "prod(x)" --minimize -d 5 -n 1-9 --format bfile
      shufflesearch table "sum(steps^2)" -d 3 -n 1-16 --guess
      shufflesearch table "isprime(x1+x2)" -d 2 -n 1-14 --count
    """
    from shufflesearch.api.arguments import MAX_CASES
    from shufflesearch.cli.reports.conjecture import check_view
    from shufflesearch.files.endings import format_of
    from shufflesearch.files.writing import write_file
    from shufflesearch.views.guess_formats import appendix
    from shufflesearch.views.table_formats import check_bfile
    from shufflesearch.views.terminal import show

    output = None if output == "-" else output
    if as_json and not output and style not in (None, "json"):
        raise InputError(f"--json and --format {style} both claim standard output; add --output")
    style = style or _STYLES[format_of(output or "", _STYLES, "txt")]
    for key in "dn":
        given[key] = given[key] and list(islice(given[key], MAX_CASES + 1))
    if style == "bfile":
        check_bfile(len(objectives), set(given["d"] or ()), set(given["n"] or ()))
    running.check_outputs([output])
    with running.outcome(ss.table, objectives, **given) as result:
        errors = [
            f"Error: {r.objective}, d = {r.d}, N = {r.n}: {r.error}" for r in result.rows if r.error
        ]
        if output:
            try:
                write_file(output, result.format(style))
            except InputError as error:
                errors.insert(0, f"Error: {error}; the table is on standard output")
                output = None
        if as_json or not output:
            click.echo(result.format("json" if as_json else style), nl=False)
        if not as_json and (output or style == "csv"):
            click.echo(appendix("text", result.guesses).lstrip(), nl=False, err=not output)
        if result.check and not as_json:
            show(check_view(result.check), error=not output and style != "text")
        for messages in ([f"Warning: {warning}" for warning in result.warnings], errors):
            for message in messages[:_SHOWN]:
                click.echo(message, err=True)
            if len(messages) > _SHOWN:
                click.echo(f"... and {len(messages) - _SHOWN:,} more", err=True)
    sys.exit(1 if result.check and result.check.counterexample else 2 if errors else 0)


COMMANDS = (table,)
