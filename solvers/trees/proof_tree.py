"""Proof trees for any objective whose columns can be listed.

Each round asks for a shuffle within a gap of the LP's bound. A narrow gap leaves few columns and a
small tree, and a round that finds nothing proves a better bound. The gap widens until a round
finds the optimum. Heuristics run on the side, so that a stop at any time has a good shuffle.
"""

import math
from contextlib import closing
from itertools import islice

import numpy as np

from shufflesearch.certificates.proofs import Node
from shufflesearch.model.sizes import MAX_FILE_BYTES, MAX_NODES, count_columns
from shufflesearch.solvers.branching import Exploration
from shufflesearch.solvers.choosing import choose, greedy
from shufflesearch.solvers.relaxation import Pricing, by_slack, solve_root
from shufflesearch.solvers.search import Search
from shufflesearch.solvers.sharing import Place, Team
from shufflesearch.solvers.table import Table, check_size

_QUICK_COLUMNS = 100_000
_GROWTH = 4
"""How many times as many nodes each round should have as the last."""


def solve(search: Search) -> None:
    problem = search.problem
    check_size(problem, problem.symmetric)
    if count_columns(problem.d, problem.n, problem.symmetric) > _QUICK_COLUMNS:
        # The LP will take a while, so have a fair shuffle first.
        from shufflesearch.solvers import local

        local.anneal(search, search.random_board(), 100)
    table = Table(search, problem.symmetric)
    with closing(Team(table)) as team:
        Deepening(table, solve_root(table), team).run()


class Deepening:
    def __init__(self, table: Table, root: Pricing, team: Team) -> None:
        self.table, self.root, self.search, self.team = table, root, table.search, team
        self.nodes = 0
        self.next_heuristics = 200
        # The bytes of a certificate that are left for its tree, with a margin for the rest.
        self.room = MAX_FILE_BYTES - len(str(self.search.problem.objective.to_json())) - 2**21

    def run(self) -> None:
        table, root, search = self.table, self.root, self.search
        rank = min(len(root.slack) - 1, 2 * len(table.need))
        gap, cap = int(np.partition(root.slack, rank)[rank]) // 4, root.bound - 1
        last_gap = last_size = 0
        while not (search.closed or search.exhausted):
            # Costs are multiples of the unit, so each round's cap is one, and a new one.
            cap = max(cap + table.unit, root.bound + gap) // table.unit * table.unit
            cap = min(cap, table.cost_to_beat(search.value))
            gap, size = cap - root.bound, self.round(cap)
            # The tree grows about exponentially with the gap.
            growth = math.log(size / last_size) if 0 < last_size < size else 0
            step = (gap - last_gap) * math.log(_GROWTH) / growth if growth else gap
            last_gap, last_size = gap, size
            gap += int(min(step, gap * (1 if size < 30 else 0.4)))

    def round(self, cap: int) -> int:
        """Find the best shuffle of cost ≤ cap, prove that there is no better, and count nodes."""
        table, search = self.table, self.search
        live = self.root.within(cap)
        if len(live) > 100 * len(table.need):
            self.plunge(cap, 2 * len(table.need))
        exploration = Exploration(table, self.root, cap, live, choose)
        tree: list[tuple[Place, Node]] = []
        size, room = 0, self.room
        for size, (place, node) in enumerate(self.team.nodes(exploration), 1):
            room -= _bytes(node, table.d)
            if room > 0 and size <= MAX_NODES:
                tree.append((place, node))
            search.report(f"branching, {self.nodes:,} nodes")
            self.nodes += 1
            if self.nodes == self.next_heuristics:
                self.improve()
                self.next_heuristics *= 3
        if search.closed:
            return size
        if len(tree) == size:
            tree.sort(key=lambda entry: entry[0])
            table.prove(exploration.cap, [node for _, node in tree])
        elif exploration.cap >= table.cost_to_beat(search.value):
            search.exhausted = True
            search.notes.append("The proof tree is too large for a certificate.")
        return size

    def plunge(self, cap: int, nodes: int) -> None:
        """Begin a search among the columns of least slack, only to find shuffles."""
        live = by_slack(self.table, self.root, cap, 30 * len(self.table.need))
        if len(live):
            for _ in islice(Exploration(self.table, self.root, cap, live, greedy), nodes):
                pass

    def improve(self) -> None:
        """Spend a small share of the work so far on finding a better shuffle."""
        from shufflesearch.solvers import covering, local

        table, search = self.table, self.search
        local.anneal(search, search.random_board(), self.nodes // 4)
        self.plunge(table.cost_to_beat(search.value), max(self.nodes // 25, 2 * table.n))
        if self.nodes > 1000:
            covering.improve(table, self.root, effort=self.nodes / 20_000)


def _bytes(node: Node, d: int) -> int:
    """At least the size of the node in a certificate."""
    if node.potentials is None:
        return 3
    return (
        120
        + 8 * d
        + 20 * len(node.multipliers)
        + node.potentials.size * (len(str(np.abs(node.potentials).max())) + 2)
    )
