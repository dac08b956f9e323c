"""A text as lines of cells. Nested lists and MATLAB's matrices are first rewritten as such."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.files.grids.rows import SAMPLE, Line, Row, content, separator, split, unbracketed

_BATCH = 2**18  # characters; a batch with one odd cell is read slowly, in a tenth of a second
_SAMPLE_CHARACTERS, _FEWEST_ROWS = 30_000, 5  # a few long rows show as much as many short ones

_NESTED = re.compile(r"[\[({]\s*[\[({]")
_OPENING, _CLOSING = "[({", "])}"
_MATLAB = re.compile(r"([^\[\]]*)\[([^\[\]]*)\][;\s]*")


class Sheet:
    """`shape` is known where brackets nest; `sample` has the first rows, and all if `whole`."""

    def __init__(self, text: str) -> None:
        self.opening = text[:2000]
        self.shape: tuple[int, ...] | None = None
        self._origins: Array | None = None
        if any(bracket in text for bracket in _OPENING):
            text = self._without_brackets(text)
        if len(text) > _BATCH and "\n" not in text.strip():
            text = self._rewritten([(1, cell or "NaN") for cell in self._cells_of(text.strip())])
        self.text = text
        lines, size, self.whole = [], 0, False
        for line in islice(self.lines(1, text), SAMPLE):
            lines.append(line)
            if (size := size + len(line[1])) > _SAMPLE_CHARACTERS and len(lines) >= _FEWEST_ROWS:
                break
        else:
            self.whole = len(lines) < SAMPLE
        self.mark = separator(lines)
        self.quoted = {number for number, line in lines if line.startswith('"')}
        self.sample = [row for line in lines if (row := split(line, self.mark)).cells]

    def lines(self, first: int, text: str) -> Iterator[Line]:
        found = (match[1] for match in re.finditer(r"([^\n]*)\n?", text))
        return unbracketed(content(enumerate(found, first)))

    def rows(self, first: int, text: str) -> Iterator[Row]:
        return (row for line in self.lines(first, text) if (row := split(line, self.mark)).cells)

    def batches(self, first: int) -> Iterator[tuple[int, str]]:
        """The text from this line on, in whole lines, each batch with the number of its first."""
        start = 0
        for _ in range(first - 1):
            start = self.text.index("\n", start) + 1
        while start < len(self.text):
            end = self.text.find("\n", start + _BATCH) + 1 or len(self.text)
            yield first, (batch := self.text[start:end])
            first, start = first + batch.count("\n"), end

    def is_indented(self, line: int) -> bool:
        """For one of the first lines."""
        return "".join(self.opening.split("\n")[line - 1 : line]).startswith(" ")

    def origin(self, line: int) -> int:
        """Where a line of the text stands in the file."""
        return int(line if self._origins is None else self._origins[line - 1])

    def _rewritten(self, lines: list[Line]) -> str:
        self._origins = np.array([number for number, _ in lines])
        return "\n".join(text for _, text in lines)

    def _cells_of(self, line: str) -> list[str]:
        return split((1, line), separator([(1, line)])).cells

    def _without_brackets(self, text: str) -> str:
        kept = text
        if "#" in text or "%" in text or "//" in text:
            lines = dict(content(enumerate(text.split("\n"), 1)))
            kept = "\n".join(lines.get(k, "") for k in range(1, max(lines, default=0) + 1))
        if (start := _NESTED.search(kept)) and not _is_quoted(kept, start.start()):
            return self._rewritten(self._innermost_lists(kept, start.start()))
        matrix = _MATLAB.fullmatch(kept) if "[" in kept else None
        if not matrix or (matrix[1].strip() and not matrix[1].rstrip().endswith(("=", "\n"))):
            return text
        body = re.sub(r"\.\.\..*\n", " ", matrix[2]).split("\n")
        lines_of_file = enumerate(body, matrix[1].count("\n") + 1)
        rows = [(k, row.strip(" ,")) for k, line in lines_of_file for row in line.split(";")]
        # MATLAB lets commas and spaces stand for each other.
        return self._rewritten([(k, re.sub(r"\s*,\s*|\s+", ",", row.strip())) for k, row in rows])

    def _innermost_lists(self, text: str, start: int) -> list[Line]:
        if sum(map(text.count, _OPENING)) != sum(map(text.count, _CLOSING)):
            raise InputError("its brackets do not match; is it cut short?")
        rows: list[Line] = []
        lengths: dict[int, set[int]] = {}  # by depth, how many lists each list holds
        open_lists: list[int] = []
        line, position = 1 + text.count("\n", 0, start), start
        for bracket in re.compile(r"[\[\](){}]").finditer(text, start):
            between, position = text[position : bracket.start()], bracket.end()
            if bracket[0] in _OPENING:
                if open_lists:
                    open_lists[-1] += 1
                open_lists.append(0)
            elif open_lists:
                held = open_lists.pop()
                lengths.setdefault(len(open_lists), set()).add(held)
                if not held:
                    rows.append((line, between.replace("\n", " ")))
                    line += between.count("\n")
                    continue
            if re.search(r"\d", re.sub(r"dtype=\w+", "", between)):
                raise InputError(f"line {line}: a number stands outside the inner brackets")
            line += between.count("\n")
        if any(len(each) > 1 for each in lengths.values()):
            raise InputError("its lists do not form a table: some hold more lists than others")
        # A call such as array([[...]]) adds a list of one.
        outer = [max(lengths[depth]) for depth in sorted(lengths)][:-1]
        self.shape = tuple(outer[1:] if text[start] == "(" and outer[:1] == [1] else outer)
        return rows


def _is_quoted(text: str, place: int) -> bool:
    """Whether this place is within a quoted cell, such as a label."""
    return text.count('"', text.rfind("\n", 0, place) + 1, place) % 2 == 1
