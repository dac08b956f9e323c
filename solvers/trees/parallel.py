"""Large trees, shared among processes. Threads gain nothing here: each LP takes milliseconds.

A *share* is a stack of waiting subproblems. A process works on it for a while, and returns the
nodes that it made and the stack that is left, which becomes two shares. A share's place is a
tuple, and sorting nodes by place restores the depth-first order.
"""

import copy
import heapq
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from itertools import islice
from typing import Any

from shufflesearch.certificates.proofs import Node
from shufflesearch.model.errors import SolverError
from shufflesearch.model.rationals import Array
from shufflesearch.solvers.branching import Exploration, Subproblem
from shufflesearch.solvers.choosing import choose
from shufflesearch.solvers.processes import process_pool
from shufflesearch.solvers.relaxation import Pricing
from shufflesearch.solvers.table import Table

Place = tuple[int, ...]

NODES_ALONE = 1000
"""How many nodes a search makes before it starts processes, which takes a second."""

_NODES_AT_ONCE = 250
# Each share travels with a copy of the table.
_MAX_SHARED_COLUMNS = 500_000


class Team:
    """The processes of one search, started when first needed."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.pool: Any = None
        self.alone = NODES_ALONE

    def close(self) -> None:
        if self.pool:
            self.pool.shutdown(kill_workers=True)

    def nodes(self, exploration: Exploration) -> Iterator[tuple[Place, Node]]:
        """All the exploration's nodes, each with its place."""
        can_share = self.table.search.workers > 1 and len(self.table.cost) <= _MAX_SHARED_COLUMNS
        for node in exploration:
            yield (), node
            self.alone -= 1
            if can_share and self.alone <= 0 and len(exploration.waiting) > 1:
                yield from self._shared(exploration)
                return

    def _shared(self, exploration: Exploration) -> Iterator[tuple[Place, Node]]:
        table, search = self.table, self.table.search
        pool = self.pool = self.pool or process_pool(search.workers)
        shares = _split((), exploration.waiting)
        running: dict[Any, Place] = {}
        while (shares or running) and not search.closed:
            search.clock.tick()
            while shares and len(running) < search.workers:
                place, stack = heapq.heappop(shares)
                travelling = copy.copy(table)
                travelling.search = search.detached()
                running[
                    pool.submit(_work, travelling, exploration.root, exploration.cap, stack)
                ] = place
            for future in wait(running, 0.1, FIRST_COMPLETED).done:
                place = running.pop(future)
                try:
                    nodes, stack, best = future.result()
                except BrokenExecutor:
                    raise SolverError("a helper process died; try again with one worker") from None
                search.offer(best)
                exploration.cap = min(exploration.cap, table.cost_to_beat(search.value))
                for share in _split(place, stack):
                    heapq.heappush(shares, share)
                yield from ((place, node) for node in nodes)


def _split(place: Place, stack: list[Subproblem]) -> list[tuple[Place, list[Subproblem]]]:
    """The stack's shallowest subproblem comes last, and is about as much work as all the others."""
    return [((*place, k), part) for k, part in enumerate((stack[1:], stack[:1])) if part]


def _work(
    table: Table, root: Pricing, cap: int, stack: list[Subproblem]
) -> tuple[list[Node], list[Subproblem], Array]:
    exploration = Exploration(table, root, cap, root.within(cap), choose, stack)
    nodes = list(islice(exploration, _NODES_AT_ONCE))
    return nodes, exploration.waiting, table.search.shuffle._rows
