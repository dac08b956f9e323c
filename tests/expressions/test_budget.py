import pytest

import shufflesearch as ss
from shufflesearch.errors import LimitError
from shufflesearch.expressions import budget
from shufflesearch.model.clock import OutOfTime
from shufflesearch.model.forms.folding import folding
from shufflesearch.model.objectives.aggregate import aggregate
from shufflesearch.model.objectives.expression import Expression
from shufflesearch.model.objectives.likeness import likeness
from shufflesearch.model.problems.problem import Problem

SLOW_DISGUISE = "min(pairs)+median(pairs)-median(pairs)"


@pytest.mark.parametrize("d", [8, 16])
def test_the_median_of_all_distances(d):
    result = ss.solve("median(pairs)", d, 2)
    assert (result.value, result.status) == (2, "certified")
    borrowed = ss.solve("f_min", d, 2).certificate.to_json() | {"objective": "median(pairs)"}
    assert not ss.verify(borrowed)


def test_a_disguise_past_the_budget_is_not_seen(monkeypatch):
    assert likeness(Expression(SLOW_DISGUISE, 4), 5)
    monkeypatch.setattr(budget, "MAX_STEPS", 50_000)
    assert likeness(Expression(SLOW_DISGUISE, 9), 5) is None


def test_a_problem_is_solved_with_no_rewriting_at_all(monkeypatch):
    expected = ss.solve("(x1+2*x2-x3)^2", 3, 50).value
    monkeypatch.setattr(budget, "MAX_STEPS", 20)
    assert ss.solve("(x1+2*x2-x3)^2", 3, 50).value == expected


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda tick: likeness(Expression(SLOW_DISGUISE, 16), 5, tick),
        lambda tick: aggregate(Expression("median(x)", 100), 5, tick),
        lambda tick: folding(Problem(Expression("median(pairs)", 16), 16, 5), True, tick),
    ],
)
def test_the_clock_ends_a_rewriting(rewrite):
    ticks = iter(range(100))

    def tick(entries=0):
        if next(ticks, None) is None:
            raise OutOfTime

    with pytest.raises(OutOfTime):
        rewrite(tick)


def test_nested_medians_are_refused_before_they_are_written_out():
    with pytest.raises(LimitError, match="written out"):
        ss.solve("median(" * 35 + "x1" + ",x2)" * 35, 2, 3)


def test_a_deep_rewriting_is_given_up_and_not_a_crash():
    text = "median(x*median(x*median(x*median(x))))"
    assert aggregate(Expression(text, 100), 2) is None
