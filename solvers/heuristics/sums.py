"""The bounds that need no columns: from the range of an objective, and for a function of a sum."""

from contextlib import suppress

from shufflesearch.certificates.proofs import Convex, Range, Rejected, Rounded, Span, Tails
from shufflesearch.expressions.budget import TooInvolved
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.heuristics.rearrangement import Table
from shufflesearch.solvers.heuristics.tails import best_tails, least_corner


def bound_by_range(search: Search) -> None:
    _prove_rounded(search, Range())
    if not search.proved:
        with suppress(Rejected, TooInvolved):
            search.prove(None, Span())


def bound_sum(table: Table) -> None:
    """By Jensen's inequality for a total, and by the tails for the worst column."""
    table.search.tick(table.summands.size * table.n.bit_length())
    _prove_rounded(table.search, best_tails(table.summands) if table.side else Convex())


def bound_by_corner(table: Table) -> None:
    """Where a few extreme values settle the incumbent's worst column, it is optimal."""
    search = table.search
    if table.side and not search.closed:
        search.tick(table.summands.size * table.n.bit_length() / 2)
        if corner := least_corner(table.summands, rows_of(search.shuffle)):
            with suppress(Rejected):
                search.prove(None, corner)


def _prove_rounded(search: Search, proof: Range | Tails | Convex) -> None:
    """The plain proof comes first, as it keeps to an older format where rounding gains nothing."""
    with suppress(Rejected, TooInvolved):
        search.prove(None, proof)
        if search.proved and search.proved[0].denominator > 1:
            search.prove(None, Rounded(proof))
