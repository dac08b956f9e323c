"""Running the installed prover on a theorem, and reading its verdict."""

import os
import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import psutil

from shufflesearch.errors import InputError
from shufflesearch.files.writing import write_file
from shufflesearch.theorems.library import DATA_HEADING

Status = Literal["accepted", "rejected", "failed"]

_COMMANDS = (("rocq", "compile"), ("coqc",))  # Rocq 9 may lack the second, and Coq 8 the first
_FILE = "theorem.v"
_CLOSED = "Closed under the global context"
_QUOTED_LENGTH = 200  # an error of Rocq's may print the whole certificate
_NO_LIBRARY = re.compile(
    r"Cannot find a physical path|Unable to locate library|Cannot find library"
)
_EXHAUSTED = re.compile(r"Stack[ _]overflow|Out[ _]of[ _]memory", re.IGNORECASE)
_ERROR_LINE = re.compile(r'^File "[^"]*", line (\d+).*\nError:', re.MULTILINE)
_NO_PROVER = (
    "neither rocq nor coqc is on the PATH; install Rocq with its standard library. On Debian or "
    "Ubuntu: apt-get install coq libcoq-stdlib. Elsewhere, see https://rocq-prover.org/install"
)


@dataclass(frozen=True)
class Answer:
    """Rocq's verdict. It has `failed` if it said nothing for or against the theorem."""

    status: Status
    message: str
    version: str | None = None


def find_prover() -> list[str]:
    """The command that checks a file. Raises InputError if there is none."""
    for name, *words in _COMMANDS:
        if path := shutil.which(name):
            return [os.path.abspath(path), *words]
    raise InputError(_NO_PROVER)


def ask(prover: list[str], theorem: str) -> Answer:
    """Rocq runs in an empty folder, since it loads libraries from there and leaves files behind."""
    try:
        with TemporaryDirectory(prefix="shufflesearch-") as folder:
            write_file(Path(folder, _FILE), theorem)
            _, about = _run([prover[0], "--version"], folder)
            code, printed = _run([*prover, _FILE], folder)
    except (OSError, InputError) as error:
        return Answer("failed", f"cannot run {prover[0]}: {error}")
    version = re.search(r"version (\d\S*)", about)
    status, message = _read(code, printed, theorem, prover[0])
    return Answer(status, message, version[1] if version else None)


def _run(command: list[str], folder: str) -> tuple[int, str]:
    """The exit code, and all that was printed."""
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            printed, _ = process.communicate()
        except BaseException:
            _end(process)
            raise
    return process.returncode, printed


def _end(process: subprocess.Popen[str]) -> None:
    """The command may be a script, whose child does the work."""
    children = []
    if process.poll() is None:
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    for child in children:
        with suppress(psutil.Error):
            child.kill()
    process.wait()


def _read(code: int, printed: str, theorem: str, program: str) -> tuple[Status, str]:
    lines = printed.splitlines()
    if code == 0 and "Axioms:" in lines:
        return "rejected", _excerpt(printed, "Axioms:")
    if code == 0 and _CLOSED in lines:
        return "accepted", _CLOSED
    if code == 0:
        return "failed", f"{program} ended without printing '{_CLOSED}'"
    error = _excerpt(printed, "Error:")
    if _NO_LIBRARY.search(error):
        return "failed", (
            f"{program} lacks its standard library; install libcoq-stdlib on Debian or Ubuntu, "
            f"or rocq-stdlib with opam ({error})"
        )
    if _EXHAUSTED.search(error):
        return "failed", f"{program} ran out of memory or stack; see ulimit -s ({error})"
    # Rocq exits with 1 for a fault in the file, and names the line.
    if code == 1 and (place := _ERROR_LINE.search(printed)):
        if int(place[1]) > theorem[: theorem.rindex(DATA_HEADING)].count("\n"):
            return "rejected", error
        return "failed", (
            f"{program} stopped at line {place[1]}, before the certificate; "
            f"try Coq 8.16 or Rocq 9.2 ({error})"
        )
    ending = f"was ended by signal {-code}" if code < 0 else f"ended with exit code {code}"
    return "failed", f"{program} {ending} ({error or 'it printed nothing'})"


def _excerpt(printed: str, start: str) -> str:
    """One short line of what was printed, from `start` on if that occurs."""
    words = printed[max(printed.find(start), 0) :].split()
    text = " ".join(words)
    return text if len(text) <= _QUOTED_LENGTH else f"{text[:_QUOTED_LENGTH]}..."
