"""From text to rows of cells: comments, blank rows, brackets, quotes and separators."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shufflesearch.errors import InputError, quoted
from shufflesearch.files.grids.numbers import CURRENCY, looks_numeric, tidy

Line = tuple[int, str]

_QUOTED = re.compile(r'"[^"]*"')
# A spreadsheet's error, such as #DIV/0!, is a faulty cell and no comment; job #1 is a label.
_COMMENT = re.compile(
    r'"[^"]*"|((?:^\s*(?:%|//)|(?:^|(?<=[\s\d]))#(?![A-Z/0]+[!?]|N/A|[,;]|\d+(?:[,;\t]|$))).*)'
)
# A lone "" or - is a missing value, and no blank row or rule.
_DECORATION = re.compile(r'(?!""$)[\s,;|"]*|(?=.*(?:--|==))[\s|:=+-]*|"?sep=."?|```\w*')
_SIZE_TITLE = re.compile(r"[\s,;]*(?:[dmnMN] ?[=:] ?\d+[\s,;]*)+")
_BRACKETED = re.compile(r"(?:[^\[\](){}]*[=:]\s*c?)?[\[({]([^\[\](){}]*\d[^\[\](){}]*)[\])}][,;.]?")
_NAMED = re.compile(r"([^\W\d][\w ]*?)\s*[:=]\s*(?=[+-]?\d)")
_SPACED_NUMBERS = re.compile(r"[+-]?[\d.]+(?:\s+[+-]?[\d.]+)+")
_BANNER = re.compile(
    r'(?:\s*[#%](?!%?MatrixMarket|%[a-z]).*\n)*[\s"]*(%MatrixMarket.*|%%[a-z].*|.*%%MatrixMarket.*)',
    re.I,
)
SAMPLE = 200
"""So many rows show a file's layout."""
_LINE_START = 2000  # characters that show a line's separator


class Row(NamedTuple):
    line: int
    cells: list[str]
    padding: int = 0  # how many empty cells followed these

    @property
    def slots(self) -> int:
        return len(self.cells) + self.padding


def banner(text: str) -> str | None:
    """The line above the data by which a format announces itself, as Matrix Market does."""
    found = _BANNER.match(text)
    return found[1].rstrip(' \t,;"') if found else None


def check_no_banner(text: str) -> None:
    """A banner looks like a comment, but the numbers below it mean something else."""
    if line := banner(text):
        mend = "only a cost table (--tensor) can be read from it"
        if "matrixmarket" not in line.lower():
            mend = "if the line is a mere comment, put a space after its %%"
        raise InputError(f"{quoted(line)} announces a format that is not read here; {mend}")


def content(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines that hold something, without their comments."""
    for line, text in lines:
        if "#" in text or "%" in text or "//" in text:
            text = _COMMENT.sub(lambda found: "" if found[1] else found[0], text)
        if not (_DECORATION.fullmatch(text) or _SIZE_TITLE.fullmatch(text)):
            yield line, text.strip(" \xa0")


def separator(sample: list[Line]) -> str:
    """The separator that most lines with a digit use; a space stands for any white space."""
    starts = (text[:_LINE_START] for _, text in sample if re.search(r"\d", text))
    lines = [CURRENCY.sub("", _QUOTED.sub('""', tidy(text))).replace("%", "") for text in starts]
    lines = [text.strip(" ") if text.count("\t") > 1 else text.strip() for text in lines]
    numeric = [text for text in lines if not re.search(r"[^\W\deE]", text)]
    lines = numeric if 2 * len(numeric) >= len(lines) else lines
    for mark in ";\t|,":
        marked = [text for text in lines if mark in text]
        # In "1,5 2,5" or "1 2<tab>3" it is white space that separates.
        spaced = mark in "\t," and all(
            any(_SPACED_NUMBERS.fullmatch(cell.strip()) for cell in text.split(mark))
            for text in marked
        )
        is_usual = 2 * len(marked) > len(lines) or (len(marked), len(lines)) == (1, 2)
        if is_usual and not spaced:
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


def unbracketed(lines: Iterable[Line]) -> Iterator[Line]:
    """Lines without a leading `name =` or brackets around all their numbers."""
    for line, text in lines:
        found = (
            text.rstrip(",;.").endswith(tuple("])}")) and _BRACKETED.fullmatch(text)
        ) or _NAMED.match(text)
        inner = found and (found[1] if found.re is _BRACKETED else text[found.end() :])
        # One number in brackets is how accountants write a negative one.
        if (
            inner
            and len(cells := re.split(r"[\s,;]+", inner.strip())) > 1
            and looks_numeric(cells[1])
            and not CURRENCY.search(text)
        ):
            text = inner
        if text.strip() not in ("[", "]", "];", "{", "}", "(", ")"):
            yield line, text
