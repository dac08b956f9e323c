"""The examples of the README, the manual and --help, run as a user would run them."""

import doctest
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from reference import ROOT

import shufflesearch as ss
from shufflesearch.cli import main

PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SET_UP = "python3 -m venv .venv && .venv/bin/pip install -q -e . && "


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def run(command):
        command = command.removeprefix(SET_UP).removeprefix(".venv/bin/")
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command], capture_output=True, encoding="utf-8"
        )
        assert (done.returncode, done.stderr) == (0, ""), command
        return done.stdout

    return run


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_shell_examples(shell, page):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, shown = example.partition("\n")
            printed, shown = shell(command), re.sub(r"\d+\.\d\d s\b", "... s", shown)
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def test_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(ROOT / "docs" / "python.md"), False, encoding="utf-8")
    assert (failed, tried > 10) == (0, True)


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_examples(cli, shell, command):
    section = re.search(r"Examples?:\n(.*?)\n\n", cli(command, "--help"), re.DOTALL)
    for line in section[1].splitlines():
        assert f"shufflesearch {command}" in section[1]
        shell(line.strip())


def test_the_worked_certificates():
    texts = blocks(ROOT / "docs" / "certificates.md", "json")
    assert [ss.verify(json.loads(text)).optimal for text in texts] == [True, True]


def test_completion(shell):
    words = "COMP_WORDS='shufflesearch cross' COMP_CWORD=1"
    assert (
        shell(f"{words} _SHUFFLESEARCH_COMPLETE=bash_complete shufflesearch")
        == "plain,crosscheck\n"
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\(([^)\s]+)\)", page.read_text("utf-8"))
    ):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles
            ]
