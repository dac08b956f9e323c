"""The sources for Rocq, and the paragraphs of them that a text rests on."""

import re
from importlib.resources import files

# Rocq 9 has new names for the library and for some lemmas. Coq 8.16 knows only the old ones.
IMPORTS = (
    'Set Warnings "-deprecated".\n'
    "From Coq Require Import Bool List ZArith QArith Qabs Qminmax Qround Permutation Lia Lqa\n"
    "  FMapPositive Wellfounded.\n"
    "Import ListNotations.\n"
)
DATA_HEADING = "(* ---- The data. ---- *)"
NO_BELIEF = (
    "(* Nothing below needs to be believed. Rocq checks it, and then lists what was assumed. *)"
)


def source(name: str) -> str:
    return files(__package__).joinpath("rocq", *f"{name}.v".split("/")).read_text("utf-8")


def paragraphs(name: str) -> list[str]:
    """The file's opening comment, and then its definitions and lemmas. Each ends its line."""
    return [f"{paragraph}\n" for paragraph in source(name).strip().split("\n\n")]


def needed(offered: list[str], text: str) -> list[str]:
    """The paragraphs that this text rests on, in their order. Each uses only earlier ones."""
    taken: list[str] = []
    names = _names(text)
    for paragraph in reversed(offered):
        if defined_by(paragraph) in names:
            taken.insert(0, paragraph)
            names |= _names(paragraph)
    return taken


def words(text: str) -> list[str]:
    """The definitions in the vocabulary that this text rests on."""
    return needed(paragraphs("vocabulary"), text)


def defined_by(paragraph: str) -> str | None:
    code = _without_comments(paragraph).split()
    return code[1] if code else None


def _names(text: str) -> set[str]:
    return set(re.findall(r"(?<![\w.])[A-Za-z]\w*", _without_comments(text)))


def _without_comments(text: str) -> str:
    return re.sub(r"(?s)\(\*.*?\*\)", "", text)
