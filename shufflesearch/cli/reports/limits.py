"""Limits and averages in the terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from shufflesearch.views.terminal import Block, aligned, read_line, with_decimal

if TYPE_CHECKING:
    from shufflesearch.api.average import Average
    from shufflesearch.api.limit import Bracket, Limits


def _bracket(name: str, bracket: Bracket) -> str:
    return f"{name} = {with_decimal(bracket.lower)}" if bracket.closed else bracket.text(name)


def limits_view(limits: Limits) -> list[Block]:
    best = "greatest" if limits.sense == "max" else "least"
    facts = [
        (_bracket("B", limits.B), f"the {best} average over one uniformly distributed sequence"),
        (_bracket("C", limits.C), f"the {best} integral over d-stochastic measures"),
    ]
    verdict = "Certified"
    if limits.B.upper < limits.C.lower:
        verdict = "B < C, certified"
    elif limits.C.upper < limits.B.lower:
        verdict = "C < B, certified"
    elif limits.B.closed and limits.B == limits.C:
        verdict = "B = C, certified"
    verdict += f" on grids up to N = {limits.resolution} in {limits.seconds:.2f} s."
    if not limits.within_tolerance:
        verdict += " A finer grid may narrow the open bracket."
    return [Text(f"{limits.objective}, d = {limits.d}", "bold"), aligned(facts), verdict]


def average_view(result: Average) -> list[Block]:
    facts = [
        ("average", f"{result.average:.6f}"),
        ("best possible limit", _bracket("B", result.B)),
        (
            "star discrepancy",
            ("" if result.discrepancy_is_exact else "at most ") + f"{result.discrepancy:.3g}",
        ),
    ]
    beyond = (
        result.average > result.B.upper + 1e-6
        if result.sense == "max"
        else result.average < result.B.lower - 1e-6
    )
    note = "B bounds only the limit, and only of uniformly distributed sequences."
    title = Text(f"{result.objective}, d = {result.d}, {result.terms:,} terms", "bold")
    return [
        title + Text(read_line(result.read)),
        aligned(facts),
        note if beyond else "",
    ]
