"""Any expression means the same in the list, on both graphs and in plain Python."""

from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

import mpmath
import numpy as np
import pytest
from grammar import Undefined, expression
from reference import shuffles

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.paths import PathChecker
from shufflesearch.certificates.checker.ranges import rounded_bound
from shufflesearch.certificates.proofs import Shortlist
from shufflesearch.errors import LimitError
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.solvers.graphs import sources
from shufflesearch.solvers.graphs.graph import build
from shufflesearch.solvers.graphs.paths import Paths

DRAWS = 40
SLIP = Fraction(1, 10**40)  # of mpmath


def drawn(seed, real):
    """A problem, and by plain Python sign · f of each column that has a value."""
    random = Random(seed)
    d, n = random.choice([(2, 4), (3, 3), (3, 3), (4, 2)])
    text, f = expression(random, d, real)
    points = random.choice([None, None, [Fraction(-3, 2), 2, 0, 5][:n]])
    values = points and [[x] * d for x in points]
    problem = pose(text, d, n, minimize=seed % 2 == 1, values=values)
    gains = {}
    for column in product(range(n), repeat=d):
        with suppress(Undefined), mpmath.workdps(80):
            value = f([points[k] if points else k + 1 for k in column], n)
            gains[column] = problem.sign * Fraction(str(value))
    return problem, gains


def is_just_above(estimate, truth, real):
    if not real:
        return estimate == truth
    return -SLIP * (1 + abs(truth)) <= estimate - truth < Fraction(1 + abs(truth), 10**6)


def assert_list_and_graphs_agree(problem, gains, real):
    d, n = problem.d, problem.n
    columns, values = problem.weigh(np.array(list(product(range(n), repeat=d))).T, no_deadline)
    assert list(map(tuple, columns.T.tolist())) == list(gains)
    for value, gain in zip(values.tolist(), gains.values(), strict=True):
        assert is_just_above(problem.sign * value, gain, real)
        assert real or rounded_bound(problem, value, no_deadline) == value
    for in_order in {False, problem.symmetric} if gains else ():
        kept = [x for x in gains if not in_order or x == tuple(sorted(x))]
        graph = build(problem, in_order, in_order, 10**6, no_deadline)
        paths = Paths(graph, np.zeros(n, np.int64)).within(2**60, 10**6, no_deadline)
        assert list(map(tuple, paths.T.tolist())) == kept
        checker, zero = PathChecker(problem, in_order, no_deadline), np.zeros((1, n), np.int64)
        usable = checker.usable_columns(Shortlist(1, zero, in_order), -(10**200), in_order)
        assert list(map(tuple, usable.T.tolist())) == kept
        for column in kept[:: len(kept) // 4 + 1]:
            # These potentials leave the greatest excess to this column.
            penalty = 10**250 * (np.arange(n) != np.array(column)[:, None]).astype(object)
            excess = Fraction(checker.greatest_excess(10**30, penalty), 10**30)
            assert is_just_above(excess, gains[column], real=True)


def assert_solved(problem, gains, real):
    boards = (
        zip(*(np.array(rows) - 1).tolist(), strict=True) for rows in shuffles(problem.d, problem.n)
    )
    totals = [[gains.get(column) for column in board] for board in boards]
    best = max((sum(each) for each in totals if None not in each), default=None)
    result = ss.solve(problem, workers=1)
    assert ss.verify(result.certificate)
    if best is None:
        assert result.status == "infeasible"
        return
    assert is_just_above(problem.sign * result.bound, best, real)
    assert is_just_above(-problem.sign * result.value, -best, real)


@pytest.mark.parametrize(("first", "real"), [(0, False), (10**4, False), (10**5, True)])
def test_the_list_and_the_graphs_match_plain_python(first, real, monkeypatch):
    refused = 0
    monkeypatch.setattr(sources, "_COLUMNS_AN_ARC", 0.01)
    for seed in range(first, first + DRAWS):
        problem, gains = drawn(seed, real)
        print(seed, problem)
        try:
            assert_list_and_graphs_agree(problem, gains, real)
            monkeypatch.setattr(sources, "_SHORT_LIST", [0, 10**5][seed // 2 % 2])
            assert_solved(problem, gains, real)
        except LimitError:
            refused += 1
    assert refused <= DRAWS // 20


@pytest.mark.parametrize(
    ("text", "total"), [("sum(abs(x-x))", 0), ("max(2^(x-x))", 3), ("prod(steps-steps+2)", 12)]
)
def test_a_list_of_constants_folds_on_a_graph(text, total):
    graph = build(pose(text, 3, 3), False, False, 100, no_deadline)
    assert 3 * graph.example == total == ss.solve(text, 3, 3).value


def test_a_zero_factor_keeps_the_columns_without_a_value_off_the_graph():
    graph = build(pose("sum((x-x)/(x1-x2))", 2, 3), False, False, 100, no_deadline)
    assert len(graph.layers[-1].tail) == 6
