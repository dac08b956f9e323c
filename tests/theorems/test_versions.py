"""The rules that keep a theorem silent on Rocq 9, checked without that prover."""

import re

import prover
import pytest
from reference import ROOT

import shufflesearch as ss

SOURCES = sorted((ROOT / "shufflesearch" / "theorems" / "rocq").rglob("*.v"))


def without_comments(text):
    return re.sub(r"(?s)\(\*.*?\*\)", "", text)


def with_boolean_tests(text):
    """Each `if a then` as `if (a : bool) then`, which every version refuses for another type."""
    text = re.sub(r"\bif\b", "if (", without_comments(text))
    return re.sub(r"\bthen\b", ": bool) then", text)


@pytest.fixture
def theorem(tmp_path):
    return prover.text_of(ss.solve("min(pairs)", 3, 4).certificate, tmp_path)


def test_old_names_are_silenced_before_the_library_is_loaded(theorem):
    assert without_comments(theorem).lstrip().startswith('Set Warnings "-deprecated".\nFrom Coq ')
    assert theorem.count("Set Warnings") == 1
    assert theorem.count("Require") == theorem.count("From Coq Require")
    assert [path.name for path in SOURCES if "Require" in path.read_text("utf-8")] == []


@prover.needed
def test_every_if_is_on_a_boolean(theorem, tmp_path):
    (vocabulary,) = (path.read_text("utf-8") for path in SOURCES if path.stem == "vocabulary")
    words = f"Module Words. Open Scope Q_scope.\n{vocabulary}End Words.\n"
    on_an_option = "Check fun o : option Z => if o then 1 else 0.\n"
    path = tmp_path / "tests.v"
    path.write_text(with_boolean_tests(f"{theorem}{words}Fail {on_an_option}"), "utf-8")
    assert prover.coqc(path) == prover.CLOSED
