import ast
import inspect
import re
import sys
from functools import cache

import pytest
from reference import ROOT

import shufflesearch as ss
from shufflesearch.api.arguments import Data, Statement

PACKAGE = ROOT / "shufflesearch"
SOLVERS = [
    "core",
    "constructions",
    "columns",
    "congruences",
    "graphs",
    "heuristics",
    "cpsat",
    "trees",
    "tables",
    "margins",
    "limits",
]
ORDER = [
    *("errors", "exact", "expressions", "model", "certificates", "files"),
    *(f"solvers.{folder}" for folder in SOLVERS),
    *("solvers", "theorems", "sequences", "guessing", "views", "api", "cli"),
]


def folder(layer):
    return (ROOT if layer.startswith("solvers") else PACKAGE).joinpath(*layer.split("."))


def nodes(layer):
    path = folder(layer)
    files = list(path.glob("*.py" if layer == "solvers" else "**/*.py")) or [
        path.with_suffix(".py")
    ]
    return [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]


def imports(layer):
    """All that a layer imports beyond the standard library, lazily and for annotations too."""
    names = set()
    for node in nodes(layer):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return {name for name in names if name.split(".")[0] not in sys.stdlib_module_names}


def place(name):
    layers = [
        k for k, layer in enumerate(ORDER) if f"{name}.".startswith(f"shufflesearch.{layer}.")
    ]
    return min(layers, default=ORDER.index("api"))


@pytest.mark.parametrize("layer", ORDER)
def test_each_layer_imports_only_from_those_before_it(layer):
    own = {name for name in imports(layer) if name.startswith("shufflesearch")}
    assert {name for name in own if place(name) > ORDER.index(layer)} == set()


def test_every_folder_has_its_place_and_stays_small():
    found = {path.parent.name for path in PACKAGE.glob("*/__init__.py")} | {"errors", "solvers"}
    found |= {f"solvers.{path.parent.name}" for path in folder("solvers").glob("*/__init__.py")}
    assert found == set(ORDER)
    assert len(list(PACKAGE.glob("[!_]*.py"))) <= 2
    for start in (*PACKAGE.rglob("__init__.py"), *folder("solvers").rglob("__init__.py")):
        assert len(list(start.parent.glob("*.py"))) <= 16


def test_the_manual_shows_the_order():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rows = [
        page.index(f"\n| `{layer.replace('.', '/')}{'.py' if layer == 'errors' else '/'}`")
        for layer in ORDER
    ]
    assert rows == sorted(rows)


@pytest.mark.parametrize("layer", ORDER[: ORDER.index("files")])
def test_the_checker_rests_on_arithmetic_alone(layer):
    assert {name.split(".")[0] for name in imports(layer)} <= {"shufflesearch", "numpy", "flint"}


@pytest.mark.parametrize("layer", [layer for layer in ORDER if layer.startswith("solvers")])
def test_solvers_know_only_the_data_types_of_proofs(layer):
    banned = ("shufflesearch.certificates", "shufflesearch.files")
    used = {name for name in imports(layer) if name.startswith(banned)}
    assert {name for name in used if ".certificates.proofs." not in name} == set()


@pytest.mark.parametrize("layer", ["views", "cli"])
def test_the_upper_layers_reach_no_solver_and_no_checker(layer):
    banned = ("shufflesearch.solvers", "shufflesearch.certificates", "ortools", "scipy")
    used = {name for name in imports(layer) if name.startswith(banned)}
    assert {name for name in used if ".solvers.methods." not in name} == set()


def test_no_strategy_reads_the_clock():
    """Only the meter has it, with the modules that stop a library or date a row of the trace."""
    allowed = {"meter", "processes", "cluster", "master", "highs", "search", "witnesses"}
    for path, tree in sources().items():
        if not path.is_relative_to(folder("solvers")):
            continue
        every = list(ast.walk(tree))
        words = {getattr(node, key, None) for node in every for key in ("id", "attr", "name")}
        assert path.stem in allowed or not words & {"clock", "Clock", "time", "datetime"}, path
        # Even those never branch on it.
        tests = [node.test for node in every if isinstance(node, ast.If | ast.While | ast.IfExp)]
        read = {getattr(each, "attr", None) for test in tests for each in ast.walk(test)}
        assert not read & {"elapsed", "left", "is_past"}, path


def test_the_checker_has_floats_only_in_boxes():
    paths = set(folder("certificates").rglob("*.py"))
    exact = {
        path for path in paths if path.stem not in ("boxes", "margins", "box_format", "proofs")
    }
    for node in (node for path in exact for node in ast.walk(sources()[path])):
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


@pytest.mark.parametrize("name", ss.__all__)
def test_help_is_enough(name):
    public = getattr(ss, name)
    text = inspect.getdoc(public)
    assert ">>>" in text
    if inspect.isfunction(public):
        names = set(inspect.signature(public).parameters)
        for keywords, shared in (("statement", Statement), ("data", Data)):
            if keywords in names:
                names = names - {keywords} | shared.__optional_keys__
        assert names - set(re.findall(r"\w+", text)) == set()
        assert re.search(r"(?s)Parameters:.*Returns.*Raises.*InputError", text)


@cache
def sources():
    files = [*PACKAGE.rglob("*.py"), *folder("solvers").rglob("*.py")]
    return {path: ast.parse(path.read_text("utf-8")) for path in files}


def test_no_module_reads_the_underscored_names_of_another():
    of_the_library = {"_replace", "_make", "_fields", "_exit"}
    for path, tree in sources().items():
        every = list(ast.walk(tree))
        own = {getattr(node, "name", None) for node in every if not isinstance(node, ast.alias)}
        own |= {getattr(node, "id", None) for node in every}
        attributes = [node for node in every if isinstance(node, ast.Attribute)]
        own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        read = {node.attr for node in attributes} - own - of_the_library
        read |= {node.name for node in every if isinstance(node, ast.alias)}
        assert {name for name in read if re.match("_[^_]", name)} == set(), path


def test_no_condition_is_written_as_a_product():
    def is_condition(node):
        is_cast = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "bool"
        is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        return is_cast or is_negation or isinstance(node, ast.Compare)

    for path, tree in sources().items():
        for node in ast.walk(tree):
            if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
                assert not any(map(is_condition, (node.left, node.right))), (path, node.lineno)
