import gc
import json
import os
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import shufflesearch as ss
from shufflesearch.api.verify import Certificate
from shufflesearch.cli import main

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would spin on the other core
os.environ.setdefault("OCAMLRUNPARAM", "s=32M,o=400")  # Rocq then collects garbage less often

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The libraries that the tests import are so large that scanning them for garbage is slow."""
    gc.freeze()


@pytest.fixture(autouse=True)
def certificates_made(monkeypatch, tmp_path_factory):
    """Whatever a search certifies during a test is saved, loaded and verified after it."""
    made = []

    def recorded(claim):
        made.append(Certificate(claim))
        return made[-1]

    for module in ("solve", "limit", "table.cases"):
        monkeypatch.setattr(import_module(f"shufflesearch.api.{module}"), "Certificate", recorded)
    yield made
    monkeypatch.undo()
    path = tmp_path_factory.getbasetemp() / "every-certificate.json"
    for certificate in made:
        certificate.save(path)
        verdict = ss.verify(path)
        assert verdict, f"{verdict.message}: {path.read_text()[:2000]}"


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in an empty folder and checks its exit code; --json gives the object."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0, stdin=None):
        words = [w for a in arguments for w in (a.split() if isinstance(a, str) else [str(a)])]
        result = CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)
        assert result.exit_code == code, result.output
        if "--json" in words and result.stdout:
            return json.loads(result.stdout)
        return result.stderr if code == 2 else result.stdout

    return run


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file and returns its path."""

    def save(content, name="input.csv"):
        path = Path(tmp_path, name)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
