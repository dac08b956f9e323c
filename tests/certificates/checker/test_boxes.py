"""Boxes against dense sampling, and against brute force."""

import copy
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from altering import JUNK, places
from hypothesis import given, settings
from hypothesis import strategies as st
from real_terms import TERMS
from reference import shuffles

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker import boxes
from shufflesearch.certificates.checker.margins import UniformMargin
from shufflesearch.certificates.checker.optimum import Checker
from shufflesearch.certificates.proofs import Boxes, Exceeded, Rejected
from shufflesearch.errors import LimitError
from shufflesearch.exact.ticks import no_deadline
from shufflesearch.model.forms.cube import Cube


def bound(text, d, knots, potentials, level):
    proof = Boxes(tuple(map(np.array, knots)), tuple(map(np.array, potentials)), level)
    return boxes.mean_bound(Cube(text, d, "max"), proof, [UniformMargin()] * d, no_deadline)


def flat(text, d, level, rows=None):
    return bound(text, d, [[0.0, 1.0]] * (rows or d), [[0.0, 0.0]] * (rows or d), level)


def random_potentials(random, rows, low=0.0, high=1.0):
    knots = [np.unique([low, *random.uniform(low, high, 5), high]) for _ in range(rows)]
    return knots, [random.normal(size=len(row)) for row in knots]


def sampled_excess(text, knots, potentials, d, count):
    knots, potentials = knots * (d // len(knots)), potentials * (d // len(knots))
    axes = [np.union1d(np.linspace(0, 1, count), row) for row in knots]
    x = np.meshgrid(*axes, indexing="ij", sparse=True)
    return (Cube(text, d, "max").values(x) - sum(map(np.interp, x, knots, potentials))).max()


@settings(max_examples=12)
@given(TERMS, st.integers(0, 99))
def test_a_level_just_below_a_sampled_excess_is_rejected(term, seed):
    knots, potentials = random_potentials(np.random.default_rng(seed), 2)
    excess = sampled_excess(term[0], knots, potentials, 2, 200)
    with pytest.raises(Exceeded):
        bound(term[0], 2, knots, potentials, excess - 1e-9 * (1 + abs(excess)))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("min(pairs)^2", 1),
        ("sum(sqrt(pairs))", 1),
        ("sum(x)>2", 1),
        ("median(x)*prod(x)", 1),
        ("max(steps)-min(steps)", 3),
        ("sin(7*x1*x2+3*x3)", 3),
        ("(x1+2*x2)%0.7*x3", 3),
    ],
)
def test_the_least_level_is_that_of_dense_sampling(text, rows):
    knots, potentials = random_potentials(np.random.default_rng(0), rows)
    excess = sampled_excess(text, knots, potentials, 3, 150)
    paid = sum(map(np.trapezoid, potentials, knots)) * 3 / rows
    assert bound(text, 3, knots, potentials, excess + 0.2) == pytest.approx(paid + excess + 0.2)
    with pytest.raises(Exceeded):
        bound(text, 3, knots, potentials, excess - 1e-9)


@pytest.mark.parametrize(
    "spike",
    [
        "(0.3<x1<0.300000001)*(0.6<x2<0.600000001)",
        "max(0, 1-10^9*abs(x1-0.3)-10^9*abs(x2-0.6))",
        "exp(-10^18*((x1-0.3)^2+(x2-0.6)^2))",
        "(x1==1/3)*(x2==1/7)",
    ],
)
def test_a_spike_narrower_than_any_box_counts(spike):
    assert flat(spike, 2, 1.001) == Fraction(1.001)
    with pytest.raises(Exceeded):
        flat(spike, 2, 0.999)


def test_a_narrow_dip_of_a_potential_counts():
    knots, potentials = [[0, 0.3, 0.3 + 1e-12, 0.3 + 2e-12, 1]], [[0, 0, -1.0, 0, 0]]
    assert bound("0*sum(x)", 2, knots, potentials, 2.01) == pytest.approx(2.01)
    with pytest.raises(Exceeded):
        bound("0*sum(x)", 2, knots, potentials, 1.99)


@pytest.mark.parametrize(
    ("text", "knots", "potentials", "level", "message"),
    [
        ("x1-x2", [[0.0, 1]], [[0.0, 0]], 0, "needs a symmetric function"),
        ("x1*x2", [[0.0, 0.5]], [[0.0, 0]], 1, "from 0 to 1"),
        ("x1*x2", [[0.0, 0.7, 0.3, 1]], [[0.0] * 4], 1, "must rise"),
        ("x1*x2", [[0.0, 1]], [[0.0] * 3], 1, "one potential each"),
        ("x1*x2", [[0.0, 1]], [[0, 1e308]], 1, "too large"),
        ("x1*x2", [[0, 5e-324, 1]], [[0.0, 1, 0]], 1, "too large"),
        ("x1*x2", [[0.0, 1]], [[0, np.nan]], 1, "too large"),
        ("x1*x2", [[0.0, 1]], [[0.0, 0]], np.inf, "too large"),
        ("0/(x1+x2-0.3)", [[0.0, 1]], [[0.0, 0]], 1, "may pass the level"),
    ],
)
def test_what_is_no_proof(text, knots, potentials, level, message):
    with pytest.raises(Rejected, match=message):
        bound(text, 2, knots, potentials, level)


def test_the_limits_on_boxes(monkeypatch):
    with pytest.raises(LimitError, match="d ≤ 10"):
        flat("sum(x)", 11, 11)
    monkeypatch.setattr(boxes, "MAX_BOXES", 1000)
    with pytest.raises(LimitError, match="1,000 boxes"):
        flat("x1-x2-abs(x1-x2)", 2, 1e-9)


FINITE = {
    "sum(pairs^3)": lambda a, b, c: abs(a - b) ** 3 + abs(a - c) ** 3 + abs(b - c) ** 3,
    "prod(x)": lambda a, b, c: a * b * c,
    "x1*x2-abs(x3)": lambda a, b, c: a * b - abs(c),
    "(sum(x)>1.05)*x2": lambda a, b, c: (a + b + c > Fraction("1.05")) * b,
    "floor(x1*x2/7+0.001)*x3": lambda a, b, c: (a * b / Fraction(7) + Fraction("0.001")) // 1 * c,
}


@settings(max_examples=15)
@given(st.sampled_from(list(FINITE)), st.booleans(), st.booleans(), st.integers(0, 99))
def test_boxes_on_a_board_against_brute_force(text, minimize, has_values, seed):
    random, sign, f = np.random.default_rng(seed), -1 if minimize else 1, FINITE[text]
    table = [[Fraction(k, 10) for k in random.integers(-30, 30, 4).tolist()] for _ in range(3)]
    variables = table if has_values else [[1, 2, 3, 4]] * 3
    given = {"values": list(zip(*table, strict=True))} if has_values else {"d": 3, "n": 4}
    problem = pose(text, minimize=minimize, **given)
    rows = 1 if problem.symmetric else 3
    knots, potentials = random_potentials(random, rows, -3, 4)

    def paid(i, x):
        return np.interp(float(x), knots[i % rows], potentials[i % rows])

    excess = max(sign * f(*x) - sum(map(paid, range(3), x)) for x in product(*variables))
    proof = Boxes(tuple(knots), tuple(potentials), excess + 1e-6)
    proved = sign * Checker(problem).check_bound(None, proof)
    total = sum(paid(i, x) for i in range(3) for x in variables[i])
    assert proved == pytest.approx(total + 4 * proof.level)
    assert proved >= max(
        sum(
            sign * f(*(v[k - 1] for v, k in zip(variables, x, strict=True)))
            for x in zip(*s, strict=True)
        )
        for s in shuffles(3, 4)
    )
    with pytest.raises(Exceeded):
        Checker(problem).check_bound(None, replace(proof, level=excess - 1e-6))


# With u(v) = v²/2 at the knots, x1·x2 − u(x1) − u(x2) is at most 0.
SMALL = {
    **{"format": 3, "objective": "x1*x2", "d": 2, "n": 3, "sense": "max"},
    **{
        "value": 14,
        "bound": str(Fraction("14.3750000001")),
        "permutations": [[1, 2, 3], [1, 2, 3]],
    },
    "proof": {
        "kind": "boxes",
        "knots": [[1, 2, 3]],
        "potentials": [["1/2", 2, "9/2"]],
        "level": "1/8",
    },
}


def test_a_proof_written_by_hand():
    assert ss.verify(SMALL)
    lower = {
        "bound": str(Fraction("14.0000000001")),
        "proof": SMALL["proof"] | {"potentials": [[1, 1, "9/2"]]},
    }
    assert "may pass the level at x = (2, " in ss.verify(SMALL | lower).message


@given(st.data())
def test_junk_in_a_proof_gets_a_verdict_or_one_error(data):
    altered = copy.deepcopy(SMALL) | {"value": 10, "bound": 13}
    altered["permutations"][1].reverse()
    *path, last = data.draw(st.sampled_from(list(places(altered["proof"]))[1:]))
    parent = altered["proof"]
    for key in path:
        parent = parent[key]
    parent[last] = data.draw(JUNK)
    try:
        assert not ss.verify(altered)
    except ss.InputError:
        return


@pytest.mark.parametrize("text", ["sum(x)^2", "prod(x)"])
def test_a_bound_on_float_values_is_met_again_from_the_file(text, tmp_path):
    values = np.random.default_rng(0).lognormal(size=(150, 6)).round(3)
    result = ss.solve(text, values=values, minimize=True, tolerance=0.5)
    result.certificate.save(tmp_path / "proof.json")
    assert result.bound is not None
    assert ss.verify(tmp_path / "proof.json").valid
