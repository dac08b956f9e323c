"""The one list of methods. The API, the option --method and `crosscheck` all read it."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from shufflesearch.solvers.core.search import Search


class Method(NamedTuple):
    module: str  # in solvers/, with a function solve(search); imported when first used
    heading: str | None  # of its column in a cross-check; None if it takes no part


BY_NAME = {
    "auto": Method("auto", "certificate"),
    "cpsat": Method("by_cpsat", "CP-SAT"),
    "blocks": Method("heuristics.blocks", "blocks"),
    "local": Method("heuristics.local", "local"),
    "brute": Method("brute", "brute"),
    "textbook": Method("cpsat.textbook", None),
}
METHODS = tuple(BY_NAME)


def witnesses() -> dict[str, str]:
    """The methods of a cross-check with their headings. The certificate has the last word."""
    in_order = sorted(BY_NAME.items(), key=lambda entry: entry[0] == "auto")
    return {name: method.heading for name, method in in_order if method.heading}


def run_method(name: str, search: "Search") -> None:
    """Any method but `auto` need only optimise sums: the worst column is a series of those."""
    module = import_module(f"shufflesearch.solvers.{BY_NAME[name].module}")
    with search.meter.named(name):
        if name == "auto" or not search.problem.bottleneck:
            module.solve(search)
        elif not (hasattr(module, "prepare") and module.prepare(search)):
            import_module("shufflesearch.solvers.thresholds").solve(search, module.solve)
