"""The commands that solve, evaluate and certify."""

import sys
from typing import Any

import click

import shufflesearch as ss
from shufflesearch.cli import options, running


@click.command(short_help="Find the best shuffle, and certify it.")
@click.argument("objective", required=False)
@options.size
@options.method
@options.statement
@options.search_limits()
@options.tolerance
@options.workers
@click.option("--scheduler", metavar="ADDRESS", help="Share a large proof tree on a Dask cluster.")
@options.seed
@options.certificate
@options.output("Save the answer")
@options.as_json
def solve(
    objective: str | None,
    certificate: str | None,
    output: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Find the best shuffle for OBJECTIVE, and certify it.

    A shuffle is d permutations of 1..N, and its value is the sum of OBJECTIVE over its columns
    (x1, ..., xd). f_min, f_max and f_sum are the least, greatest and total distance between two
    entries of a column; g_min, g_max and g_sum, between neighbouring entries. Or write an
    expression in x1..xd, N and d, with sum, prod, min or max over the lists x, pairs and steps.

    \b
    Examples:
      shufflesearch solve f_min -d 3 -n 7
      shufflesearch solve g_max -d 4 -n 10 --method cpsat --certificate proof.json
      shufflesearch solve "prod(x)" -d 5 -n 12 --minimize
      shufflesearch solve "abs(x1-x2)*x3" -d 3 -n 9 --fix 2:1=5
      printf ',wash,cook\\nAnn,4,2\\nBob,3,6\\n' | shufflesearch solve --tensor - --minimize
    """
    from shufflesearch.cli.reports.results import result_view

    running.check_outputs([certificate, output], [given["tensor"], given["values"]])
    given |= running.vetting(certificate)
    with running.outcome(ss.solve, objective, **given) as result:
        savable = result.shuffle or (output or "").lower().endswith(".json")
        with running.saving((certificate, result.certificate), (output, savable and result)):
            running.report(result, result_view, as_json)
    sys.exit(int(result.status == "infeasible"))


@click.command(short_help="The value of your shuffle, column by column.")
@click.argument("words", nargs=-1, type=options.FILE, metavar="OBJECTIVE FILE")
@options.minimize
@options.bottleneck
@options.tables
@options.level
@options.as_json
def evaluate(words: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Print the value of the shuffle in FILE, column by column.

    FILE has one permutation a row, or is a result or a certificate in JSON.

    \b
    Example:
      printf '1 2 3 4\\n3 4 1 2\\n' | shufflesearch evaluate f_min -
    """
    from shufflesearch.cli.reports.results import evaluation_view

    objective, file = options.objective_and_file(words, given["tensor"])
    running.report(ss.evaluate(objective, file, **given), evaluation_view, as_json)


@click.command(short_help="Prove your shuffle optimal, or show a better one.")
@click.argument("words", nargs=-1, type=options.FILE, metavar="OBJECTIVE FILE")
@options.statement
@options.search_limits()
@options.tolerance
@options.workers
@options.seed
@options.certificate
@options.output("Save the best shuffle")
@options.as_json
def certify(
    words: tuple[str, ...], certificate: str | None, output: str | None, as_json: bool, **given: Any
) -> None:
    """Prove the shuffle in FILE optimal, or show a better one and exit with 1.

    \b
    Example:
      printf '1 2 3 4\\n3 4 1 2\\n' | shufflesearch certify f_min -
    """
    from shufflesearch.cli.reports.results import assessment_view

    objective, file = options.objective_and_file(words, given["tensor"])
    running.check_outputs([certificate, output], [file, given["tensor"], given["values"]])
    given |= running.vetting(certificate)
    with running.outcome(ss.certify, objective, file, **given) as assessment:
        result = assessment.result
        with running.saving((certificate, result.certificate), (output, result)):
            running.report(assessment, assessment_view, as_json)
    sys.exit(int(assessment.optimal is False))


@click.command(short_help="List or count all optimal shuffles.")
@click.argument("objective", required=False)
@options.size
@options.statement
@click.option("--count", is_flag=True, help="Only count them.")
@click.option(
    "--limit",
    type=int,
    metavar="M",
    help="Stop after M.  [default: 1,000 in a list, none in a count]",
)
@options.search_limits("Stop after S seconds with those found so far.")
@options.workers
@options.seed
@options.certificate
@options.output("Save the shuffles", "csv", "tsv", "json")
@options.as_json
def optima(
    objective: str | None, certificate: str | None, output: str | None, as_json: bool, **given: Any
) -> None:
    """List or count the optimal shuffles whose first permutation is the identity.

    \b
    Examples:
      shufflesearch optima f_max -d 2 -n 3
      shufflesearch optima f_max -d 2 -n 8 --count
    """
    from shufflesearch.cli.reports.results import optima_view
    from shufflesearch.files.writing import any_digits

    running.check_outputs([certificate, output], [given["tensor"], given["values"]])
    given |= running.vetting(certificate)
    with (
        running.outcome(ss.optima, objective, **given) as found,
        running.saving((certificate, found.result.certificate), (output, found)),
        any_digits(),
    ):
        running.report(found, optima_view, as_json)
    sys.exit(int(found.result.status == "infeasible"))


COMMANDS = solve, evaluate, certify, optima
