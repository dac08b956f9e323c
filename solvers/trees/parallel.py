"""Large trees, shared among processes. Threads gain nothing here: each LP takes milliseconds.

A *share* is a stack of waiting subproblems. A process works on it for a while, and returns the
nodes that it made and the stack that is left, which becomes two shares. A share's place is a
tuple, and sorting nodes by place restores the depth-first order.
"""

import heapq
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from dataclasses import replace
from typing import Any

from shufflesearch.certificates.proofs import Node
from shufflesearch.errors import SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing
from shufflesearch.solvers.core.processes import POLL_SECONDS, process_pool
from shufflesearch.solvers.trees.branch_and_bound import Subproblem, TreeSearch
from shufflesearch.solvers.trees.branching_rules import choose

Place = tuple[int, ...]

NODES_ALONE = 1000
"""How many nodes a search makes before it starts processes, which takes a second."""

_NODES_AT_ONCE = 250  # about a second of work, against milliseconds to send a share
# Each share travels with a copy of the list.
_MAX_SHARED_COLUMNS = 500_000


class Helpers:
    """The processes of one search, started when first needed."""

    def __init__(self) -> None:
        self.pool: Any = None
        self.alone = NODES_ALONE

    def close(self) -> None:
        if self.pool:
            self.pool.shutdown(kill_workers=True)

    def nodes(self, tree_search: TreeSearch) -> Iterator[tuple[Place, Node]]:
        """All the search's nodes, each with its place."""
        listed = tree_search.listed
        can_share = listed.search.workers > 1 and len(listed.incidence) <= _MAX_SHARED_COLUMNS
        for node in tree_search:
            yield (), node
            self.alone -= 1
            divisible = len(tree_search.waiting) > 1 and not tree_search.refining
            if can_share and self.alone <= 0 and divisible:
                yield from self._shared(tree_search)
                return

    def _shared(self, tree_search: TreeSearch) -> Iterator[tuple[Place, Node]]:
        listed, search = tree_search.listed, tree_search.listed.search
        pool = self.pool = self.pool or process_pool(search.workers)
        shares = _split((), tree_search.waiting)
        running: dict[Any, Place] = {}
        while (shares or running) and not search.closed:
            search.tick("branching")
            while shares and len(running) < search.workers:
                place, stack = heapq.heappop(shares)
                travelling = replace(listed, search=search.detached())
                future = pool.submit(_work, travelling, tree_search.root, tree_search.cap, stack)
                running[future] = place
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                place = running.pop(future)
                try:
                    nodes, stack, best = future.result()
                except BrokenExecutor:
                    raise SolverError("a helper process died; try again with one worker") from None
                search.offer(best)
                tree_search.cap = min(tree_search.cap, listed.cap)
                for share in _split(place, stack):
                    heapq.heappush(shares, share)
                yield from ((place, node) for node in nodes)


def _split(place: Place, stack: list[Subproblem]) -> list[tuple[Place, list[Subproblem]]]:
    """The stack's shallowest subproblem comes last, and is about as much work as all the others."""
    return [((*place, k), part) for k, part in enumerate((stack[1:], stack[:1])) if part]


def _work(
    listed: ColumnList, root: Pricing, cap: int, stack: list[Subproblem]
) -> tuple[list[Node], list[Subproblem], Array]:
    tree_search = TreeSearch(listed, root, cap, root.within(cap), choose, stack)
    nodes = []
    for node in tree_search:
        nodes.append(node)
        if len(nodes) >= _NODES_AT_ONCE and not tree_search.refining:
            break
    return nodes, tree_search.waiting, rows_of(listed.search.shuffle)
