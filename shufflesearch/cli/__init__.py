"""The command line. Each command imports what it needs when it runs, so that start-up is quick."""

import io
import os
import sys
from typing import Any

import click

from shufflesearch.cli import proofs, sequences, shuffles, tables
from shufflesearch.errors import InputError, SolverError


class _Commands(click.Group):
    """Turns each kind of failure into one message and its exit code."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        # Nothing here multiplies large matrices, and starting BLAS's threads takes time.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Boards need more than ASCII; where a terminal has no more, show ? rather than fail.
        if isinstance(sys.stdout, io.TextIOWrapper):
            encoding = None if sys.stdout.isatty() else "utf-8"
            sys.stdout.reconfigure(encoding=encoding, errors="replace")
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, code = f"Error: {error}", 2
        except SolverError as error:
            message, code = f"Internal error, please report it: {error}", 70
        except KeyboardInterrupt:
            message, code = "Interrupted.", 130
        click.echo(message, err=True)
        ctx.exit(code)


@click.group(
    "shufflesearch", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="shufflesearch")
def main() -> None:
    """Find d permutations of 1..N with the best sum over columns, and prove it.

    \b
    Example:
      shufflesearch solve f_min -d 3 -n 7
    """


for _command in (*shuffles.COMMANDS, *proofs.COMMANDS, *tables.COMMANDS, *sequences.COMMANDS):
    main.add_command(_command)
