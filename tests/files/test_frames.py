from array import array
from datetime import date
from decimal import Decimal
from fractions import Fraction

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from scipy import sparse
from tables import table_of, values_of

import shufflesearch as ss

ROWS = {"i": [0, 0, 1, 1], "j": [0, 1, 0, 1], "cost": [1, 5, 7, 2]}
TENTH, WIDE = Fraction(1, 10), 2**53 + 1
DAYS = np.array(["2020-01-01", "2020-01-01T00:00:00.000000007"], "datetime64[ns]")


def libraries(content):
    table = pa.table(content)
    frame = table.to_pandas(types_mapper=pd.ArrowDtype)
    frames = [
        table,
        table.to_batches()[0],
        pl.from_arrow(table),
        pl.from_arrow(table).lazy(),
        frame,
    ]
    nullable = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
    return [*frames, table.to_pandas(types_mapper=nullable.get)]


def answer(frame, **options):
    result = ss.solve(tensor=frame, minimize=True, **options)
    return table_of(frame, **options), result.assignment, result.read


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (ROWS, [[1, 5], [7, 2]]),
        (ROWS | {"cost": np.float32([0.1, 5, 7, 2])}, [[TENTH, 5], [7, 2]]),
        (ROWS | {"cost": [WIDE, None, 7, 2]}, [[WIDE, None], [7, 2]]),
        (ROWS | {"cost": [True, False, None, True]}, [[1, 0], [None, 1]]),
        (ROWS | {"i": np.repeat(DAYS, 2)}, [[1, 5], [7, 2]]),
        (ROWS | {"i": ['((a "b', '((a "b', "x #\n;", "x #\n;"]}, [[1, 5], [7, 2]]),
        ({"a": [WIDE, None], "b": np.float32([0.1, 3])}, [[WIDE, TENTH], [None, 3]]),
        ({"who": ["x", "y"], "a": [True, False], "b": np.float32([0.1, 3])}, [[1, TENTH], [0, 3]]),
        (
            {"day": DAYS, "a": [Decimal("0.1"), Decimal(2)], "b": np.int8([1, 3])},
            [[TENTH, 1], [2, 3]],
        ),
        (
            {"id": [17, 5], "wash": [1, 2], "cook": np.uint64([2**64 - 1, 3])},
            [[1, 2**64 - 1], [2, 3]],
        ),
        (
            {"who": ["x", "y"], "a": ["$1", "2"], "b": [1e-7, 3], "note": ["u", "v"]},
            [[1, Fraction(1, 10**7)], [2, 3]],
        ),
    ],
    ids=range(11),
)
def test_all_libraries_give_the_same_cost_table(content, expected):
    first, *others = map(answer, libraries(content))
    assert first[0] == (expected, "")
    assert others == [first] * len(others)


@pytest.mark.parametrize("index", [["i", "j"], "i"])
def test_an_index_of_pandas_counts_as_columns(index):
    frame = pd.DataFrame(ROWS).set_index(index)
    assert answer(frame) == answer(pa.Table.from_pandas(frame)) == answer(pl.DataFrame(ROWS))
    assert ss.solve(tensor=frame, minimize=True).value == 3


def test_labels_in_the_index_or_in_a_column():
    content = {"day": DAYS, "a": [1, 2], "b": [5, 3]}
    found = answer(pd.DataFrame(content).set_index("day"))
    assert found == answer(pl.DataFrame(content))
    assert found[1] == [["2020-01-01 00:00:00", "a"], ["2020-01-01 00:00:00.000000007", "b"]]


@pytest.mark.parametrize("names", [["k", "k"], ["cost", "cost"], [None, None]])
def test_levels_of_any_names(names):
    series = pd.DataFrame(ROWS).set_index(["i", "j"])["cost"].rename_axis(names)
    assert table_of(series)[0] == table_of(series.to_frame())[0] == [[1, 5], [7, 2]]


def test_all_libraries_give_the_same_values():
    days = [date(2001, 1, 3), date(2001, 1, 4)]
    content = {"Date": days, "A": np.float32([0.1, 2]), "B": [WIDE, 1], "Total": [7, 3]}
    found = [values_of(frame, columns=["B", 2]) for frame in libraries(content)]
    assert found[0][0] == {"B": [WIDE, 1], "A": [TENTH, 2]}
    assert found == [values_of(pd.DataFrame(content).set_index("Date"), columns="B,A")] * len(found)
    for frame in libraries(content):
        with pytest.raises(ss.InputError, match=r"'Total' is a summary.*--columns"):
            values_of(frame)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([np.ma.masked_equal([1, 9], 1), np.ma.array([8, 2])], [[None, 9], [8, 2]]),
        ([np.ma.masked_equal([1, 9], 1), [np.ma.masked, 2.5]], [[None, 9], [None, 2.5]]),
        ([np.float32([0.1, 9]), np.array([WIDE, 2])], [[TENTH, 9], [WIDE, 2]]),
        (list(np.float32([[0.1, 9], [8, 2]])), [[TENTH, 9], [8, 2]]),
        (sparse.dia_array(([[3, 4], [0, 5]], [0, 1]), shape=(2, 2)), [[3, 5], [None, 4]]),
        (pd.Series([WIDE, None, 1, 2], dtype="Int64"), [[WIDE, None], [1, 2]]),
        (pa.array([WIDE, None, 1, 2]), [[WIDE, None], [1, 2]]),
        (pd.DataFrame([[1, 9], [8, 2]], columns=["a", "a"]), [[1, 9], [8, 2]]),
        (pd.DataFrame([[1, 9], [8, 0]]).astype(pd.SparseDtype(int, 0)), [[1, 9], [8, 0]]),
        (pd.DataFrame([[1, 9], [8, 2]]).astype("category"), [[1, 9], [8, 2]]),
        (
            pd.DataFrame([[Fraction(1, 3), 10**30], [pd.NA, 2]]),
            [[Fraction(1, 3), 10**30], [None, 2]],
        ),
    ],
    ids=range(11),
)
def test_no_number_changes_on_the_way_in(given, expected):
    assert table_of(given)[0] == expected


@pytest.mark.parametrize("argument", ["tensor", "values"])
@pytest.mark.parametrize(
    "given",
    [
        pd.DataFrame(),
        pd.DataFrame(columns=["a", "b"]),
        pl.DataFrame(),
        pa.table({}),
        {},
        np.ones((2, 2), "timedelta64[ns]"),
        np.ones((2, 2), "datetime64[s]"),
        np.ones(2, [("a", int), ("b", float)]),
        [[np.timedelta64(1, "ns")] * 2] * 2,
        [np.ones((2, 2)), np.ones((2, 3))],
        pd.DataFrame(np.ones((2, 2), "timedelta64[s]")),
        pl.DataFrame({"a": [1, 2], "b": [3, 4], "c": np.ones(2, "timedelta64[ms]")}),
        pd.DataFrame(np.ones((2, 2), complex)),
        pl.DataFrame({"a": [[1], [2]], "b": [[3], [4]]}),
        pd.DataFrame({"a": ["x", "y"], "b": ["u", "v"]}),
        {"a": [1, 2], "b": 3},
        object(),
    ],
    ids=range(17),
)
def test_nothing_gives_a_raw_exception(argument, given):
    with pytest.raises(ss.InputError):
        ss.solve("sum(x)" if argument == "values" else None, **{argument: given})


COSTS = pd.DataFrame({"a": [9, 5, 7, 8], "b": [9, 6, 3, 9], "c": [9, 8, 9, 4]})


def indexed(names, *levels):
    return COSTS.set_axis(pd.MultiIndex.from_arrays(levels, names=names))


@pytest.mark.parametrize(
    "frame",
    [
        COSTS.iloc[[0, 1, 3]],
        COSTS.iloc[[3, 1, 2, 0]],
        COSTS.set_axis([0.5, 1.5, 2.5, 3.5]),
        COSTS.set_axis(list("wxyz")),
        indexed([None, None], [1, 1, 2, 2], [1, 2, 1, 2]),
        indexed(["site", None], [1, 1, 2, 2], [1, 2, 1, 2]),
        indexed([None, "who"], [1, 1, 2, 2], list("xyxy")),
        indexed([None, "site", None], [1, 1, 2, 2], [1, 2, 1, 2], [4, 3, 2, 1]),
        COSTS.stack().to_frame("cost"),
    ],
    ids=range(9),
)
def test_an_index_saved_to_parquet_is_no_column(tmp_path, frame):
    frame.to_parquet(path := tmp_path / "a.parquet")
    plain = pl.read_parquet(path)
    others = [plain, pl.scan_parquet(path), pq.read_table(path)]
    if frame.index.nlevels == 1:  # Dask has no other index
        others.append(dd.read_parquet(path))
    others += [plain.to_arrow(), plain.to_pandas(), plain.to_dict()]
    costs = (COSTS if "cost" in frame else frame).to_numpy().tolist()
    assert table_of(frame)[0] == costs
    for other in others:
        assert table_of(other)[0] == costs
        assert answer(other)[1:] == answer(frame)[1:]
        if "cost" not in frame:
            assert values_of(other)[0] == frame.to_dict("list")


def test_a_saved_index_elsewhere(tmp_path):
    frame = COSTS.iloc[[0, 1, 3]]
    costs, saved = frame.to_numpy().tolist(), pl.from_arrow(pa.Table.from_pandas(frame))
    in_front = saved.select("__index_level_0__", "a", "b", "c")
    saved.write_csv(tmp_path / "a.csv")
    dd.from_pandas(frame).to_parquet(tmp_path / "parts")
    assert table_of(in_front)[0] == table_of(in_front, labels=1)[0] == costs
    assert table_of(tmp_path / "a.csv")[0] == costs
    assert values_of(tmp_path / "a.csv")[0] == frame.to_dict("list")
    assert table_of(pl.read_parquet(tmp_path / "parts"))[0] == costs


def test_numbers_after_a_saved_index_may_be_a_level_of_it():
    frame = pl.from_arrow(pa.Table.from_pandas(indexed([None, "site"], [1, 1, 2, 2], [1, 2, 1, 2])))
    with pytest.raises(ss.InputError, match=r"'site' follows a saved index.*columns="):
        table_of(frame)
    assert table_of(frame, columns="a,b,c", layout="matrix")[0] == COSTS.to_numpy().tolist()


def test_a_level_that_only_its_place_shows_is_warned_of():
    frame = pl.from_arrow(pa.Table.from_pandas(indexed(["site", None], [1, 1, 2, 2], [1, 2, 1, 2])))
    assert "'site' was read as a level" in table_of(frame)[1]
    assert "'site' was read as a level" in values_of(frame)[2]


def narrow_columns(width, gap):
    numbers = np.array([0.3, 0.1, 2, 0.3], width)
    plain = pa.array(numbers, mask=np.array([False, False, gap, False]))
    chunks = pa.chunked_array([plain[:1], plain[1:]])
    coded = pa.DictionaryArray.from_arrays([0, 1, None if gap else 2, 0], pa.array(numbers[:3]))
    columns = [plain, chunks, coded, pc.run_end_encode(plain), pl.from_arrow(plain)]
    columns.append(pa.DictionaryArray.from_arrays([0, 1, 2, 0], plain))
    columns += [pd.Series(pd.arrays.ArrowExtensionArray(each)) for each in (plain, coded)]
    if width == "float32":
        series = plain.to_pandas()
        columns += [series.astype(kind) for kind in ("category", "Float32", "Sparse[float32]")]
        columns += [pd.Categorical(series), pd.CategoricalIndex(series), array("f", series)]
    return columns


@pytest.mark.parametrize("gap", [False, True])
@pytest.mark.parametrize("width", ["float16", "float32"])
def test_a_narrow_float_is_the_decimal_that_it_prints_as(width, gap):
    expected = [3 * TENTH, TENTH, None if gap else 2, 3 * TENTH]
    for column in narrow_columns(width, gap):
        assert table_of(column)[0] == [expected[:2], expected[2:]]
        maker = {"pyarrow": pa.table, "polars": pl.DataFrame}
        make = maker.get(type(column).__module__.partition(".")[0], dict)
        assert table_of(make({"a": column, "b": column}))[0] == [[x, x] for x in expected]
        assert table_of(make(ROWS | {"cost": column}))[0] == [expected[:2], expected[2:]]
        assert gap or values_of(make({"a": column, "b": [1, 2, 3, 4]}))[0]["a"] == expected


def test_frames_series_and_arrays_of_dask():
    labelled, long = COSTS.set_axis(list("wxyz")), pd.DataFrame(ROWS)
    assert answer(dd.from_pandas(labelled, 2)) == answer(labelled)
    assert answer(dd.from_pandas(long, 2)) == answer(long)
    assert values_of(dd.from_pandas(labelled, 2)) == values_of(labelled)
    assert table_of(dd.from_pandas(long, 2)["cost"])[0] == [[1, 5], [7, 2]]
    masked = da.ma.masked_equal(da.from_array(np.array([[1, 5], [7, 2]])), 1)
    assert table_of(masked)[0] == [[None, 5], [7, 2]]
