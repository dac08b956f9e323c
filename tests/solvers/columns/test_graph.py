import copy
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import NAMES, formula

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.paths import PathChecker
from shufflesearch.certificates.proofs import Shortlist
from shufflesearch.solvers.columns import sources
from shufflesearch.solvers.columns.graph import build, smallest_graph
from shufflesearch.solvers.columns.listed import all_columns
from shufflesearch.solvers.columns.paths import Paths

OF_ENTRY = [
    "{}",
    "{}^2",
    "(2-{})",
    "({}-2)^2",
    "{}%3",
    "1/({}+1)",
    "{}*sum(x)",
    "({}-max(x))^2",
    "max({},2)",
    "1/{}",
]
FOLDS = st.builds(
    lambda fold, template, name: f"{fold}({template.format(name)})",
    st.sampled_from(["sum", "min", "max", "prod"]),
    st.sampled_from(OF_ENTRY),
    st.sampled_from(["x", "pairs", "steps"]),
)
ATOMS = FOLDS | st.sampled_from(
    ["x1", "x2", "x3", "xd", "2", "N", "1/3", "abs(x1-xd)", "min(steps,x2)"]
)
FORMS = [
    "({}+{})",
    "({}-{})",
    "{}*{}",
    "({}/{})",
    "min({},{})",
    "max({},{})",
    "abs({}-{})",
    "({}<{})",
    "({}//{})",
]
TEXTS = st.recursive(
    ATOMS, lambda t: st.builds(str.format, st.sampled_from(FORMS), t, t), max_leaves=4
)


def never():
    pass


@settings(max_examples=400)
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
        columns, values = problem.weigh(all_columns(d, n, in_order, never), never)
        if not columns.size:
            return
        gains = [problem.sign * value for value in values.tolist()]
        graph = build(problem, in_order, in_order, 10**6, never)
        paths, _ = Paths(graph, np.zeros(n, np.int64)).within(2**60, 10**6, never)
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
        usable = PathChecker(problem, in_order, never).usable_columns(
            Shortlist(scale, u * scale, in_order), goal, in_order
        )
        assert set(map(tuple, usable.T.tolist())) <= set(
            map(tuple, columns[:, excess >= least].T.tolist())
        )
        assert usable.shape[1] == (excess >= least).sum()


@pytest.fixture
def graphs_only(monkeypatch):
    monkeypatch.setattr(sources, "_SHORT_LIST", 0)
    monkeypatch.setattr(sources, "_COLUMNS_AN_ARC", Fraction(1, 9))


@settings(max_examples=60)
@given(TEXTS, st.booleans(), st.sampled_from([{}, {"fix": [(3, 2, 1)]}, {"bottleneck": True}]))
def test_the_graph_search_matches_brute_force(graphs_only, text, minimize, options):
    expected = ss.solve(text, 3, 5, minimize=minimize, method="brute", **options)
    result = ss.solve(text, 3, 5, minimize=minimize, workers=1, **options)
    assert (result.value, result.status) == (
        expected.value,
        expected.status.replace("optimal", "certified"),
    )
    assert ss.verify(result.certificate)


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
        smallest_graph(problem, problem.symmetric, 10**6, never).arcs for problem in problems
    }
    assert arcs < 40_000


@pytest.mark.parametrize(
    ("text", "d", "n", "optimum"),
    [
        ("sum(steps)+abs(x1-xd)", 7, 30, 3084),
        ("min(pairs)^2", 8, 60, 3180),
        ("(max(x)-min(x))^2", 8, 50, 96226),
        ("sum(steps^2)", 10, 100, 2999700),
        ("min(steps, abs(x1-xd))", 5, 24, 228),
    ],
)
def test_optima_far_past_the_list(text, d, n, optimum):
    result = ss.solve(text, d, n)
    assert (result.value, result.status) == (optimum, "certified")
    certificate = result.certificate.to_json()
    assert (certificate["format"], ss.verify(certificate).optimal) == (2, True)
    altered = copy.deepcopy(certificate)
    altered["proof"]["shortlist"]["potentials"][0][n // 2] += (
        10**4 * Fraction(altered["proof"]["shortlist"]["scale"]).numerator
    )
    try:
        assert not ss.verify(altered)
    except ss.InputError as error:
        assert "limit" in str(error)  # noqa: PT017


@pytest.mark.parametrize("name", NAMES)
def test_cpsat_takes_its_columns_from_the_graph(name):
    result = ss.solve(name, 6, 13, method="cpsat", workers=1)
    assert (result.value, result.status) == (formula(name, 6, 13), "certified")


@pytest.mark.parametrize("text", ["sum(steps^2)+x1*xd", "min(pairs)^2+max(x)"])
def test_optima_are_counted_on_the_graph(text, monkeypatch):
    expected = ss.optima(text, 4, 6, count=True).count
    monkeypatch.setattr(sources, "max_columns", lambda: 1000)
    monkeypatch.setattr(sources, "max_arcs", lambda: 3000)
    assert ss.optima(text, 4, 6, count=True).count == expected


def test_where_nothing_fits_auto_gives_a_shuffle_a_bound_and_the_cause(monkeypatch):
    optimum = ss.solve("sum(pairs^3)", 4, 9).value
    monkeypatch.setenv("SHUFFLESEARCH_MAX_COLUMNS", "50")
    result = ss.solve("sum(pairs^3)", 4, 9)
    assert result.value <= optimum <= result.bound
    assert (result.status, "local search" in result.notes[0]) == ("feasible", True)
    assert ss.verify(result.certificate)


def test_lists_and_single_values_pool_except_inside_a_fold():
    shuffle = [[1, 2, 3], [3, 1, 2], [1, 3, 2]]
    assert ss.evaluate("min(steps, abs(x1-xd))", shuffle).columns == [0, 1, 0]
    assert ss.evaluate("sum(x, pairs, 1)", shuffle).columns == [10, 11, 10]
    assert ss.evaluate("sum(max(x, 2))", shuffle).columns == [7, 7, 7]
