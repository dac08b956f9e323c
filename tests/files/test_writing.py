from pathlib import Path

import pytest

import shufflesearch as ss
from shufflesearch.files.writing import check_writable, write_file


def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved):
    path = saved("old")

    def pieces():
        yield "new"
        raise OSError(28, "No space left on device")

    with pytest.raises(ss.InputError, match="No space left"):
        write_file(path, pieces())
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_unwritable_paths_are_found_in_advance(tmp_path):
    with pytest.raises(ss.InputError, match="no folder"):
        check_writable(tmp_path / "absent" / "proof.json")
    with pytest.raises(ss.InputError, match="is a folder"):
        check_writable(tmp_path)


def test_the_saved_answer_opens_in_a_spreadsheet(cli, saved):
    cli("solve --output answer.csv --tensor", saved("who,=a,b\nZoë,13/3,1\nBo,1,2.5"))
    expected = "\ufeffwho,column,value\nZoë,'=a,'13/3\nBo,b,2.5\n"
    assert Path("answer.csv").read_text("utf-8") == expected
