from fractions import Fraction

import numpy as np
import pytest
from folding_texts import TEXTS
from hypothesis import given, settings
from hypothesis import strategies as st

from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.paths import PathChecker
from shufflesearch.certificates.proofs import Shortlist
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.solvers.columns.items import all_columns
from shufflesearch.solvers.graphs.graph import build, smallest_graph
from shufflesearch.solvers.graphs.paths import Paths


@settings(max_examples=200)
@given(TEXTS, st.integers(3, 4), st.booleans(), st.integers(0, 99))
def test_both_graphs_have_the_columns_and_values_of_the_list(text, d, minimize, seed):
    random, n = np.random.default_rng(seed), 4
    options = [
        {},
        {},
        {"fix": [(2, 1, 3)], "forbid": [(d, 2, 2)]},
        {"values": np.tile([[1], [5], [2], [7]], d)},
    ]
    problem = pose(text, d, n, minimize=minimize, **options[seed % 4])
    for in_order in {False, problem.symmetric}:
        columns, values = problem.weigh(all_columns(d, n, in_order, no_deadline), no_deadline)
        if not columns.size:
            return
        gains = [problem.sign * value for value in values.tolist()]
        graph = build(problem, in_order, in_order, 10**6, no_deadline)
        paths = Paths(graph, np.zeros(n, np.int64)).within(2**60, 10**6, no_deadline)
        assert paths.tolist() == columns.tolist()
        for cost, gain in zip(graph.costs_of(columns)[1].tolist(), gains, strict=True):
            assert 0 <= graph.top - cost - graph.scale * gain < d
            assert not graph.step or (gain - graph.example) % graph.step == 0
        # With a fine scale the checker keeps just the columns that Lemma 1 leaves to a rival.
        scale, u = 10**40, random.integers(-9, 9, (1 if in_order else d, n)).astype(object)
        rows = np.broadcast_to(u, (d, n))
        excess = np.array(gains) - sum(
            row[entries] for row, entries in zip(rows, columns, strict=True)
        )
        least = random.choice(excess)
        goal = rows.sum() + (n - 1) * excess.max() + least - Fraction(1, 10**35)
        if graph.step:
            least += (n * graph.example - goal - Fraction(1, 10**35)) % graph.step
        usable = PathChecker(problem, in_order, no_deadline).usable_columns(
            Shortlist(scale, u * scale, in_order), goal, in_order
        )
        assert set(map(tuple, usable.T.tolist())) <= set(
            map(tuple, columns[:, excess >= least].T.tolist())
        )
        assert usable.shape[1] == (excess >= least).sum()


@pytest.mark.parametrize(
    "spellings",
    [
        ["sum(x)^2", "(x1+x2+x3+x4+x5+x6)^2", "(x6+x2+x4+x1+x5+x3)*sum(x)"],
        ["min(pairs)^2", "min(pairs^2)", "-max(-pairs*pairs)"],
        ["max(steps)^2", "max(steps)*max(steps)", "max(steps^2)"],
        ["sum(pairs^2)", "6*sum((x-sum(x)/d)^2)", "d*sum(x^2)-sum(x)^2"],
    ],
)
def test_a_graph_depends_on_meaning_and_not_on_spelling(spellings):
    problems = [pose(text, 6, 20) for text in spellings]
    (arcs,) = {
        smallest_graph(problem, problem.symmetric, 10**6, no_deadline).arcs for problem in problems
    }
    assert arcs < 40_000
