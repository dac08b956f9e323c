"""The examples of the README, the manual and --help, run as a user would run them."""

import doctest
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import prover
import pytest
from click.testing import CliRunner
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
        words = shlex.split(command, comments=True)
        if "--rocq" in words and not prover.INSTALLED:
            pytest.skip("needs rocq or coqc")
        if words[:1] == ["shufflesearch"] and not set(words) & {"|", "||", "&&", ">"}:
            # The first example of the README still runs as a process; the others need not.
            if "f_min -d 3 -n 7" not in command or "--" in command:
                result = CliRunner().invoke(main, words[1:], catch_exceptions=False)
                assert (result.exit_code, result.stderr) == (0, ""), command
                return result.stdout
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


@prover.needed
def test_the_steps_that_check_a_theorem_by_hand(shell):
    (steps,) = (b for b in blocks(ROOT / "docs" / "theorems.md", "sh") if "euler.v" in b)
    commands = [line for line in steps.splitlines() if shutil.which(line.split()[0])]
    shell('shufflesearch solve "sum(x)%N==0" -d 3 -n 4 --certificate euler.v')
    assert {shell(command) for command in commands} == {prover.CLOSED}


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(page), False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_examples(cli, shell, command):
    section = re.search(r"Examples?:\n(.*?)\n\n", cli(command, "--help"), re.DOTALL)
    for line in section[1].splitlines():
        assert f"shufflesearch {command}" in section[1]
        shell(line.strip())


def test_the_worked_certificates():
    texts = blocks(ROOT / "docs" / "certificates.md", "json")
    assert [ss.verify(json.loads(text)).optimal for text in texts] == [True] * 3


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


def test_the_manual_says_how_many_lines_a_reader_must_trust():
    page = (ROOT / "docs" / "certificates.md").read_text("utf-8")
    table = page[page.index("## What a reader must trust") :]
    listed, total = set(), 0
    for names, stated in re.findall(r"^\| [^|]+ \| (`[^|]+) \| ([\d,]+) \|$", table, re.MULTILINE):
        patterns = [
            f"{name}**/*.py" if name.endswith("/") else f"{name}.py"
            for name in re.findall("`(.+?)`", names)
        ]
        files = {path for each in patterns for path in (ROOT / "shufflesearch").glob(each)} - listed
        lines = sum(len(path.read_text("utf-8").splitlines()) for path in files)
        assert int(stated.replace(",", "")) == pytest.approx(lines, rel=0.1, abs=30), names
        listed, total = listed | files, total + lines
    for path in (ROOT / "shufflesearch" / "certificates").rglob("[!_]*.py"):
        assert path in listed
    in_all = re.search(r"([\d,]+) lines in all", (ROOT / "README.md").read_text("utf-8"))
    assert int(in_all[1].replace(",", "")) == pytest.approx(total, rel=0.05)
