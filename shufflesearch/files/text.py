"""From a path, or - for standard input, to text: the one place that opens and decodes input."""

import codecs
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from itertools import chain, islice
from typing import IO, Any, TypeGuard

from shufflesearch.errors import InputError, LimitError, quoted
from shufflesearch.files.reading import Reading
from shufflesearch.files.workbooks import SIGNATURES
from shufflesearch.model.read import Read
from shufflesearch.model.sizes import MAX_FILE_BYTES

Source = str | os.PathLike[str]

_PIECE = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    **dict.fromkeys(SIGNATURES, "a workbook or an archive, and no text"),
    b"\x1f\x8b": "compressed; unpack it first",
    b"\x93NUMPY": "a NumPy array; save it as CSV",
    b"PK\x05\x06": "an empty zip archive",
    **dict.fromkeys(
        (b"BZh91AY&SY", b"\xfd7zXZ\0", b"7z\xbc\xaf", b"(\xb5/\xfd"), "compressed; unpack it first"
    ),
    **dict.fromkeys(
        (b"PAR1\x15", b"ARROW1\0"),
        "a Parquet or Arrow file; load it as a data frame in Python, or save it as CSV",
    ),
}


def _windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are read as Windows-1252. This can touch labels, never numbers."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("shufflesearch.windows-1252", _windows_1252)


def display_name(source: Source) -> str:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(source)}")
    return "standard input" if source == "-" else os.fspath(source)


@contextmanager
def opened(source: Source) -> Iterator[IO[bytes]]:
    name = display_name(source)
    try:
        if source == "-":
            yield sys.stdin.buffer
        else:
            with open(source, "rb") as file:
                yield file
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None


def read_bytes(source: Source, most: int = MAX_FILE_BYTES) -> bytes:
    with opened(source) as file:
        known = 0 if source == "-" else os.fstat(file.fileno()).st_size
        data = b"" if known > most else file.read() if known else _read_up_to(file, most)
    if max(known, len(data)) > most:
        raise LimitError(f"{display_name(source)} is past the limit of {most >> 20:,} MiB")
    return data


def _read_up_to(stream: IO[bytes], most: int) -> bytes:
    return b"".join(islice(iter(lambda: stream.read(_PIECE), b""), most // _PIECE + 1))


def text_pieces(
    file: IO[bytes], name: str, reading: Reading, is_table: bool = False
) -> tuple[Iterator[str], Read]:
    """The text of a file or of a workbook's sheet. `is_table` says that it has costs or values."""
    head = file.read(_PIECE)
    if head.startswith(SIGNATURES):
        from shufflesearch.files.workbooks.sheets import workbook_text

        text, read = workbook_text(head + _read_up_to(file, MAX_FILE_BYTES), reading, is_table)
        return iter([text]), read
    return decoded(file, name, head), Read()


def as_text(data: bytes, name: str, reading: Reading, is_table: bool = False) -> tuple[str, Read]:
    pieces, read = text_pieces(io.BytesIO(data), name, reading, is_table)
    if reading.sheet is not None and not read.line:
        raise InputError("--sheet is for a workbook, and this is none")
    parts = []
    for piece in pieces:
        reading.tick()
        parts.append(piece)
    return "".join(parts), read


def decoded(file: IO[bytes], name: str, head: bytes = b"") -> Iterator[str]:
    """The file's text in pieces, without a byte-order mark and with every line ending a \\n."""
    head = head or file.read(_PIECE)
    for signature, what in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(f"{name} is {what}")
    encoding = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
    if encoding is None and b"\0" in head[:64]:
        # UTF-16 without its mark: digits and separators have a zero in every other byte.
        encoding = "utf-16-be" if head[0::2].count(0) > head[1::2].count(0) else "utf-16-le"
    errors = "strict" if encoding else "shufflesearch.windows-1252"
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(encoding or "utf-8")(errors), translate=True
    )
    for piece in chain([head], iter(lambda: file.read(_PIECE), b""), [b""]):
        try:
            text = decoder.decode(piece, final=not piece)
        except UnicodeError:
            text = "\0"
        if "\0" in text:
            raise InputError(f"{name} is not a text file, or is damaged")
        yield text.replace("\ufeff", "").replace("\x1a", "")


def decode(data: bytes, name: str) -> str:
    return "".join(decoded(io.BytesIO(data), name))


def read_text(source: Source, most: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(source, most), display_name(source))


def parse_json(text: str, name: str) -> Any:
    """JSON with decimals kept exact. A repeated key is refused, since readers disagree on it."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(mapping := dict(pairs)) < len(pairs):
            raise ValueError("an object repeats a key")
        return mapping

    if not text.strip():
        raise InputError(f"{name} is empty")
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        fault = f"{error.msg} at line {error.lineno}, column {error.colno}"
        if not text.rstrip().endswith(("}", "]", "`")):
            fault += "; is it cut short?"
    except RecursionError:
        fault = "it is nested too deeply"
    except InvalidOperation:
        fault = "a number is out of range"
    except ValueError as error:
        fault = str(error).split(";")[0]
    raise InputError(f"{name} is not valid JSON: {fault}")


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        name = display_name(source)
        raise (error if name in str(error) else type(error)(f"{name}: {error}")) from None


def is_path(given: object) -> TypeGuard[Source]:
    return isinstance(given, str | os.PathLike)
