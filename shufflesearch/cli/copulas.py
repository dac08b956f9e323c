"""The commands that make a shuffle, and sample its copula."""

from typing import Any

import click

import shufflesearch as ss
from shufflesearch.cli import options, running
from shufflesearch.errors import InputError


@click.command(short_help="Make a shuffle: a rotation, from ranks, or refined.")
@click.argument("file", type=options.FILE, required=False)
@click.option("--rotation", type=int, metavar="D", help="The rotations by multiples of 1/D.")
@click.option(
    "--ranks", type=options.FILE, metavar="FILE", help="The ranks of a sample, one point a row."
)
@click.option("--refine", type=int, default=1, metavar="K", help="Raise the resolution to K·N.")
@options.reading
@options.output("Write here, not to standard output")
@options.as_json
def shuffle(
    file: str | None,
    rotation: int | None,
    ranks: str | None,
    refine: int,
    output: str | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Write the shuffle in FILE, the rotation shuffle, or that of a data sample's ranks.

    \b
    Example:
      shufflesearch shuffle --rotation 3 --refine 2
    """
    from shufflesearch.api.output import save_shuffle
    from shufflesearch.files.reading import Reading
    from shufflesearch.files.values import read_values
    from shufflesearch.model.shuffles.shuffle import rows_of

    if (file, rotation, ranks).count(None) != 2:
        raise InputError("give one of FILE, --rotation and --ranks")
    running.check_outputs([None if output == "-" else output], [file, ranks])
    if ranks is not None:
        values, read = read_values(ranks, Reading(**reading))
        for warning in read.warnings:
            click.echo(f"Warning: {warning}.", err=True)
        made = ss.Shuffle.from_ranks(list(zip(*values.variables, strict=True)))
    elif rotation is not None:
        made = ss.Shuffle.rotation(rotation)
    else:
        made = ss.read_shuffle(file or "", sheet=reading["sheet"])
    made = made.refine(refine)
    if output in (None, "-") or as_json:
        running.stream(output, [rows_of(made) + 1], as_json, "permutations")
    else:
        save_shuffle(output or "", made, lambda: {"permutations": made.permutations})


@click.command(short_help="Points of a shuffle's copula, as CSV.")
@click.argument("file", type=options.FILE)
@click.option(
    "--size", type=int, default=1000, show_default=True, metavar="M", help="How many points."
)
@options.seed
@options.sheet
@options.text_output
@options.as_json
def sample(
    file: str, size: int, seed: int, sheet: str | None, output: str | None, as_json: bool
) -> None:
    """Draw points from the copula of the shuffle in FILE, as CSV with the header x1,...,xd.

    \b
    Example:
      shufflesearch shuffle --rotation 3 | shufflesearch sample - --size 5
    """
    from shufflesearch.model.shuffles.copula import samples
    from shufflesearch.model.shuffles.shuffle import rows_of

    running.check_outputs([None if output == "-" else output], [file])
    rows = rows_of(ss.read_shuffle(file, sheet=sheet))
    header = ",".join(f"x{i + 1}" for i in range(len(rows))) + "\n"
    running.stream(output, samples(rows, size, seed), as_json, "points", header)


COMMANDS = shuffle, sample
