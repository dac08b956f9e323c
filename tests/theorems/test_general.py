"""The theorems for all d and N: every proof compiles, and no changed claim does."""

import csv
import re
from dataclasses import replace
from fractions import Fraction

import prover
import pytest
from reference import ROOT

import shufflesearch as ss
from shufflesearch.api.verify import claim_of, verify_and_save
from shufflesearch.model.objectives.base import BUILT_IN
from shufflesearch.theorems import formulas
from shufflesearch.theorems.export import theorem_of
from shufflesearch.theorems.general import SHARED
from shufflesearch.theorems.library import defined_by, paragraphs

with open(ROOT / "data" / "optima.csv", encoding="utf-8") as file:
    OPTIMA = list(csv.DictReader(file))


def optima(name):
    return [(int(r["d"]), int(r["n"]), int(r["value"])) for r in OPTIMA if r["objective"] == name]


def text_of(result):
    return theorem_of(claim_of(result.certificate)).text


def printed(text, folder):
    (folder / "general.v").write_text(text, "utf-8")
    return prover.coqc(folder / "general.v")


def lemmas(text):
    return set(re.findall(r"^(?:Lemma|Theorem) (\w+)", text, re.MULTILINE))


def agreement(name):
    """A goal for Rocq: its formula gives every certified optimum."""
    assert len(optima(name)) == 420
    rows = "; ".join(f"({d}, {n}, {v})" for d, n, v in optima(name))
    return (
        f"Goal forallb (fun '(k, n, v) => formula k n =? v) [{rows}] = true.\n"
        "Proof. vm_compute. reflexivity. Qed.\n"
    )


@prover.needed
def test_a_large_maximum(cli, tmp_path):
    value = cli("solve f_sum -d 12 -n 10000 --certificate large.v --json")["value"]
    text = (tmp_path / "large.v").read_text("utf-8")
    assert f"Theorem optimum : maximum_is {value}.\nTheorem for_all_sizes" in text
    assert printed(text + agreement("f_sum"), tmp_path) == prover.CLOSED


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_maximum_has_a_short_statement_and_only_its_own_lemmas(name):
    text = text_of(ss.solve(name, 12, 100))
    assert len(text.partition("\nProof.\n")[0].splitlines()) <= 45
    assert "uniformly_distributed" not in text
    if name != "f_sum":  # so each lemma is compiled by the test above or by the one below
        assert lemmas(text) <= lemmas(text_of(ss.limit(name, 2)))


@prover.needed
@pytest.mark.parametrize("name", BUILT_IN)
def test_the_limits_for_all_d(name, cli, tmp_path):
    found = cli(f"limit {name} -d 5 --certificate limits.v --json")
    text = (tmp_path / "limits.v").read_text("utf-8")
    ends = re.search(r"Theorem optimum : limits_are 5 (.*)\.", text)[1].replace(" # ", "/").split()
    assert [end.strip("()") for end in ends] == [str(found[key]["lower"]) for key in "BC"]
    assert ("B d < C d" in text) == (name == "g_max")
    if name != "f_sum":
        text += agreement(name)
    assert printed(text, tmp_path) == prover.CLOSED


@prover.needed
@pytest.mark.parametrize(
    ("find", "old", "new"),
    [
        (lambda: ss.solve("g_min", 3, 7), "maximum_is 24", "maximum_is 25"),
        (lambda: ss.solve("g_min", 3, 8), ":= (N * N / 2)%Z", ":= ((N * N + 1) / 2)%Z"),
        (lambda: ss.limit("g_sum", 3), "((inject_Z d - 1) / 2)", "((inject_Z d + 1) / 4)"),
    ],
)
def test_a_changed_formula_or_constant_is_rejected(find, old, new, tmp_path):
    """The changed formulas are right in the user's case, so only the general proof can object."""
    text = text_of(find())
    assert text.count(old) == 1
    assert "Error" in printed(text.replace(old, new), tmp_path)


def test_every_lemma_is_in_some_theorem():
    text = "".join(text_of(ss.solve(name, 2, 2)) + text_of(ss.limit(name, 2)) for name in BUILT_IN)
    written = [p for file in (*SHARED, *BUILT_IN) for p in paragraphs(f"general/{file}")]
    assert [defined_by(p) for p in written if p not in text] == []


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_digits_come_from_the_same_formulas(name):
    assert all(formulas.maximum(name, d, n) == value for d, n, value in optima(name))
    for d in range(2, 6):
        brackets = claim_of(ss.limit(name, d).certificate).brackets
        assert {key: (end, end) for key, end in formulas.limits(name, d).items()} == brackets


def test_an_open_claim_gets_the_optimum_and_a_false_one_is_stated_as_it_is():
    claim = claim_of(ss.solve("f_min", 5, 30).certificate)
    assert theorem_of(replace(claim, value=100, bound=None)).assertion == "maximum_is 180"
    for false in (179, 181):
        changed = replace(claim, value=false, bound=false)
        assert theorem_of(changed).assertion == f"maximum_is {false}"
    coarse = claim_of(ss.limit("g_max", 4, resolution=4).certificate)
    assert coarse.brackets["B"] != (Fraction(13, 18),) * 2
    assert theorem_of(coarse).assertion == "limits_are 4 (13 # 18) (3 # 4)"


@prover.needed
def test_a_saved_certificate_of_limits_goes_to_both_checkers():
    verdict = ss.verify(ss.limit("g_min", 4).certificate.to_json(), rocq=True)
    assert verdict
    assert verdict.checkers["rocq"]["theorem"] == "limits_are 4 (1 # 2) (1 # 2)"


def test_brackets_that_name_a_built_in_objective_get_its_theorem(tmp_path):
    brackets = ss.limit("abs(x1-x2)+0*sin(x1)", 2, resolution=4).certificate.to_json()
    assert verify_and_save(brackets | {"objective": "f_min"}, tmp_path / "limits.v")
    assert "optimum : limits_are 2 (1 # 2) (1 # 2)." in (tmp_path / "limits.v").read_text("utf-8")
