"""Running Rocq on theorems: one file as a user would, or many behind one copy of the checker."""

import shutil
import subprocess
from functools import cache

import pytest

import shufflesearch as ss
from shufflesearch.api.verify import claim_of
from shufflesearch.theorems.export import theorem_pieces
from shufflesearch.theorems.library import DATA_HEADING, IMPORTS
from shufflesearch.theorems.prover import find_prover

INSTALLED = bool(shutil.which("rocq") or shutil.which("coqc"))
needed = pytest.mark.skipif(not INSTALLED, reason="needs rocq or coqc")
CLOSED = "Closed under the global context\n"
CHECKER_BEGINS, CHECKER_ENDS = "(* ---- Sums over lists. ---- *)", DATA_HEADING
END = "Qed.\n\nPrint Assumptions optimum.\n"


def coqc(path):
    """All that it prints."""
    run = subprocess.run(
        [*find_prover(), path.name], cwd=path.parent, capture_output=True, timeout=300
    )
    return (run.stdout + run.stderr).decode()


def text_of(certificate, folder):
    certificate.save(folder / "one.v")
    return (folder / "one.v").read_text("utf-8")


@cache
def _checker():
    text = "".join(theorem_pieces(claim_of(ss.solve("f_max", 2, 2).certificate), []))
    imports = text[text.index(IMPORTS) : text.index("Definition d :=")]
    return imports + text[text.index("Set Nested") : text.index(CHECKER_ENDS)]


def in_one_file(folder, accepted=(), rejected=(), more=""):
    """What Rocq prints of these theorems, which is nothing if each fares as it should.

    A theorem counts as rejected only if its test comes out false, at Qed.
    """
    modules = []
    for k, text in enumerate([*accepted, *rejected]):
        statement = text[text.index("Import ListNotations.") : text.index(CHECKER_BEGINS)]
        data = text[text.index(CHECKER_ENDS) :].removesuffix(END)
        end = "Qed." if k < len(accepted) else "Fail Qed. Abort."
        heading = text[: text.index(IMPORTS)]
        modules.append(
            f"Module Case{k}.\n{heading}Open Scope Q_scope.\n{statement}"
            f"Open Scope Z_scope.\n{data}{end}\nEnd Case{k}.\n"
        )
    (folder / "many.v").write_text(_checker() + "".join(modules) + more, "utf-8")
    return coqc(folder / "many.v")
