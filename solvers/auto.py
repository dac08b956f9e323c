"""The quickest way to a certified optimum."""

from shufflesearch.solvers.constructions import construct
from shufflesearch.solvers.search import Search


def solve(search: Search) -> None:
    rows, bound, proof = construct(search.problem)
    search.offer(rows)
    search.prove(bound, proof)
