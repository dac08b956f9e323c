"""Each rewriting is made to lie, and the sample alone must then reject the proof."""

import json
from fractions import Fraction

import pytest
from reference import INPUTS

import shufflesearch as ss
from shufflesearch.certificates import limit_format
from shufflesearch.certificates.checker import ranges
from shufflesearch.expressions import folds
from shufflesearch.model.objectives import expression
from shufflesearch.model.objectives.base import BUILT_IN
from shufflesearch.model.objectives.likeness import Likeness
from shufflesearch.model.problems import built_in

FALSE_SYMMETRY = json.loads((INPUTS / "false-symmetry.json").read_text())


def rejection(certificate):
    verdict = ss.verify(certificate)
    assert not verdict
    return verdict.message


def test_the_false_symmetry_is_not_seen():
    assert "only for a symmetric" in rejection(FALSE_SYMMETRY)


def test_the_sample_alone_rejects_a_false_symmetry(monkeypatch):
    monkeypatch.setattr(expression, "is_symmetric", lambda term, d: True)
    assert "symmetry of the objective fails" in rejection(FALSE_SYMMETRY)


@pytest.mark.parametrize("tail", ["+(x1==1)*(x2==2)", "+(x1==N)", "+x3/1000", "+0/(x1-x2)"])
def test_a_slight_asymmetry_shows_on_a_large_board(monkeypatch, tail):
    certificate = ss.solve("sum(x)^2", 3, 1000).certificate.to_json()
    monkeypatch.setattr(expression, "is_symmetric", lambda term, d: True)
    assert "symmetry" in rejection(certificate | {"objective": "sum(x)^2" + tail})


def test_a_false_symmetry_on_the_cube(monkeypatch):
    certificate = ss.limit("x1*x2", 2, resolution=4).certificate.to_json()
    monkeypatch.setattr(expression, "is_symmetric", lambda term, d: True)
    assert "symmetry" in rejection(certificate | {"objective": "x1*x2*x2"})


@pytest.mark.parametrize("like", [("f_max", 1, 0), ("f_min", 2, 0), ("f_min", 1, Fraction(1, 9))])
def test_a_false_disguise(monkeypatch, like):
    finite = ss.solve("min(pairs)", 3, 7).certificate.to_json()
    limits = ss.limit("min(pairs)", 3).certificate.to_json()
    for module in (built_in, limit_format):
        monkeypatch.setattr(module, "likeness", lambda *_: Likeness(BUILT_IN[like[0]], *like[1:]))
    assert "likeness" in rejection(finite)
    assert "likeness" in rejection(limits)


def test_a_false_fold(monkeypatch):
    certificate = ss.solve("max(steps^2)-x1", 7, 10).certificate.to_json()
    assert "shortlist" in certificate["proof"]
    monkeypatch.setattr(folds.Unrolling, "_direction", lambda *_: -1)
    assert "unrolled form" in rejection(certificate)


def test_a_false_sum_form(monkeypatch):
    certificate = ss.solve("sum(x^2)^2", 3, 1000).certificate.to_json()

    def first_powers(self, name, entries, k):
        return self.algebra.operate("+", *entries)

    monkeypatch.setattr(folds.Unrolling, "_power_sum", first_powers)
    assert "function of a sum" in rejection(certificate)


def test_a_false_denominator(monkeypatch):
    certificate = ss.solve("x1*x2/7", 2, 3).certificate.to_json()
    proof = {"kind": "rounded", "proof": {"kind": "range"}}
    monkeypatch.setattr(ranges, "denominator", lambda *_: 1)
    assert "denominator" in rejection(certificate | {"format": 3, "bound": 3, "proof": proof})


def test_a_column_that_cannot_be_evaluated_costs_no_proof():
    """The proof never meets the column (1, 1, 1), in which a number is past the limit."""
    text = "sum(x) + 0*10^(400*(sum(x)==3))"
    certificate = ss.solve("sum(x)", 3, 50, method="local").certificate.to_json()
    rows = [list(range(1, 51)), list(range(50, 0, -1)), list(range(1, 51))]
    plain = {"objective": text, "permutations": rows, "bound": None, "proof": None}
    assert ss.verify(certificate | plain)
