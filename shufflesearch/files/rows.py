"""From text to rows of cells: comments, blank rows, brackets, quotes and separators."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from shufflesearch.errors import InputError
from shufflesearch.files.numbers import looks_numeric, tidy

Line = tuple[int, str]

_QUOTED = re.compile(r'"[^"]*"')
# A spreadsheet's error, such as #DIV/0! or #N/A, is a faulty cell and no comment.
_COMMENT = re.compile(r'"[^"]*"|((?:^\s*(?:%|//)|(?:^|(?<=[\s\d]))#(?![A-Z/0]+[!?]|N/A|[,;])).*)')
# A lone "" or - is a missing value, and no blank row or rule.
_DECORATION = re.compile(r'(?!""$)[\s,;|"]*|(?=.*(?:--|==))[\s|:=+-]*|"?sep=."?|```\w*')
_NESTED = re.compile(r"[\[({]\s*[\[({]")
_INNERMOST = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_BRACKETED = re.compile(r"(?:[^\[\](){}]*[=:]\s*c?)?[\[({]([^\[\](){}]*\d[^\[\](){}]*)[\])}][,;.]?")
_NAMED = re.compile(r"([^\W\d][\w ]*?)\s*[:=]\s*(?=[+-]?\d)")
_SPACED_NUMBERS = re.compile(r"[+-]?[\d.]+(?:\s+[+-]?[\d.]+)+")
SAMPLE = 200


class Row(NamedTuple):
    line: int
    cells: list[str]
    padding: int = 0  # how many empty cells followed these


def content(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines that hold something, without their comments."""
    for line, text in lines:
        if "#" in text or "%" in text or "//" in text:
            text = _COMMENT.sub(lambda found: "" if found[1] else found[0], text)
        if not _DECORATION.fullmatch(text):
            yield line, text.strip(" \xa0")


def separator(sample: list[Line]) -> str:
    """The separator that most lines with a digit use; a space stands for any white space."""
    lines = [_QUOTED.sub('""', tidy(text)).strip() for _, text in sample if re.search(r"\d", text)]
    numeric = [text for text in lines if not re.search(r"[^\W\deE]", text)]
    lines = numeric if 2 * len(numeric) >= len(lines) else lines
    for mark in ";\t|,":
        marked = [text for text in lines if mark in text]
        # In "1,5 2,5" or "1 2<tab>3" it is white space that separates.
        spaced = mark in "\t," and all(
            any(_SPACED_NUMBERS.fullmatch(cell.strip()) for cell in text.split(mark))
            for text in marked
        )
        if 2 * len(marked) > len(lines) - (len(lines) == 2) and not spaced:
            return mark
    return " "


def split(line: Line, mark: str) -> Row:
    number, text = line
    if mark == " ":
        text = " ".join(text.split())
    elif mark == "|":
        text = text.strip().removeprefix("|")
    try:
        cells = (
            next(csv.reader([text], delimiter=mark, skipinitialspace=True))
            if '"' in text
            else text.split(mark)
        )
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
    cells = [cell.strip() for cell in cells]
    slots = len(cells)
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, slots - len(cells))


def read_rows(text: str) -> tuple[str, Iterator[Row]]:
    """The separator and the rows of a text. In nested lists, each innermost list is a row."""
    lines = _nested_lists(text) if _NESTED.search(text) else unbracketed(content(numbered(text)))
    sample = list(islice(lines, SAMPLE))
    mark = separator(sample)
    return mark, (row for line in chain(sample, lines) if (row := split(line, mark)).cells)


def numbered(text: str) -> Iterator[Line]:
    for line, found in enumerate(re.finditer(r"([^\n]*)\n?", text), 1):
        yield line, found[1]


def unbracketed(lines: Iterable[Line]) -> Iterator[Line]:
    """Lines without a leading `name =` or brackets around all their numbers."""
    for line, text in lines:
        found = _BRACKETED.fullmatch(text) or _NAMED.match(text)
        inner = found and (found[1] if found.re is _BRACKETED else text[found.end() :])
        # One number in brackets is how accountants write a negative one.
        if (
            inner
            and len(cells := re.split(r"[\s,;]+", inner.strip())) > 1
            and looks_numeric(cells[1])
        ):
            text = inner
        if text.strip() not in ("[", "]", "];", "{", "}", "(", ")"):
            yield line, text


def _nested_lists(text: str) -> Iterator[Line]:
    kept = dict(content(numbered(text)))
    text = "\n".join(kept.get(line, "") for line in range(1, max(kept, default=0) + 1))
    if sum(map(text.count, "[({")) != sum(map(text.count, "])}")):
        raise InputError("its brackets do not match; is it cut short?")
    start = _NESTED.search(text)
    if start is None:
        yield from unbracketed(kept.items())
        return
    line, position = 1, 0
    for found in _INNERMOST.finditer(text, start.start()):
        line += text.count("\n", position, found.start())
        if position and re.search(r"\d", text[position : found.start()]):
            raise InputError(f"line {line}: a number stands outside the inner brackets")
        yield line, " ".join(found[1].split())
        line, position = line + found[0].count("\n"), found.end()
