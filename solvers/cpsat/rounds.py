"""CP-SAT on the columns that can still matter.

The LP's duals give a bound, and each column a reduced cost: the least that using it costs above
that bound. CP-SAT is given the columns of least reduced cost, more in each round. The search ends
when a shuffle meets the bound, or when a round has held every column that a better one could use.
"""

import math

from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import (
    FIRST_COLUMNS_AN_ITEM,
    by_reduced_cost,
    solve_root,
)
from shufflesearch.solvers.cpsat import set_partition

MAX_BOOLEANS = 100_000

_GROWTH = 3  # of the model; the earlier rounds then cost half as much as the last
_COLUMNS_A_UNIT = 1000  # of work, in a round that cannot end the search


def solve_list(listed: ColumnList) -> None:
    search, root = listed.search, solve_root(listed)
    size = FIRST_COLUMNS_AN_ITEM * len(listed.items)
    while not listed.settled:
        useful = by_reduced_cost(listed, root, listed.cutoff, size + 1)
        whole = len(useful) <= size
        last = whole or size >= MAX_BOOLEANS
        work = math.inf if last else size / _COLUMNS_A_UNIT
        if (
            set_partition.partition(listed, root, useful[:size], work)
            and whole
            and listed.is_last_word
        ):
            search.is_exhausted = True
        if last:
            if not whole and not search.closed:
                search.notes.append(f"CP-SAT stopped at its limit of {MAX_BOOLEANS:,} columns.")
            return
        size = min(_GROWTH * size, MAX_BOOLEANS)
