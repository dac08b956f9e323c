"""The cells of a batch of lines as numbers: by NumPy where nothing is unusual, else one by one."""

import io
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, groupby

import numpy as np

from shufflesearch.errors import InputError, LimitError
from shufflesearch.exact.arrays import Array, Rationals
from shufflesearch.exact.floats import Floats, Numbers, of_floats
from shufflesearch.exact.numbers import Exact
from shufflesearch.files.grids.numbers import cell_fault, number
from shufflesearch.files.grids.rows import Row, split
from shufflesearch.files.grids.sheets import Sheet
from shufflesearch.model.objectives.entries import float_holes, hole

_MADE_EXACT = 100_000  # so few long decimals are converted at once
_WIDE_EXPONENT = re.compile(r"[eE][+-]?[0-9]{3}")


@dataclass(frozen=True)
class Format:
    """Each line has `margin` empty cells, then `width` cells, of which `texts` are no numbers."""

    sheet: Sheet
    point: str
    margin: int
    width: int
    padding: int
    texts: tuple[int, ...]
    header: list[str] | None

    @property
    def numeric(self) -> list[int]:
        return [k for k in range(self.width) if k not in self.texts]


@dataclass(frozen=True, eq=False)
class Batch:
    """Rows on `lines`, with `widths` numbers each, and a list for each column of text.

    `nearest` has the numbers, or the floats nearest to them. Only if they are `long` do those
    fail to tell the numbers; `spell` then gives each row's numbers as text.
    """

    lines: Array
    widths: Array
    texts: list[list[str]]
    nearest: Array
    holes: Array
    long: bool
    spell: Callable[[], list[str]]


def read_batch(first: int, text: str, form: Format) -> Batch:
    return _quickly(first, text, form) or _carefully(form.sheet.rows(first, text), form)


def joined(batches: list[Batch]) -> Numbers:
    nearest = np.concatenate([batch.nearest for batch in batches])
    if not any(batch.long for batch in batches):
        return Rationals.whole(nearest) if nearest.dtype == np.int64 else of_floats(nearest)
    rows = list(chain.from_iterable(batch.spell() for batch in batches))
    widths = np.concatenate([batch.widths for batch in batches])
    if (widths == widths[0]).all():
        numbers = Floats(nearest.astype(float, copy=False), rows, int(widths[0]))
    else:
        numbers = Floats(nearest.astype(float, copy=False), np.array(" ".join(rows).split(), "S"))
    return numbers.take(np.arange(len(numbers))) if len(numbers) <= _MADE_EXACT else numbers


def _quickly(first: int, text: str, form: Format) -> Batch | None:
    mark = form.sheet.mark
    if form.texts and any(odd in text for odd in ("#", "%", "//", "[", "(", ":", "=", "\xa0")):
        return None
    if form.point == ",":
        if "." in text or mark == "," or form.texts:
            return None
        text = text.replace(",", ".")
    for kind, filled in ((np.int64, False), (np.float64, False), (np.float64, True)):
        text = _holes_as_nan(text, form) if filled else text
        if loaded := _load(text, kind, form):
            break
    else:
        return None
    numbers, texts = loaded
    if len(numbers) == text.removesuffix("\n").count("\n") + 1:
        lines = first + np.arange(len(numbers))
    else:
        lines = first + np.flatnonzero([bool(line.strip()) for line in text.split("\n")])
    nearest, holes = float_holes(numbers.ravel())
    sizes = np.abs(nearest, dtype=float)
    extreme = kind is np.float64 and not (sizes.min() > 1e-99 and sizes.max() < 1e99)
    if len(lines) != len(numbers) or (extreme and _WIDE_EXPONENT.search(text)):
        return None
    if extreme and sizes.max() >= 1e99:
        return None

    def spell() -> list[str]:
        rows = [line for line in text.split("\n") if line.strip()]
        if not (form.texts or '"' in text):
            return rows if mark == " " else [row.replace(mark, " ") for row in rows]
        numeric = [form.margin + k for k in form.numeric]
        return [" ".join(map(split((0, row), mark).cells.__getitem__, numeric)) for row in rows]

    long = bool(sizes.max() >= 2**53) if kind is np.int64 else _has_long_decimals(text)
    return Batch(lines, np.full(len(lines), numbers.shape[1]), texts, nearest, holes, long, spell)


def _load(text: str, kind: type, form: Format) -> tuple[Array, list[list[str]]] | None:
    """The numbers, one row a line, and the columns of text. None if NumPy cannot read them."""
    roles = ["text" if k in form.texts else "number" for k in range(form.width)]
    roles = ["empty"] * form.margin + roles + ["empty"] * form.padding
    runs = [(role, len(list(run))) for role, run in groupby(roles)]
    fields = [
        (f"{role}{k}", kind if role == "number" else object, (size,))
        for k, (role, size) in enumerate(runs)
    ]
    mark = form.sheet.mark
    try:
        # Some versions of NumPy only warn when they cut a decimal to an integer.
        with warnings.catch_warnings(action="error"):
            records = np.loadtxt(
                io.StringIO(text),
                fields,
                comments=None,
                delimiter=None if mark == " " else mark,
                quotechar='"',
                ndmin=1,
            )
    except (ValueError, Warning):
        return None

    def parts(role: str) -> list[Array]:
        return [records[name] for name, _, _ in fields if name.startswith(role)]

    if not parts("number") or any((part != "").any() for part in parts("empty")):
        return None
    texts = [list(map(str.strip, column.tolist())) for part in parts("text") for column in part.T]
    if form.header and any(
        form.header[k] in column for k, column in zip(form.texts, texts, strict=True)
    ):
        return None  # the header may come again
    return np.hstack(parts("number")), texts


def _holes_as_nan(text: str, form: Format) -> str:
    """Empty cells, and R's NA, spelled as NumPy reads them. Labels stay as they are."""
    mark = form.sheet.mark
    blank_line = mark * (form.width - 1) + "\n"
    if (
        form.texts not in ((), (0,))
        or form.margin
        or form.padding
        or f"\n{blank_line}" in f"\n{text}"
    ):
        return text
    text = "\n" + text.removesuffix("\n") + "\n"
    neighbours = [(mark, mark), (mark, mark), (mark, "\n")]  # twice, as gaps share their marks
    if not form.texts:
        neighbours.append(("\n", mark))
    for gap in ("NA",) if mark == " " else ("", "NA"):
        for before, after in neighbours:
            text = text.replace(before + gap + after, before + "nan" + after)
    return text[1:]


def _has_long_decimals(text: str) -> bool:
    """Whether 16 digits and points stand in a row. A shorter decimal is what its float prints."""
    codes = np.frombuffer(text.encode(), np.uint8)
    run = (codes >= ord(".")) & (codes <= ord("9"))
    for length in (1, 2, 4, 8):
        run = run[length:] & run[:-length]
    return bool(run.any())


def _carefully(rows: Iterable[Row], form: Format) -> Batch:
    known: dict[str, tuple[Exact, int]] = {}
    lines, table = [], []
    texts: list[list[str]] = [[] for _ in form.texts]
    for row in rows:
        line, cells = form.sheet.origin(row.line), row.cells[form.margin :]
        if any(row.cells[: form.margin]):
            raise InputError(f"line {line} has a cell to the left of the table")
        if cells == form.header:
            continue
        cells += [""] * (min(form.width, row.slots - form.margin) - len(cells))
        for k, column in zip(form.texts, texts, strict=True):
            column.append(cells[k] if k < len(cells) else "")
        for k, cell in enumerate(cells):
            if cell not in known and k not in form.texts:
                known[cell] = _read_cell(
                    cell, form.point, f"line {line}, column {form.margin + k + 1}"
                )
        lines.append(row.line)
        table.append([known[cell] for k, cell in enumerate(cells) if k not in form.texts])
    long = any(Fraction(repr(float(x))) != x for x, _ in known.values())
    return Batch(
        np.array(lines, np.int64),
        np.array(list(map(len, table)), np.int64),
        texts,
        np.array([x for row in table for x, _ in row], float),
        np.array([kind for row in table for _, kind in row], np.int8),
        long,
        lambda: [" ".join(str(x) for x, _ in row) for row in table],
    )


def _read_cell(cell: str, point: str, place: str) -> tuple[Exact, int]:
    try:
        value = number(cell, point)
    except LimitError as error:
        raise LimitError(f"{place}: {error}") from None
    if value is None and not hole(cell):
        raise InputError(f"{place}: {cell_fault(cell)}")
    return (0, hole(cell)) if value is None else (value, 0)
