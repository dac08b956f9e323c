"""A folder of certificates that crashes and simultaneous runs cannot spoil.

A file is named after its problem and its own content, and appears by an atomic rename. So no file
is overwritten by a different one, and no lock is needed. One is removed only after a file at least
as good in both value and bound is safely written.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from shufflesearch.api.verify import Certificate, text_pieces
from shufflesearch.certificates.format import problem_keys
from shufflesearch.errors import InputError
from shufflesearch.files.text import Source, read_bytes
from shufflesearch.files.writing import write_file
from shufflesearch.model.problems.problem import Problem


def identity(problem: Problem) -> str:
    """Text that two problems share only if they are the same, whatever their spacing."""
    keys = problem.objective.to_json() | problem_keys(problem)
    text = json.dumps(keys, sort_keys=True)
    return re.sub(r"(?i)\bx or\b", "x_or", text).replace(" ", "")  # which is not xor


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _stem(problem: Problem) -> str:
    words = "_".join(re.findall(r"[a-z0-9]+", problem.objective.name.lower()))[:30]
    return f"{words}-{problem.sense}-d{problem.d}-n{problem.n}-{_digest(identity(problem))}"


class Store:
    def __init__(self, folder: Source) -> None:
        self.folder = Path(folder)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            names = os.listdir(self.folder)
        except OSError as error:
            cause = "it is a file" if self.folder.is_file() else error.strerror
            raise InputError(f"cannot use {folder} as a store: {cause}") from None
        if not os.access(self.folder, os.W_OK):
            raise InputError(f"cannot use {folder} as a store: it is read-only")
        self._names: dict[str, list[str]] = {}
        for name in sorted(names):
            if name.endswith(".json"):
                self._names.setdefault(name.split(".")[0], []).append(name)

    def read(self, problem: Problem) -> dict[str, bytes]:
        """The problem's files. An unreadable one comes back empty, and so counts as damaged."""
        contents = {}
        for name in self._names.get(_stem(problem), ()):
            try:
                contents[name] = read_bytes(self.folder / name)
            except InputError:
                # Another run may have replaced it with a better one.
                if (self.folder / name).exists():
                    contents[name] = b""
        return contents

    def set_aside(self, name: str) -> None:
        with suppress(OSError):
            os.replace(self.folder / name, self.folder / f"{name}.damaged")

    def save(self, problem: Problem, certificate: Certificate, replacing: Iterable[str]) -> None:
        """Write a certificate, then remove the verified files that it is at least as good as."""
        text = "".join(text_pieces(certificate))
        name = f"{_stem(problem)}.{_digest(text)}.json"
        old = set(replacing)
        if name not in old:
            write_file(self.folder / name, text)
        # Of two equally good files, two runs must not each remove the other's. Both keep the one
        # that comes first, since `read` lists them in one order and ties go to the earlier.
        for other in old - {name}:
            with suppress(OSError):
                (self.folder / other).unlink()
