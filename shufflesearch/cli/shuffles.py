"""The commands that solve, verify, evaluate and certify."""

import json
import sys
from typing import Any

import click

import shufflesearch as ss
from shufflesearch.cli import common
from shufflesearch.model.errors import InputError


@click.command(short_help="Find the best shuffle, and certify it.")
@click.argument("objective")
@common.size
@click.option(
    "--method",
    type=click.Choice(
        ["auto", "cpsat", "local", "blocks", "brute", "textbook"], case_sensitive=False
    ),
    default="auto",
    show_default=True,
    help="How to search.",
)
@common.minimize
@common.constraints
@common.time_limit()
@common.workers
@common.seed
@common.certificate
@common.as_json
def solve(objective: str, certificate: str | None, as_json: bool, **options: Any) -> None:
    """Find the best shuffle for OBJECTIVE, and certify it.

    OBJECTIVE is f_min, f_max, f_sum, g_min, g_max or g_sum.

    \b
    Examples:
      shufflesearch solve f_min -d 3 -n 7
      shufflesearch solve g_max -d 4 -n 10 --method cpsat --certificate proof.json
    """
    from shufflesearch.views.terminal import result_view

    common.check_outputs([certificate])
    with common.outcome(ss.solve, objective, **options) as result:
        try:
            if certificate and result.certificate:
                result.certificate.save(certificate)
        finally:
            common.report(result, result_view, as_json)
    sys.exit(int(result.status == "infeasible"))


@click.command(short_help="Check certificates in exact arithmetic.")
@click.argument("files", nargs=-1, required=True, type=common.FILE, metavar="FILE...")
@common.as_json
def verify(files: tuple[str, ...], as_json: bool) -> None:
    """Check certificates in exact arithmetic, and print the claim that each proves.

    Exits with 1 if one is rejected, and with 2 if one cannot be read.

    \b
    Example:
      shufflesearch solve f_min -d 3 -n 7 --certificate proof.json
      shufflesearch verify proof.json
    """
    from shufflesearch.verification import Verdict

    code, entries = 0, []
    for file in files:
        try:
            verdict = ss.verify(file)
        except InputError as error:
            code, verdict = 2, Verdict(False, str(error))
            click.echo(f"Error: {error}", err=True)
        else:
            code = max(code, int(not verdict))
            if not as_json:
                click.echo(f"{file}: {'valid' if verdict else 'REJECTED'}: {verdict.message}")
        entries.append({"file": file, **verdict.to_json()})
    if as_json:
        only = entries[0] if len(entries) == 1 else {}
        click.echo(json.dumps({**only, "valid": code == 0, "certificates": entries}))
    sys.exit(code)


@click.command(short_help="The value of your shuffle, column by column.")
@click.argument("objective")
@click.argument("file", type=common.FILE)
@common.as_json
def evaluate(objective: str, file: str, as_json: bool) -> None:
    """Print the value of the shuffle in FILE, column by column.

    FILE has one permutation a row, or is a result or a certificate in JSON.

    \b
    Example:
      printf '1 2 3 4\\n3 4 1 2\\n' | shufflesearch evaluate f_min -
    """
    from shufflesearch.views.terminal import evaluation_view

    common.report(ss.evaluate(objective, file), evaluation_view, as_json)


@click.command(short_help="Prove your shuffle optimal, or show a better one.")
@click.argument("objective")
@click.argument("file", type=common.FILE)
@common.minimize
@common.constraints
@common.time_limit()
@common.workers
@common.seed
@common.certificate
@common.as_json
def certify(
    objective: str, file: str, certificate: str | None, as_json: bool, **options: Any
) -> None:
    """Prove the shuffle in FILE optimal, or show a better one and exit with 1.

    \b
    Example:
      printf '1 2 3 4\\n3 4 1 2\\n' | shufflesearch certify f_min -
    """
    from shufflesearch.views.terminal import assessment_view

    common.check_outputs([certificate], [file])
    with common.outcome(ss.certify, objective, file, **options) as assessment:
        try:
            if certificate and assessment.result.certificate:
                assessment.result.certificate.save(certificate)
        finally:
            common.report(assessment, assessment_view, as_json)
    sys.exit(int(assessment.optimal is False))


COMMANDS = solve, verify, evaluate, certify
