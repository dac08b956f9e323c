import numpy as np
import pytest

from shufflesearch.files import text
from shufflesearch.files.sequences import read_series


@pytest.mark.parametrize("piece", [8, 2**20])
@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("0.5\n0.25\n1\n0", None),
        ("My sequence 2\r\nx\r\n5e-1\r\n\r\n# gap\r\n1/4\r\n1\r\n0\r\n".encode("utf-16"), None),
        ("x\n0,5\n0,25\n1\n0\n", None),
        ('Title\n""\nx\n0.5\n0.25\n1\n0', None),
        ("[0.5, 0.25, 1, 0]", None),
        ("[\n 0.5,\n 0.25,\n 1,\n 0\n]", None),
        ("n;X\n1;0,5\n2;0,25\n3;1\n4;0", "x"),
        ("1 0.5\n2 0.25\n3 1\n4 0", 2),
        (",0\n0,0.5\n1,0.25\n2,1\n3,0", None),
        ('day,x\n"Mon",0.5\nTue,0.25\nWed,1\nThu,0', None),
    ],
)
def test_a_sequence_is_read_however_it_was_saved(saved, monkeypatch, content, column, piece):
    monkeypatch.setattr(text, "_PIECE", piece)
    assert np.concatenate(list(read_series(saved(content), column))).tolist() == [0.5, 0.25, 1, 0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0.5\n" * 300_000 + "1.5\n", "", "line 300001: 1.5 is outside"),
        ("x\nabout 0.5\n0.1\n0.2\n0.3", "", "line 2"),
        ("0.5\nnan\n0.1", "", "line 2: 'nan' is not a number"),
        ('0.5\n""\n0.1', "", "line 2: the cell is empty"),
        ("a,b\n0.1,0.2\n0.3,\n0.1,0.2", "--column b", "line 3: the cell is empty"),
        ("0.1 0.2\n0.3\n0.1 0.2", "--column 1", "line 2 has 1 cells"),
        ("a,b\n0.1,0.2\n0.3,0.4", "", "--column: 'a', 'b'"),
        ("a,b\n0.1,0.2\n0.3,0.4", "--column c", "no column 'c'"),
        ("x\n0.5\n0.1", "", "ends at line 3, after 2 terms"),
        ("", "", "no numbers"),
        ("0.5", "--levels 3", "generated sequence"),
    ],
    ids=range(11),
)
def test_a_fault_is_named_with_its_line(cli, saved, content, options, message):
    assert message in cli("average f_max -d 3", saved(content), options, code=2)
