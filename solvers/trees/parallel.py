"""Large trees, shared among processes. Threads gain nothing here: each LP takes milliseconds.

A *share* is a stack of waiting subproblems. A process works on it for a while, and returns the
nodes that it made and the stack that is left, which becomes two shares. A share's place is a
tuple, and sorting nodes by place restores the depth-first order.

A share that fails is done again: on the cluster while that serves, then in local processes, and at
last in this one.
"""

import heapq
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from typing import Any

from shufflesearch.certificates.proofs import Node
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_of
from shufflesearch.solvers.columns.listed import ColumnList
from shufflesearch.solvers.columns.relaxation import Pricing
from shufflesearch.solvers.core.blas import blas_threads
from shufflesearch.solvers.core.cluster import CLUSTER
from shufflesearch.solvers.core.meter import ENTRY, Meter
from shufflesearch.solvers.core.processes import POLL_SECONDS, Pool
from shufflesearch.solvers.trees.branch_and_bound import Subproblem, TreeSearch
from shufflesearch.solvers.trees.branching_rules import Rule

Place = tuple[int, ...]
Share = tuple[Place, list[Subproblem]]
Worked = tuple[list[Node], list[Subproblem], Array, Exact | None, float]
"""The nodes made, the stack that is left, the incumbent, the best uncoloured gain, and the work."""

NODES_ALONE = 1000
"""How many nodes a search makes before it starts processes, which takes a second."""

_NODES_AT_ONCE = 250  # about a second of work, against milliseconds to send a share
_ACCIDENTS = 2  # after so many failed shares, each further one leaves room for one helper less
_MAX_LOCAL_COLUMNS = 500_000  # a local process is sent a copy of the list with each share


class Helpers:
    """The processes of one search, on its cluster or here, started when first needed."""

    def __init__(self) -> None:
        self.cluster = CLUSTER.get()
        self.pool: Pool | None = None
        self.sent: tuple[ColumnList, Pricing, Future[Any]] | None = None
        self.alone = NODES_ALONE
        self.failures = 0

    def close(self) -> None:
        if self.pool:
            self.pool.close()

    def nodes(self, tree_search: TreeSearch) -> Iterator[tuple[Place, Node]]:
        """All the search's nodes, each with its place."""
        for node in tree_search:
            yield (), node
            self.alone -= 1
            divisible = len(tree_search.waiting) > 1 and not tree_search.refining
            if self.alone <= 0 and divisible and self._room(tree_search.listed):
                yield from self._shared(tree_search)
                return

    def _room(self, listed: ColumnList) -> int:
        """How many shares may be in work at once."""
        if self.cluster:
            size = max(1, self.cluster.threads)
        elif listed.search.workers > 1 and len(listed.incidence) <= _MAX_LOCAL_COLUMNS:
            size = listed.search.workers
        else:
            return 0
        return max(0, min(size, size + _ACCIDENTS - self.failures))

    def _shared(self, tree_search: TreeSearch) -> Iterator[tuple[Place, Node]]:
        listed, search = tree_search.listed, tree_search.listed.search
        shares = _split((), tree_search.waiting)
        running: dict[Future[Worked], Share] = {}
        while (shares or running) and not search.closed:
            search.meter.look()
            if self.cluster and self.cluster.loss:
                shares = sorted([*shares, *running.values()])
                running, self.cluster, self.failures = {}, None, 0
            while shares and len(running) < self._room(listed):
                share = heapq.heappop(shares)
                running[self._submit(tree_search, share[1])] = share
            if running:
                finished = self._finished(listed, running, shares)
            else:
                place, stack = heapq.heappop(shares)
                finished = [(place, _work(listed, tree_search.root, *_task(tree_search, stack)))]
            for place, (nodes, stack, best, uncoloured, work) in finished:
                search.offer(best)
                if uncoloured is not None:
                    search.uncoloured = max(uncoloured, listed.cutoff_gain)
                search.tick(work / ENTRY)
                tree_search.cutoff = min(tree_search.cutoff, listed.cutoff)
                for share in _split(place, stack):
                    heapq.heappush(shares, share)
                yield from ((place, node) for node in nodes)

    def _submit(self, tree_search: TreeSearch, stack: list[Subproblem]) -> Future[Worked]:
        listed, root, search = tree_search.listed, tree_search.root, tree_search.listed.search
        large = replace(listed, search=search.detached()), root
        small = search.best, _task(tree_search, stack)
        if self.cluster:
            if self.sent is None or self.sent[0] is not listed or self.sent[1] is not root:
                self.sent = listed, root, self.cluster.send(large)
            return self.cluster.submit(_work_elsewhere, *small, sent=self.sent[2])
        self.pool = self.pool or Pool(search.workers)
        return self.pool.submit(_work_elsewhere, large, *small)

    def _finished(
        self, listed: ColumnList, running: dict[Future[Worked], Share], shares: list[Share]
    ) -> list[tuple[Place, Worked]]:
        """Wait a moment for running shares. Those that fail go back among the waiting `shares`."""
        finished = []
        for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
            share = running.pop(future)
            if (fault := future.exception()) is None:
                finished.append((share[0], future.result()))
                self.failures = max(0, self.failures - 1)
                continue
            heapq.heappush(shares, share)
            self.failures += 1
            self.sent = None  # the list may have been lost with its worker
            if self._room(listed):
                continue
            if self.cluster:
                self.cluster.give_up(str(fault) or repr(fault))
            else:
                listed.search.warnings.append("Helper processes kept failing, and were given up.")
        return finished


def _split(place: Place, stack: list[Subproblem]) -> list[Share]:
    """The stack's shallowest subproblem comes last, and is about as much work as all the others."""
    return [((*place, k), part) for k, part in enumerate((stack[1:], stack[:1])) if part]


def _task(tree_search: TreeSearch, stack: list[Subproblem]) -> tuple[Any, ...]:
    """The arguments of `_work` that change from share to share."""
    return tree_search.cutoff, stack, tree_search.rule


def _work_elsewhere(
    large: tuple[ColumnList, Pricing],
    best: tuple[Shuffle, Exact, Exact],
    task: tuple[Any, ...],
    stop: Callable[[], bool] | None = None,
) -> Worked:
    listed, root = large
    listed.search.best, listed.search.meter = best, Meter(stop=stop)
    with blas_threads(1):
        return (*_work(listed, root, *task)[:-1], listed.search.meter.work)


def _work(
    listed: ColumnList,
    root: Pricing,
    cutoff: int,
    stack: list[Subproblem],
    rule: Rule,
) -> Worked:
    tree_search = TreeSearch(listed, root, cutoff, root.within(cutoff), rule, list(stack))
    nodes = []
    for node in tree_search:
        nodes.append(node)
        if len(nodes) >= _NODES_AT_ONCE and not tree_search.refining:
            break
    return nodes, tree_search.waiting, rows_of(listed.search.shuffle), listed.search.uncoloured, 0
