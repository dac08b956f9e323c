"""Large trees, shared among processes. Threads gain nothing here: each LP takes milliseconds.

A *share* is a stack of waiting subproblems. A process works on it for a while, and returns the
nodes that it made and the stack that is left, which becomes two shares. A share's place is a
tuple, and sorting nodes by place restores the depth-first order.
"""

import heapq
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, wait
from dataclasses import replace
from typing import Any

from shufflesearch.certificates.proofs import Node
from shufflesearch.errors import InputError, SolverError
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.shuffles.shuffle import rows_of
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing
from shufflesearch.solvers.core.processes import POLL_SECONDS, cluster_client, process_pool
from shufflesearch.solvers.core.search import Search
from shufflesearch.solvers.trees.branch_and_bound import Subproblem, TreeSearch
from shufflesearch.solvers.trees.branching_rules import Rule
from shufflesearch.solvers.trees.cutting import Cutter

Place = tuple[int, ...]
Share = tuple[Place, list[Subproblem]]

NODES_ALONE = 1000
"""How many nodes a search makes before it starts processes, which takes a second."""

_NODES_AT_ONCE = 250  # about a second of work, against milliseconds to send a share
_MOST_LOSSES = 5  # more are no accidents
# Each share travels with a copy of the list.
_MAX_SHARED_COLUMNS = 500_000


class Helpers:
    """The processes of one search, here or on a cluster, started when first needed."""

    def __init__(self) -> None:
        self.pool: Any = None
        self.client: Any = None
        self.alone = NODES_ALONE
        self.losses = 0

    def close(self) -> None:
        if self.client:
            self.client.close()
        elif self.pool:
            self.pool.shutdown(kill_workers=True)

    def nodes(self, tree_search: TreeSearch) -> Iterator[tuple[Place, Node]]:
        """All the search's nodes, each with its place."""
        listed, search = tree_search.listed, tree_search.listed.search
        has_help = search.workers > 1 or search.scheduler is not None
        can_share = has_help and len(listed.incidence) <= _MAX_SHARED_COLUMNS
        for node in tree_search:
            yield (), node
            self.alone -= 1
            divisible = len(tree_search.waiting) > 1 and not tree_search.refining
            if can_share and self.alone <= 0 and divisible:
                yield from self._shared(tree_search)
                return

    def _start(self, search: Search) -> None:
        if search.scheduler is None:
            self.pool = process_pool(search.workers)
        else:
            self.client = self.client or cluster_client(search.scheduler)
            self.pool = self.client.get_executor(pure=False)

    def _room(self, search: Search) -> int:
        """How many shares may be in work at once. A cluster may grow and shrink."""
        return max(1, sum(self.client.nthreads().values())) if self.client else search.workers

    def _shared(self, tree_search: TreeSearch) -> Iterator[tuple[Place, Node]]:
        listed, search = tree_search.listed, tree_search.listed.search
        if self.pool is None:
            self._start(search)
        shares, room = _split((), tree_search.waiting), self._room(search)
        running: dict[Any, tuple[Share, Any]] = {}
        while (shares or running) and not search.closed:
            search.tick("branching")
            while shares and len(running) < room:
                share = heapq.heappop(shares)
                running[self._submit(tree_search, share)] = share, self.pool
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                (place, stack), pool = running.pop(future)
                if self._is_lost(future, pool, search):
                    heapq.heappush(shares, (place, stack))
                    continue
                nodes, stack, best, to_beat = future.result()
                search.offer(best)
                search.aim_past(to_beat)
                tree_search.cap, room = min(tree_search.cap, listed.cap), self._room(search)
                for share in _split(place, stack):
                    heapq.heappush(shares, share)
                yield from ((place, node) for node in nodes)

    def _submit(self, tree_search: TreeSearch, share: Share) -> Any:
        search = tree_search.listed.search
        travelling = replace(tree_search.listed, search=search.detached())
        task = (
            travelling,
            tree_search.root,
            tree_search.cap,
            share[1],
            tree_search.rule,
            tree_search.cutter,
        )
        try:
            return self.pool.submit(_work, *task)
        except BrokenExecutor:  # a process died between two shares
            self._start(search)
            return self.pool.submit(_work, *task)

    def _is_lost(self, future: Any, pool: Any, search: Search) -> bool:
        """Whether a share is to be done again. Dask does so itself, up to a few losses."""
        if self.client and self.client.status != "running":
            raise InputError(f"the Dask scheduler at {search.scheduler} has gone")
        fault = CancelledError() if future.cancelled() else future.exception()
        is_killed = type(fault).__name__ == "KilledWorker"
        if not (is_killed or isinstance(fault, BrokenExecutor | CancelledError)):
            return False
        if pool is self.pool:
            self.losses += 1
            if self.losses > _MOST_LOSSES:
                raise SolverError("helper processes keep dying; try again with one worker")
            self._start(search)
        return True


def _split(place: Place, stack: list[Subproblem]) -> list[Share]:
    """The stack's shallowest subproblem comes last, and is about as much work as all the others."""
    return [((*place, k), part) for k, part in enumerate((stack[1:], stack[:1])) if part]


def _work(
    listed: ColumnList,
    root: Pricing,
    cap: int,
    stack: list[Subproblem],
    rule: Rule,
    cutter: Cutter | None,
) -> tuple[list[Node], list[Subproblem], Array, Exact]:
    tree_search = TreeSearch(listed, root, cap, root.within(cap), rule, list(stack), cutter=cutter)
    nodes = []
    for node in tree_search:
        nodes.append(node)
        if len(nodes) >= _NODES_AT_ONCE and not tree_search.refining:
            break
    return nodes, tree_search.waiting, rows_of(listed.search.shuffle), listed.search.to_beat
