"""The command line. Each command imports what it needs when it runs, so that start-up is quick."""

from typing import Any

import click

from shufflesearch.cli import copulas, process, proofs, sequences, shuffles, tables
from shufflesearch.errors import InputError, SolverError, suggestion


class _Commands(click.Group):
    """Turns each kind of failure into one message and its exit code."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if (
            args[0] not in self.commands
            and not ctx.resilient_parsing
            and not args[0].startswith("-")
        ):
            ctx.fail(
                f"no such command {args[0]!r}; {suggestion(args[0], self.commands)}".rstrip("; ")
            )
        return super().resolve_command(ctx, args)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        # On Windows click would take the * of an expression for a pattern of file names.
        with process.well_behaved():
            return super().main(*args, windows_expand_args=False, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, code = f"Error: {error}", 2
        except SolverError as error:
            message, code = f"Internal error, please report it: {error}", 70
        except MemoryError:
            message, code = "Error: out of memory; lower d or N", 2
        except KeyboardInterrupt:
            message, code = "Interrupted.", process.interrupted_code()
        except BrokenPipeError:
            process.leave_closed_pipe()
        click.echo(message, err=True)
        ctx.exit(code)


@click.group(
    "shufflesearch", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="shufflesearch")
def main() -> None:
    """Find the best shuffle, and prove that it is the best.

    A shuffle is d permutations of 1..N, written one below the other. Its value is the sum of an
    objective over its N columns: for example of f_min, the least distance between two entries of a
    column. Its board is the N × N picture with a mark at (n, σ(n)) for each permutation σ.

    As N grows, the best mean value tends to a limit C. B is the best such mean over the windows of
    d terms in one uniformly distributed sequence.

    \b
    Example:
      shufflesearch solve f_min -d 3 -n 7

    After Heintze and Trutschnig (2026), arXiv 2605.31515.
    """


for _module in (shuffles, proofs, tables, copulas, sequences):
    for _command in _module.COMMANDS:
        main.add_command(_command)


def run() -> None:
    """The command as a process of its own."""
    with process.ending_promptly():
        main()
