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


def begin(table: Table) -> None:
    """A bound, by Jensen for a total and by the tails for the worst column; and a descent."""
    search = table.search
    with search.meter.named("tails" if table.side else "Jensen"):
        search.tick(table.summands.size * table.n.bit_length())
        _prove_rounded(search, best_tails(table.summands) if table.side else Convex())
    if search.closed:
        return
    with search.meter.named("rearrangement"):
        table.descend()
    if table.side and not search.closed:
        # Where a few extreme values settle the incumbent's worst column, it is optimal.
        search.tick(table.summands.size * table.n.bit_length() / 2)
        if corner := least_corner(table.summands, rows_of(search.shuffle)):
            with search.meter.named("tails"), suppress(Rejected):
                search.prove(None, corner)


def _prove_rounded(search: Search, proof: Range | Tails | Convex) -> None:
    """The plain proof comes first, as it keeps to an older format where rounding gains nothing."""
    with suppress(Rejected, TooInvolved):
        search.prove(None, proof)
        if search.proved and search.proved[0].denominator > 1:
            search.prove(None, Rounded(proof))
