"""The columns of a pandas, polars or pyarrow table, with every number as it is."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from importlib import import_module
from typing import Any

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.floats import of_float
from shufflesearch.files.arrays import as_array
from shufflesearch.files.grids.outline import UNNAMED_INDEX, is_word
from shufflesearch.files.reading import Ambiguous, Reading
from shufflesearch.model.objectives.entries import Entries, entries_of


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` is an array of numbers, masked where one is missing; or else of objects."""

    name: str
    cells: Array

    @property
    def is_numeric(self) -> bool:
        return self.cells.dtype.kind in "biuf"

    @property
    def is_text(self) -> bool:
        """Whether it holds words or dates, and no numbers but as names."""
        if self.is_numeric:
            return False
        texts = self.texts()
        return 2 * sum(map(is_word, texts)) > sum(map(bool, texts))

    def texts(self, most: int | None = None) -> list[str]:
        """Each cell as a file would spell it, with no digit lost."""
        cells = self.cells[:most]
        if cells.dtype.kind in "iu" or cells.dtype == float:
            return ["" if x is None or x != x else str(x) for x in cells.tolist()]
        return list(map(_text, cells))

    def entries(self) -> Entries:
        try:
            entries = entries_of(self.cells)
        except InputError as error:
            raise type(error)(f"the column {quoted(self.name)}: {error}") from None
        return Entries(entries.numbers, entries.holes, self._place)

    def _place(self, row: int) -> str:
        return f"the column {quoted(self.name)}, row {row + 1}"

    def check_no_durations(self) -> None:
        if not self.is_numeric and any(
            isinstance(x, timedelta | np.timedelta64) for x in self.cells
        ):
            raise InputError(
                f"the column {quoted(self.name)} holds durations; divide it by a unit of time"
            )


def _text(cell: object) -> str:
    if cell is None or cell is np.ma.masked:
        return ""
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    if isinstance(cell, np.floating) and np.isfinite(cell):
        is_whole = cell.dtype.itemsize < 8 and not cell % 1
        return str(of_float(cell)) if is_whole else np.format_float_positional(cell, trim="0")
    return format(cell, "f") if isinstance(cell, Decimal) else " ".join(str(cell).split())


@dataclass(frozen=True)
class Frame:
    """`index` has the levels of an index of pandas, unless that only counts the rows."""

    columns: list[Column]
    index: list[Column]
    columns_name: str = ""
    warnings: tuple[str, ...] = ()


def is_frame(given: object) -> bool:
    """A series counts if it has several levels of index, which make it a long list."""
    if hasattr(given, "iloc"):
        return hasattr(given, "columns") or getattr(given, "index").nlevels > 1  # noqa: B009
    if isinstance(given, Mapping) or any(hasattr(given, each) for each in ("collect", "schema")):
        return True
    return hasattr(given, "columns") and not hasattr(given, "__array__")  # a relation of DuckDB


def is_series(given: object) -> bool:
    return type(given).__module__.partition(".")[0] in ("pandas", "polars", "pyarrow")


def frame_of(given: Any, reading: Reading) -> Frame:
    if isinstance(given, Mapping):
        frame = Frame([column_of(str(name), cells) for name, cells in given.items()], [])
    elif hasattr(given, "iloc"):
        frame = _of_pandas(given if hasattr(given, "columns") else given.to_frame("cost"))
    elif hasattr(given, "column_names"):
        frame = _of_pyarrow(given)
    else:
        frame = _of_any(given)
    shapes = {each.cells.shape for each in frame.columns}
    if len(shapes) > 1 or any(len(shape) != 1 for shape in shapes):
        raise InputError("a table has at least two columns, all of one length")
    if shapes <= {(0,)}:
        raise InputError("the data frame is empty")
    return _with_saved_index(frame, reading)


def _with_saved_index(frame: Frame, reading: Reading) -> Frame:
    """pandas saves its index as the last columns, and most libraries read those as any others.

    Only a level without a name can be recognised. Its number tells how many levels precede it.
    """
    columns = frame.columns
    saved = {
        k: int(name[1] or 0)
        for k, column in enumerate(columns)
        if (name := UNNAMED_INDEX.fullmatch(column.name))
    }
    if not saved or reading.columns is not None or max(saved) < (reading.labels or 0):
        return frame  # or the caller has said what each column is
    starts = {k - level for k, level in saved.items()}
    places = list(saved)
    if len(starts) == 1 and (start := min(starts)) > 0:
        places = list(range(start, len(columns)))
        for column in columns[max(saved) + 1 :]:
            if not column.is_text:
                raise Ambiguous(
                    f"the column {quoted(column.name)} follows a saved index of pandas, and may "
                    "be a level of it; name the columns to use with columns=, or drop the index"
                )
    others = [each for k, each in enumerate(columns) if k not in places]
    if not others:
        raise InputError("the data frame holds nothing but an index")
    index = _unless_counting([_as_level(columns[k]) for k in places])
    warnings = tuple(
        f"the column {quoted(level.name)} was read as a level of the saved index beside it; "
        "if it is data, give columns="
        for level in index
        if level.name and not level.is_text
    )
    return replace(frame, columns=others, index=frame.index + index, warnings=warnings)


def _as_level(column: Column) -> Column:
    return Column("", column.cells) if UNNAMED_INDEX.fullmatch(column.name) else column


def _of_any(given: Any) -> Frame:
    import narwhals.stable.v2 as nw

    try:
        table = nw.from_native(given)
    except TypeError:
        raise InputError(f"a {type(given).__name__} is no table that can be read") from None
    table = table.collect() if isinstance(table, nw.LazyFrame) else table
    return Frame([Column(each.name, _cells(each)) for each in table.iter_columns()], [])


def _of_pandas(given: Any) -> Frame:
    """Column by column, since narwhals knows no index, and no names that repeat."""
    index = given.index
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    named = [column_of("" if each.name is None else str(each.name), each) for each in levels]
    columns = [column_of(str(name), cells) for name, cells in given.items()]
    return Frame(columns, _unless_counting(named), str(given.columns.name or ""))


def _of_pyarrow(given: Any) -> Frame:
    columns = list(map(column_of, given.column_names, given.columns))
    names = (given.schema.pandas_metadata or {}).get("index_columns", [])
    index = [each for each in columns if each.name in names]
    others = [each for each in columns if each not in index]
    return Frame(others, _unless_counting(list(map(_as_level, index))))


def _unless_counting(index: list[Column]) -> list[Column]:
    if len(index) == 1 and not index[0].name and index[0].is_numeric:
        if np.array_equal(index[0].cells, np.arange(len(index[0].cells))):
            return []
    return index


def column_of(name: str, given: Any) -> Column:
    """From a series of any of these libraries, an array or a list."""
    kind = getattr(given, "dtype", None)
    if not is_series(given) or (isinstance(kind, np.dtype) and kind.kind in "biuf"):
        return Column(name, as_array(given))
    import narwhals.stable.v2 as nw

    if hasattr(given, "to_series"):  # an index of pandas
        given = given.to_series()
    elif hasattr(given, "factorize") and not hasattr(given, "iloc"):  # an array of pandas
        given = import_module("pandas").Series(given)
    elif hasattr(given, "buffers"):  # one chunk of pyarrow
        given = import_module("pyarrow").chunked_array([given])
    if hasattr(given, "chunks") and hasattr(given.type, "run_end_type"):
        given = import_module("pyarrow.compute").run_end_decode(given)
    series = nw.from_native(given, series_only=True, pass_through=True)
    return Column(name, _cells(series) if isinstance(series, nw.Series) else as_array(list(given)))


def _cells(series: Any) -> Array:
    import narwhals.stable.v2 as nw

    kind, missing = series.dtype, series.is_null().to_numpy().astype(bool)
    if kind in (nw.Float32, nw.Float64, nw.Boolean, nw.Int64, nw.UInt64, nw.Int32):
        filled = series.fill_null(False if kind == nw.Boolean else 0) if missing.any() else series
        return np.ma.masked_array(filled.to_numpy(), missing)
    if kind.is_float() or kind in (nw.Categorical, nw.Enum, nw.Unknown):
        # A list would hold Python's floats, in which a narrow 0.3 prints as another decimal.
        present = series.filter(~series.is_null()).to_numpy()
        if present.dtype.kind == "f" and present.dtype.itemsize < 8:
            numbers = np.zeros(len(series), present.dtype)
            numbers[~missing] = present
            return np.ma.masked_array(numbers, missing)
    cells = np.fromiter(series.to_list(), object, len(series))
    if isinstance(kind, nw.Datetime):
        nanoseconds = np.zeros(len(series) - missing.sum(), np.int64)
        if kind.time_unit == "ns":
            nanoseconds = series.drop_nulls().dt.timestamp("ns").to_numpy() % 1000
        cells[~missing] = list(map(_moment, cells[~missing], nanoseconds))
    cells[missing] = None
    return cells


def _moment(moment: Any, nanoseconds: int) -> str:
    """As pandas prints it. The other libraries' moments have lost their nanoseconds."""
    if not nanoseconds:
        return str(moment)
    text = moment.isoformat(" ", "microseconds")
    return f"{text[:26]}{int(nanoseconds):03}{text[26:]}"
