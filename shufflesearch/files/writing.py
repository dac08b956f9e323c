"""Output that is either whole or absent."""

import csv
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from pathlib import Path

from shufflesearch.errors import InputError
from shufflesearch.exact.numbers import Exact, to_text
from shufflesearch.files.text import Source


@contextmanager
def _draft(path: Source) -> Iterator[tuple[Path, Path]]:
    """The real target, and a name beside it that is gone afterwards."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.urandom(8).hex()}.tmp"
    try:
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise InputError(f"cannot write {path}: it is a folder; give a file name")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        yield target, draft
    except OSError as error:
        missing = not os.path.isdir(target.parent)
        cause = f"there is no folder {Path(path).parent}" if missing else error.strerror
        raise InputError(f"cannot write {path}: {cause}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_stream(path: Source) -> bool:
    """Whether this is a device or a pipe, which must be written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def check_writable(path: Source) -> None:
    """Raise now, before any long work, the error that `write_file` would raise later."""
    if path != "-" and not _is_stream(path):
        with _draft(path) as (_, draft):
            draft.touch()


def write_file(path: Source, content: str | bytes | Iterable[str]) -> None:
    """Write beside the target, then rename. The path - is standard output."""
    pieces: Iterable[str | bytes] = [content] if isinstance(content, str | bytes) else content
    encoded = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    if path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(encoded)
        sys.stdout.buffer.flush()
        return
    with _draft(path) as (target, draft):
        if _is_stream(path):
            with open(path, "wb") as stream:
                stream.writelines(encoded)
            return
        with open(draft, "xb") as file:
            file.writelines(encoded)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode & 0o777)
        os.replace(draft, target)


def csv_text(rows: Iterable[Sequence[Exact | str | None]], mark: str = ",") -> str:
    """CSV that a spreadsheet opens rightly.

    Text that it would run as a formula, or take for a date, gets a leading apostrophe; so does a
    fraction such as 13/3. A byte-order mark announces text beyond ASCII.
    """

    def cell(item: Exact | float | Decimal | str | None) -> str:
        if isinstance(item, float | Decimal):
            return str(item)
        text = "" if item is None else item if isinstance(item, str) else to_text(item)
        runs = isinstance(item, str) and re.match(r"\s*[=+\-@]|[\t\r]", text)
        return "'" + text if runs or re.fullmatch(r"-?\d+/\d+|\d\d?-\d\d?", text) else text

    file = io.StringIO()
    csv.writer(file, delimiter=mark, lineterminator="\n").writerows(map(cell, row) for row in rows)
    text = file.getvalue()
    return text if text.isascii() else "\ufeff" + text


@contextmanager
def any_digits() -> Iterator[None]:
    """Python refuses to write an integer of over 4,300 digits, and a count may have more."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)
