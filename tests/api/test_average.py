from pathlib import Path


def test_a_pipe_a_file_and_a_kind_give_one_average(cli):
    terms = cli("sequence descending -d 3 --levels 4 --length 999")
    piped = cli("average f_min - -d 3 --json", stdin=terms)
    assert piped["read"] == "terms in column 1, from line 1"
    assert piped | {"read": None} == cli(
        "average f_min descending -d 3 --levels 4 --length 999 --json --plot c.svg"
    )
    assert (piped["terms"], piped["limit"]) == (999, "1/3")
    assert "<svg" in Path("c.svg").read_text()
