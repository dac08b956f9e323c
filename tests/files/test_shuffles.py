import pytest
from hypothesis import given
from hypothesis import strategies as st

import shufflesearch as ss

CLEAN = "1,2,3,4\n3,4,1,2\n2,1,4,3\n"


ROWS = [[1, 2, 3, 4], [3, 4, 1, 2], [2, 1, 4, 3]]


FORMS = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")
    },
    "code page": ("Größe\n" + CLEAN).encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    **{repr(mark): CLEAN.replace(",", mark) for mark in (";", "\t", "   ", ", ", " | ", " \t")},
    "blank rows and comments": "# mine\n\n1,2,3,4 # first\n,,,\n3,4,1,2\n% x\n2,1,4,3,\n\n",
    "title": "Shuffle for d = 3 and N = 4\n1 2 3 4\n3 4 1 2\n2 1 4 3",
    "numbered title": "Table 1\n1 2 3 4\n3 4 1 2\n2 1 4 3",
    "header": "My board,,,\nc1,c2,c3,c4\n" + CLEAN,
    "labels": "σ1,1,2,3,4\nσ2,3,4,1,2\nσ3,2,1,4,3",
    "labels on the right": "1,2,3,4,a\n3,4,1,2,b\n2,1,4,3,c",
    "named rows": "sigma 1: 1 2 3 4\nsigma 2: 3 4 1 2\nsigma 3: 2 1 4 3",
    "numbered header": "n,1,2,3,4\nσ1,1,2,3,4\nσ2,3,4,1,2\nσ3,2,1,4,3",
    "header without corner": "  1 2 3 4\na 1 2 3 4\nb 3 4 1 2\nc 2 1 4 3",
    "n as first permutation": "n,1,2,3,4\nσ2,3,4,1,2\nσ3,2,1,4,3",
    "pandas": ",0,1,2,3\n0,1,2,3,4\n1,3,4,1,2\n2,2,1,4,3",
    "pandas without index": "0,1,2,3\n" + CLEAN,
    "R": '"","V1","V2","V3","V4"\n"1",1,2,3,4\n"2",3,4,1,2\n"3",2,1,4,3',
    "margin": "sep=;\n;1;2;3;4\n;3;4;1;2\n;2;1;4;3",
    "decimals": "1.0,2.0,3.0,4.0\n3e0,4,1,2\n2,1,4,3.000e+00",
    "decimal commas": "1,0;2,0;3,0;4,0\n3,0;4,0;1,0;2,0\n2,0;1,0;4,0;3,0",
    "from zero": "0 1 2 3\n2 3 0 1\n1 0 3 2",
    "other first row": "2,1,3,4\n4,3,1,2\n1,2,4,3",
    "columns": "1,3,2\n2,4,1\n3,1,4\n4,2,3",
    "columns with an index": "n,s1,s2,s3\n1,1,3,2\n2,2,4,1\n3,3,1,4\n4,4,2,3",
    "pandas columns": "0,1,2\n1,3,2\n2,4,1\n3,1,4\n4,2,3",
    "bracketed rows": "s1 = [1, 2, 3, 4]\ns2 = (3, 4, 1, 2)\n{2, 1, 4, 3}",
    "JSON": str(ROWS),
    "result": '{"permutations": [[1, 2, 3, 4.0], [3, 4, 1, 2], [2, 1, 4, "3"]]}',
    "NumPy": "array([[1., 2.,\n   3., 4.],\n [3., 4., 1., 2.],\n [2., 1., 4., 3.]], dtype=float32)",
    "Markdown": "| a | b | c | d |\n|---|---|---|---|\n|1|2|3|4|\n|3|4|1|2|\n|2|1|4|3|",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_shuffle_is_read_however_it_was_saved(saved, form):
    assert ss.read_shuffle(saved(FORMS[form])).permutations == ROWS


def test_a_latin_square_is_read_by_rows_unless_its_header_names_permutations(saved):
    square = "1,2,3\n3,1,2\n2,3,1"
    assert ss.read_shuffle(saved(square)).permutations[1] == [3, 1, 2]
    assert ss.read_shuffle(saved("σ1,σ2,σ3\n" + square)).permutations[1] == [2, 3, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2,3,4,5\n1,2,5,4,5", "row 2: 5 appears twice, 3 is missing"),
        ("1,1\n2,2\n3,2\n4,4", "column 2: 2 appears twice, 3 is missing"),
        ("1,2,3\n1,2.5,3", "row 2: 5/2 is not one of 1..3"),
        ("1,x,3,4\n3,4,1,2\n2,1,4,3", "line 1, column 2: 'x' is not a number"),
        ("#DIV/0!,2,3\n3,1,2\n2,3,1", "line 1, column 1: '#DIV/0!' is not a number"),
        ("1,2,3\n3,,2\n2,3,1", "line 2, column 2: the cell is empty"),
        ("1,2,3\n3,1\n2,3,1", "line 2, column 3: the cell is empty or missing"),
        ("1,2,3\n3,1,2,4\n2,3,1", "line 2 has 4 cells"),
        ("s1,s2,s3\n1,2,\n2,1,", "column 3: the cell is empty"),
        ("[[1,2],[2,1],[1,", "brackets do not match"),
        ("2,1,3", "one permutation"),
        ("", "no numbers"),
        ('{"value": 3}', "no list of lists"),
        ("1,2\n2,1e999999999", "limit of 300 digits"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0", "not a text file"),
    ],
)
def test_a_fault_is_named_with_its_place(saved, content, message):
    with pytest.raises(ss.InputError, match=message):
        ss.read_shuffle(saved(content))


@given(st.text('0123,;. \t\n[]()"#a=-|', max_size=30))
def test_any_text_is_a_shuffle_or_an_input_error(saved, text):
    try:
        shuffle = ss.read_shuffle(saved(text))
    except ss.InputError:
        return
    assert all(sorted(row) == shuffle.permutations[0] for row in shuffle.permutations)
