"""Theorems as a user meets them: whole files, and refusals."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import prover
import pytest
from click.testing import CliRunner
from reference import FIXTURES

import shufflesearch as ss
from shufflesearch.api import solve as solving
from shufflesearch.cli import main
from shufflesearch.theorems import data
from shufflesearch.theorems.spelling import comment

HOSTILE = ["a *) Axiom cheat : False. (* b", 'say "', "(*", "*)", "(*)", "x*", ")", "Ünï\nQed."]


def opening(path):
    return Path(path).read_text("utf-8").partition("\nProof.\n")[0]


@prover.needed
def test_an_expression_and_a_changed_optimum(cli, tmp_path):
    cli("solve min(pairs) -d 3 -n 7 --certificate proof.v")
    text = (tmp_path / "proof.v").read_text("utf-8")
    assert opening("proof.v").endswith("Theorem optimum : maximum_is 15.\n")
    assert len(opening("proof.v").splitlines()) <= 30
    assert prover.coqc(tmp_path / "proof.v") == prover.CLOSED
    (tmp_path / "changed.v").write_text(text.replace("maximum_is 15", "maximum_is 16"), "utf-8")
    assert "Error" in prover.coqc(tmp_path / "changed.v")


@prover.needed
def test_labels_stay_in_their_comments(tmp_path):
    import pandas as pd

    costs = np.random.default_rng(0).integers(9, size=(8, 8))
    frame = pd.DataFrame(costs, index=pd.Index(HOSTILE, name="*)"), columns=HOSTILE[::-1])
    ss.solve(tensor=frame).certificate.save(tmp_path / "labels.v")
    assert "Axiom cheat" in opening(tmp_path / "labels.v")
    values = frame.iloc[:2]
    theorem = prover.text_of(ss.solve("x1*x8", values=values).certificate, tmp_path)
    assert "Axiom cheat" in theorem
    assert prover.in_one_file(tmp_path, [theorem], more="Fail Check Case0.cheat.") == ""
    with open(tmp_path / "labels.v", "a") as file:
        file.write("Fail Check cheat.\n")
    assert prover.coqc(tmp_path / "labels.v") == prover.CLOSED


@pytest.mark.parametrize("label", [*HOSTILE, "((**))", "*" + " " * 200 + ")", "\u202e*\u200b)"])
def test_a_comment_has_no_marks_inside(label):
    inside = comment(label).removeprefix("(* ").removesuffix(" *)")
    assert not any(mark in inside for mark in ("(*", "*)", '"', "\u202e"))


@prover.needed
def test_a_whole_file_with_every_word(tmp_path):
    text = "gcd(x)*lcm(x1,2)+median(steps)+x1//x2+(x1<x2<=x3!=2==1>x1>=0)+ceil(prod(x)/7)+x2^x1%N"
    values = [[1, 2, 0], [-2, 5, 3], [3, 1, 0.5], [2, -1, 4]]
    result = ss.solve(text, values=values, fix=[(2, 1, 1)], forbid=[(3, 2, 2)], minimize=True)
    assert result.status == "certified"
    result.certificate.save(tmp_path / "words.v")
    assert prover.coqc(tmp_path / "words.v") == prover.CLOSED


@prover.needed
def test_large_tables_in_digits(tmp_path, monkeypatch):
    monkeypatch.setattr(data, "_MOST_PLAIN", 0)
    random = np.random.default_rng(0)
    wide, sparse = random.normal(size=(2, 450)), random.integers(-9, 9, (9, 9, 9)) / 4
    sparse[random.random(sparse.shape) < 0.7] = np.nan
    mixed = [[1e-200, 1, 2, 3, 4], [1e200, 0, 1, 2, 3]]
    texts = [
        prover.text_of(ss.solve(tensor=t).certificate, tmp_path) for t in (wide, sparse, mixed)
    ]
    assert "run [2]%Z 401 (over " in texts[0]
    assert "combine (columns_of " in texts[1]
    assert prover.in_one_file(tmp_path, texts) == ""


@prover.needed
def test_brackets_and_results_without_a_proof(tmp_path, monkeypatch):
    table = np.random.default_rng(0).integers(1000, 2000, (12, 12, 12))
    near = ss.solve(tensor=table, tolerance=0.1, minimize=True)
    texts = [prover.text_of(near.certificate, tmp_path)]
    assert near.bound < near.value
    assert ": minimum_between " in texts[0]
    for bottleneck in (False, True):
        brute = ss.solve("x1*x2-x3^2", 3, 4, method="brute", bottleneck=bottleneck)
        texts.append(prover.text_of(brute.certificate, tmp_path))
        assert (
            f": maximum_is {f'({brute.value})' if brute.value < 0 else brute.value}." in texts[-1]
        )
    monkeypatch.setattr("shufflesearch.theorems.finding._BRIEF_WORK", 0)
    texts.append(prover.text_of(brute.certificate, tmp_path))
    assert ": maximum_at_least " in texts[-1]
    assert prover.in_one_file(tmp_path, texts) == ""


def test_certify_optima_and_verify_write_the_same_theorem(cli, saved):
    cli("solve f_max -d 2 -n 4 --certificate a.v --output best.csv")
    cli("certify f_max best.csv --certificate b.v")
    cli("optima f_max -d 2 -n 4 --certificate c.v")
    cli("solve f_max -d 2 -n 4 --certificate proof.json")
    assert cli("verify proof.json --output d.v --json")["valid"]
    assert len({opening(f"{name}.v") for name in "abcd"}) == 1


def test_a_rejected_certificate_makes_no_theorem(cli, saved):
    proof = ss.solve("f_max", 2, 4).certificate.to_json()
    for change in ({"bound": 9, "value": 9}, {"proof": 3}):
        path = saved(json.dumps(proof | change), "false.json")
        assert "REJECTED" in cli("verify", path, "--output false.v", code=1)
    assert not Path("false.v").exists()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("solve sqrt(x1)*x2 -d 2 -n 4 --certificate a.v", "only rational"),
        ("solve x1^(x2/2) -d 2 -n 4 --certificate a.v", "only rational"),
        ("solve pi*x1 -d 2 -n 4 --certificate a.v", "only rational"),
        ("solve f_min -d 5 -n 21 --minimize --certificate a.v", "21^5 columns"),
        ("optima min(pairs) -d 5 -n 21 --certificate a.v", "limit of 3,200,000"),
        ("solve f_min -d 3 -n 4 --certificate my-proof.v", "would refuse the name"),
        ("solve f_min -d 3 -n 4 --certificate 3.v", "would refuse the name"),
        ("solve f_min -d 5 -n 21 --fix 2:1=3 --certificate a.v", "21^5 columns"),
        ("solve f_min -d 5 -n 21 --bottleneck --certificate a.v", "21^5 columns"),
        ("limit x1*x2 -d 2 --certificate a.v", "no other limits"),
        ("limit f_min -d 3 --minimize --certificate a.v", "no other limits"),
        (f"verify {FIXTURES / 'format2-open-real.json'} --output a.v", "only rational"),
        ("verify a.json --output b.json", "end it in .v"),
        ("verify a.json b.json --output a.v", "give one certificate"),
    ],
)
def test_refusals_come_before_the_search(call, cause, cli, monkeypatch, tmp_path):
    monkeypatch.setattr(solving, "run_method", None)
    assert cause in cli(call, code=2)
    assert not list(tmp_path.iterdir())


def test_other_limits_are_refused_in_python_too(tmp_path):
    with pytest.raises(ss.InputError, match="no other limits"):
        ss.limit("2*max(pairs)", 2).certificate.save(tmp_path / "a.v")


def test_a_tree_in_hand_needs_neither_a_solver_nor_the_prover(tmp_path):
    code = (
        "import sys; from shufflesearch.api.verify import verify_and_save;"
        f"assert verify_and_save({str(FIXTURES / 'format1-tree.json')!r}, 'a.v');"
        "assert not any('solvers' in name for name in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env={"PATH": ""}, check=True)
    assert "Theorem optimum" in opening(tmp_path / "a.v")


def test_a_result_without_a_certificate_says_so(cli):
    call = "solve 1/(x1-x2)/(x1+x2-3) -d 2 -n 2 --method brute --certificate a.v"
    assert "nothing to save in a.v" in CliRunner().invoke(main, call.split()).stderr


def test_deeply_nested_folds_are_written(tmp_path):
    text = "max(x2," * 35 + "x1" + ")" * 35
    ss.solve(text, 2, 3).certificate.save(tmp_path / "deep.v")
    assert opening(tmp_path / "deep.v").count("max [x2; ") == 35
