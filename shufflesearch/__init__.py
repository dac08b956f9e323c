"""Optimal shuffles of d permutations, with certificates checked in exact arithmetic.

The names below are the public API; the modules behind them are not. Each is imported when first
used, so that verifying a certificate loads no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from shufflesearch.assessing import certify as certify
    from shufflesearch.assessing import evaluate as evaluate
    from shufflesearch.counting import optima as optima
    from shufflesearch.crosschecking import crosscheck as crosscheck
    from shufflesearch.files.shuffles import read_shuffle as read_shuffle
    from shufflesearch.model.errors import InputError as InputError
    from shufflesearch.model.problem import Problem as Problem
    from shufflesearch.model.shuffle import Shuffle as Shuffle
    from shufflesearch.plotting import plot as plot
    from shufflesearch.replaying import replay as replay
    from shufflesearch.result import Interrupted as Interrupted
    from shufflesearch.result import Result as Result
    from shufflesearch.sequences.averages import average as average
    from shufflesearch.sequences.generators import sequence as sequence
    from shufflesearch.sequences.limits import limit as limit
    from shufflesearch.solving import solve as solve
    from shufflesearch.tables.tabulating import table as table
    from shufflesearch.verification import Certificate as Certificate
    from shufflesearch.verification import verify as verify

_HOMES = {
    "Certificate": "verification",
    "InputError": "model.errors",
    "Interrupted": "result",
    "Problem": "model.problem",
    "Result": "result",
    "Shuffle": "model.shuffle",
    "average": "sequences.averages",
    "certify": "assessing",
    "crosscheck": "crosschecking",
    "evaluate": "assessing",
    "limit": "sequences.limits",
    "optima": "counting",
    "plot": "plotting",
    "read_shuffle": "files.shuffles",
    "replay": "replaying",
    "sequence": "sequences.generators",
    "solve": "solving",
    "table": "tables.tabulating",
    "verify": "verification",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
