import ast
import sys

import pytest
from reference import ROOT

import shufflesearch as ss

PACKAGE = ROOT / "shufflesearch"
CHECKER = {"shufflesearch.model", "shufflesearch.certificates", "numpy"}
ALLOWED = {
    PACKAGE / "model": {"shufflesearch.model", "numpy"},
    PACKAGE / "certificates": CHECKER,
    PACKAGE / "files": {"shufflesearch.model", "shufflesearch.files", "numpy"},
    ROOT / "solvers": {
        "shufflesearch.model",
        "shufflesearch.certificates.proofs",
        "shufflesearch.solvers",
        *("numpy", "scipy", "ortools", "loky"),
    },
}


def nodes(folder):
    files = list(folder.glob("*.py"))
    assert files
    return [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]


def imports(folder):
    names = set()
    for node in nodes(folder):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return {name for name in names if name.split(".")[0] not in sys.stdlib_module_names}


@pytest.mark.parametrize("folder", ALLOWED, ids=lambda folder: folder.name)
def test_the_lower_layers_import_only_what_they_may(folder):
    assert {
        name for name in imports(folder) if not name.startswith(tuple(ALLOWED[folder]))
    } == set()


@pytest.mark.parametrize("layer", ["views", "cli"])
def test_the_upper_layers_reach_no_solver_and_no_checker(layer):
    banned = ("shufflesearch.solvers", "shufflesearch.certificates", "ortools", "scipy")
    assert {name for name in imports(PACKAGE / layer) if name.startswith(banned)} == set()


def test_the_checker_has_no_floating_point():
    for node in nodes(PACKAGE / "certificates"):
        assert not isinstance(node, ast.Div)
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float))
        assert "float" not in getattr(node, "id", "") + getattr(node, "attr", "")


def test_the_public_names():
    assert {name: getattr(ss, name).__name__ for name in ss.__all__} == {
        name: name
        for name in (
            *("Certificate", "InputError", "Interrupted", "Problem", "Result", "Shuffle"),
            *("average", "certify", "crosscheck", "evaluate", "limit", "optima", "plot"),
            *("read_shuffle", "replay", "sequence", "solve", "table", "verify"),
        )
    }
