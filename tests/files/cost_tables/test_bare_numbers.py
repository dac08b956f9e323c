"""N^d numbers are a flat table, as they were in the first release, whatever else they resemble."""

import numpy as np
import pytest
from reference import INPUTS
from tables import table_of

import shufflesearch as ss


@pytest.mark.parametrize("size", ["", "-d 3", "-d 3 -n 5"])
def test_a_cube_of_digits_in_rows(cli, size):
    result = cli("solve --minimize --json --tensor", INPUTS / "cube-in-rows.txt", size)
    assert (result["value"], result["status"]) == (6, "certified")


@pytest.mark.parametrize("seed", range(6))
def test_random_cubes_of_small_digits(saved, seed):
    random = np.random.default_rng(seed)
    for _ in range(60):
        d, n = random.choice([(2, 3), (2, 5), (3, 2), (3, 3), (3, 3), (3, 5), (5, 2)]).tolist()
        cube = random.integers(random.integers(2), random.choice([3, 4, 10]), (n,) * d)
        mark = random.choice([" ", ",", "\t"])
        text = "\n".join(mark.join(map(str, row)) for row in cube.reshape(-1, n))
        size = random.choice([{}, {"d": d}, {"d": d, "n": n}])
        assert table_of(saved(text), **size)[0] == cube.tolist(), (text, size)


@pytest.mark.parametrize(
    ("text", "options", "shape", "flag"),
    [
        ("1 2 3\n4 5 6\n7 8", {}, (2, 2, 2), "line 3, column 3"),
        ("0,1\n2,2\n1,3\n1,3", {}, (2, 2, 2), "--header"),
        ("0,1,2\n" + "1,1,0\n2,0,2\n" * 4, {}, (3, 3, 3), "--header"),
        ("Cost table A\n" + "1 3 1\n1 1 3\n2 1 3\n" * 3, {}, (3, 3, 3), "--layout matrix"),
        ("2 3 2 3 2 1 1 2 1", {}, (3, 3), "a line of their own"),
        ("3\n1 2 1\n2 2 0\n2 0 2", {}, (3, 3), "--layout long"),
        ("r,3,1\ns,4,1\nt,5,2\nu,1,2", {"d": 3}, (2, 2, 2), ""),
        ("5,9,1,2,7,7,3,4,8\n" * 4, {"n": 6}, (6, 6), ""),
        ("5,9,1,2,7,7,3,4,8\n" * 4, {}, (4, 9), "-d 2 -n 6"),
        ("0,1,2\n5,9,1\n2,7,7\n3,4,8\n6,6,6", {"n": 5}, (5, 3), "--layout"),
        ("1,1,5\n1,2,6\n2,2,9\n3,3,4", {"d": 2, "n": 3}, (3, 3), "--layout"),
        ("1,1,5\n1,2,6\n2,2,9\n2,3,4\n3,1,8\n3,3,2", {"n": 6}, (6, 3), "--layout"),
    ],
)
def test_no_guess_overrules_the_older_reading_or_the_size_given(saved, text, options, shape, flag):
    table, warning = table_of(saved(text), **options)
    assert np.shape(table) == shape
    assert flag in warning


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (
            "1 1 5\n1 2 6\n1 4 2\n2 2 9\n2 3 4\n3 1 8\n3 3 2\n4 1 7\n4 4 7",
            "--layout matrix or --layout long.* -d 3 -n 3",
        ),
        ("1,2,3\n4,5\n7,8,9", "line 2, column 3.* -d 3 -n 2"),
    ],
)
def test_a_refusal_names_every_flag_that_could_be_right(saved, text, flags):
    with pytest.raises(ss.InputError, match=flags):
        table_of(saved(text))


def test_a_name_alone_makes_no_summary(saved):
    table, warning = table_of(saved(",one,all\nx,1,9\ny,8,2"))
    assert (table, "'all' was read as data" in warning) == ([[1, 9], [8, 2]], True)
