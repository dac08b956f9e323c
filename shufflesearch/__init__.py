"""Optimal shuffles of d permutations, with certificates checked in exact arithmetic.

The names below are the public API; the modules behind them are not. Each is imported when first
used, so that verifying a certificate loads no solver.
"""

from importlib import import_module

# Under `python -m`, this runs while the current folder may still shadow a module such as typing.
TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import Any

    from shufflesearch.api.average import average as average
    from shufflesearch.api.certify import certify as certify
    from shufflesearch.api.crosscheck import crosscheck as crosscheck
    from shufflesearch.api.evaluate import evaluate as evaluate
    from shufflesearch.api.limit import limit as limit
    from shufflesearch.api.optima import optima as optima
    from shufflesearch.api.plot import plot as plot
    from shufflesearch.api.replay import replay as replay
    from shufflesearch.api.result import Interrupted as Interrupted
    from shufflesearch.api.result import Result as Result
    from shufflesearch.api.sequence import sequence as sequence
    from shufflesearch.api.solve import solve as solve
    from shufflesearch.api.table import table as table
    from shufflesearch.api.verify import Certificate as Certificate
    from shufflesearch.api.verify import verify as verify
    from shufflesearch.errors import InputError as InputError
    from shufflesearch.files.shuffles import read_shuffle as read_shuffle
    from shufflesearch.model.problems.problem import Problem as Problem
    from shufflesearch.model.shuffles.shuffle import Shuffle as Shuffle

_HOMES = {
    "Certificate": "api.verify",
    "InputError": "errors",
    "Interrupted": "api.result",
    "Problem": "model.problems.problem",
    "Result": "api.result",
    "Shuffle": "model.shuffles.shuffle",
    "average": "api.average",
    "certify": "api.certify",
    "crosscheck": "api.crosscheck",
    "evaluate": "api.evaluate",
    "limit": "api.limit",
    "optima": "api.optima",
    "plot": "api.plot",
    "read_shuffle": "files.shuffles",
    "replay": "api.replay",
    "sequence": "api.sequence",
    "solve": "api.solve",
    "table": "api.table",
    "verify": "api.verify",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> "Any":
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
