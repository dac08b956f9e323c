import io
import json

import numpy as np
import pytest

import shufflesearch as ss
from shufflesearch.api.arguments import pose


def read_tensor(path, d, n):
    return pose(None, d, n, tensor=path).objective


TENSOR = (np.arange(27) * 7 % 11).reshape(3, 3, 3)


FLAT = TENSOR.ravel().tolist()


LINES = "\n".join(map(str, FLAT))


def npy(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


TENSORS = {
    "npy": npy(TENSOR),
    "npy, Fortran order, floats": npy(np.asfortranarray(TENSOR, dtype=np.float32)),
    "JSON": json.dumps(TENSOR.tolist()),
    "printed": str(TENSOR),
    "no header": LINES,
    "d N": "3 3\n" + LINES,
    "d and sizes": "3 3 3 3\n" + LINES,
    "d, then sizes": "3\n3 3 3\n" + LINES,
    "slices": "Costs of plan 2\n"
    + "\n\n".join("\n".join(";".join(f"{x},0" for x in row) for row in part) for part in TENSOR),
    "UTF-16": ("# costs\r\n" + LINES).encode("utf-16"),
}


@pytest.mark.parametrize("form", TENSORS)
def test_a_cost_table_is_read_however_it_was_saved(saved, form):
    tensor = read_tensor(saved(TENSORS[form]), None, None)
    assert (tensor.size(), tensor.entries.tolist()) == ((3, 3), FLAT)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1\n" * 64, "-d 2 -n 8 or -d 3 -n 4 or -d 6 -n 2; say which"),
        ("3 3\n" + "1\n" * 25, r"needs 3\^3 entries, but it has 25"),
        ("1\n" * 7, r"7 numbers, which is not N\^d"),
        ("1 2 oops 3 4", "line 1, column 3: 'oops' is not a number"),
        ("[[1, 2], [3]]", "do not form a table"),
        (npy(np.array([[1, np.inf], [2, 3]])), r"entry at \(1, 2\): inf would beat"),
        (npy(np.array([{}, {}]), allow_pickle=True), "pickled objects are never loaded"),
        (npy(TENSOR)[:-9], "cut short"),
        (npy(TENSOR).replace(b"(3, 3, 3), }      ", b"(999, 999, 999), }"), "25,000,000"),
    ],
    ids=range(9),
)
def test_faults_of_a_cost_table(saved, content, message):
    with pytest.raises(ss.InputError, match=message):
        read_tensor(saved(content), None, None)


def test_sizes_settle_an_ambiguous_table_and_the_first_index_is_sigma_one(cli, saved):
    path = saved("\n".join(str(k * k % 17) for k in range(64)))
    assert cli("solve --tensor", path, "-d 3 --json --certificate proof.json")["n"] == 4
    assert cli("certify --tensor", path, "proof.json --json")["optimal"]
    assert cli("crosscheck --tensor", path, "-n 4 --json")["agree"]
    assert ss.evaluate(None, [[1, 2, 3], [2, 3, 1], [1, 3, 2]], tensor=TENSOR).columns == [
        TENSOR[0, 1, 0], TENSOR[1, 2, 2], TENSOR[2, 0, 1]
    ]  # fmt: skip
