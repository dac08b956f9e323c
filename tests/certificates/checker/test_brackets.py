import copy
import math
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
from altering import JUNK, places
from hypothesis import given, settings
from hypothesis import strategies as st
from real_terms import TERMS
from reference import NAMES, ROOT, true_limits

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.exact.numbers import to_json
from shufflesearch.model.clock import Clock
from shufflesearch.model.forms.cube import Cube
from shufflesearch.model.objectives.base import BUILT_IN

SINE = Fraction("0.3712615581")


SLACK = mpmath.mpf(10) ** -40


@settings(max_examples=200)
@given(TERMS)
def test_values_are_enclosed(term):
    text, f = term
    columns = np.indices((4, 4)).reshape(2, -1)
    objective = pose(text, 2, 4).objective
    low, high = (objective.evaluate(columns, 4, side).tolist() for side in (-1, 1))
    with mpmath.workdps(80):
        for a, b, column in zip(low, high, (columns.T + 1).tolist(), strict=True):
            value = f(list(map(mpmath.mpf, column)))
            assert mpmath.mpf(a.numerator) / a.denominator - SLACK <= value
            assert value <= mpmath.mpf(b.numerator) / b.denominator + SLACK


@pytest.mark.parametrize(
    ("text", "d", "minimize", "b", "c", "width"),
    [
        ("sin(pi*(x1+x2))", 2, False, SINE, SINE, 1e-4),
        ("prod(x)", 3, True, 0.0548032411, 0.0548032411, 5e-4),
        ("x1*x2-x2*x3", 3, False, 0, 1 / 6, 2e-3),
        ("sqrt(abs(x1-x2))", 2, False, 0.5**0.5, 0.5**0.5, 1e-4),
        ("exp(x1*x2)", 2, False, 1.4626517459, 1.4626517459, 1e-4),
        ("x1 + x2 > 1.5", 2, False, 0.5, 0.5, 0.02),
        ("sum(x) >= 2", 3, False, 2 / 3, 2 / 3, 0.15),
        ("floor(2*x1)*x2", 2, False, 3 / 8, 3 / 8, 0.02),
        ("x1 < x2", 2, False, 1, 1, 0.02),
        ("sum(x)^2", 12, True, 36, 36, 0.1),
    ],
)
def test_known_limits(text, d, minimize, b, c, width):
    limits = ss.limit(text, d, minimize=minimize, tolerance=width)
    assert limits.B.lower <= b <= limits.B.upper
    assert limits.C.lower <= c <= limits.C.upper
    assert limits.within_tolerance
    assert ss.verify(limits.certificate)


@pytest.mark.parametrize("name", NAMES)
def test_the_built_ins_as_expressions(name):
    limits = ss.limit(BUILT_IN[name].formula, 4, resolution=6)
    b, c = true_limits(name, 4)
    assert limits.B.lower <= b <= limits.B.upper
    assert limits.C.lower <= c <= limits.C.upper


def test_a_spike_between_the_points_of_the_grid_is_seen():
    # Along the diagonal of its square the spike has the integral 1/2.
    limits = ss.limit("10^6*(0.3<x1<0.3000005)*(0.6<x2<0.6000005)", 2, resolution=8, work_limit=0.5)
    assert limits.C.upper >= 0.5


@cache
def genuine():
    return ss.limit("x1*x2-x2*x3", 3, resolution=3).certificate.to_json()


@settings(max_examples=200)
@given(st.data())
def test_no_altered_bracket_excludes_the_limit(data):
    altered = copy.deepcopy(genuine())
    name, end, false = data.draw(
        st.sampled_from(
            [
                ("B", "lower", "1/1000"),
                ("B", "upper", "-1/1000"),
                ("C", "lower", "17/100"),
                ("C", "upper", "16/100"),
            ]
        )
    )
    altered[name][end] = false
    *path, last = data.draw(st.sampled_from(list(places(altered["proof"]))[1:]))
    parent = altered["proof"]
    for key in path:
        parent = parent[key]
    parent[last] = data.draw(JUNK)
    try:
        assert not ss.verify(altered)
    except ss.InputError:
        return


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("log(x1)", r"at x = \(0, 0\)"),
        ("1/(x1-x2)", "undefined"),
        ("1/(x1-0.7)", r"near x = \(0.7"),
        ("sqrt(x1-x2)", "undefined"),
        ("exp(exp(exp(99)))", "too large"),
        ("x1/N", "no size N"),
    ],
)
def test_functions_that_have_no_limit(text, message):
    with pytest.raises(ss.InputError, match=message):
        ss.limit(text, 2)


def test_solve_encloses_an_optimum_that_is_not_rational():
    result = ss.solve("sqrt(x1*x2) + log(x3)", 3, 6)
    assert (result.status, result.within_tolerance) == ("feasible", True)
    assert result.value - Fraction(1, 10**12) <= 21 + math.log(720) <= result.bound
    assert not ss.verify(result.certificate).optimal
    assert ss.solve("floor(sqrt(x1*x2))", 2, 5).status == "certified"
    assert "no real value" in ss.solve("log(abs(x1-x2))", 2, 4).notes[0]
    with pytest.raises(ss.InputError, match="300 digits"):
        ss.solve("exp(exp(exp(99)))", 2, 3)


def test_a_sequence_attains_the_bracket_and_the_measure_is_saved(cli):
    text = "x1*x2*(1-x3)"
    limits = ss.limit(text, 3, tolerance=5e-3)
    terms = ss.sequence("optimal", 10**6, d=3, objective=text, tolerance=5e-3)
    mean = Cube(text, 3, "max").values([terms[:-2], terms[1:-1], terms[2:]]).mean()
    assert limits.B.lower - 7e-3 <= mean <= limits.B.upper + 2e-3
    assert np.abs(np.sort(terms) - np.linspace(0, 1, 10**6)).max() < 0.01
    assert ss.average("sqrt(x1)*x2", [0, 1, 0.25, 1], 2).average == 0.25
    found = cli("limit x1*x2 -d 2-3 --minimize --tolerance 0.01 --json --output best{d}.csv")
    assert [limits["d"] for limits in found["limits"]] == [2, 3]
    reversal = ss.read_shuffle("best2.csv").permutations
    assert reversal[1] == reversal[0][::-1]


def test_no_time_still_gives_a_true_bracket():
    limits = ss.limit("sin(pi*(x1+x2))", 2, time_limit=0)
    assert limits.C.lower <= SINE <= limits.C.upper


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("sine-d2", SINE),
        ("product-d3", 0.0548032411),
        ("product-d5", 0.0068604),
        ("telescope-d3", 1 / 6),
    ],
)
def test_the_shipped_brackets(name, value):
    bracket = ss.verify(ROOT / "data" / "limits" / f"{name}.json").claim["C"]
    assert Fraction(bracket["lower"]) <= value <= Fraction(bracket["upper"])


def test_a_function_of_thousands_of_pairs_looks_at_the_clock_in_its_first_bracket(monkeypatch):
    monkeypatch.setattr(Clock, "elapsed", 9)
    monkeypatch.setattr(Cube, "_boxes", None)
    found = ss.limit("prod(pairs)", 20, time_limit=3)
    assert (found.C.lower, found.C.upper, found.resolution) == (0, 1, 1)
    assert ss.verify(found.certificate)


def by_hand(text, d, ends, **parts):
    brackets = {name: {"lower": to_json(Fraction(ends[name])), "upper": 100} for name in "BC"}
    claim = {"format": 3, "objective": text, "d": d, "sense": "max", **brackets}
    return ss.verify(claim | {"proof": {"kind": "brackets", **parts}}).valid


def word(n, *points):
    return {"resolution": n, "cycles": [{"weight": 1, "points": list(points)}]}


def test_a_falling_point_of_a_word():
    """The word (x, 1 − x) has the mean 1/3 in each step."""
    assert by_hand("sum(steps^2)", 6, {"B": "1.66", "C": 0}, sequence=word(1, 0, -1))
    assert not by_hand("sum(steps^2)", 6, {"B": "1.667", "C": 0}, sequence=word(1, 0, -1))
    assert not by_hand("sum(steps^2)", 6, {"B": "0.001", "C": 0}, sequence=word(1, 0, 0))
    assert not by_hand("sum(steps^2)", 6, {"B": 0, "C": 0}, sequence=word(2, 0, -1))


def test_a_falling_diagonal_of_a_measure():
    def proves(lower, cells):
        measure = {"resolution": 2, "weights": [1, 1], "cells": cells}
        return by_hand("-x1*x2", 2, {"B": -1, "C": lower}, sequence=word(1, 0), measure=measure)

    assert proves("-0.1667", [[0, 1], [-2, -1]])
    assert not proves("-0.1666", [[0, 1], [-2, -1]])
    assert not proves("-0.1667", [[0, 1], [1, 0]])
    assert not proves(-1, [[0, 1], [0, -1]])
    assert not proves(-1, [[0, 1], [-3, -1]])
