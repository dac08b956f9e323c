import json
from pathlib import Path

import pytest
from reference import BOARDS

import shufflesearch as ss
from shufflesearch.cli import main
from shufflesearch.solvers import auto
from shufflesearch.solvers.methods import METHODS


def test_solve_prints_the_contracts_keys(cli):
    result = cli("solve f_min -d 3 -n 7 --json")
    expected = {"objective": "f_min", "d": 3, "n": 7, "sense": "max", "value": 15, "bound": 15}
    assert result.items() >= (expected | {"status": "certified", "method": "auto"}).items()
    assert (result["integral"], result["paper_bound"]) == ("15/49", 16)
    assert result["permutations"][0] == [1, 2, 3, 4, 5, 6, 7]


def test_the_command_line_offers_every_method():
    (option,) = (option for option in main.commands["solve"].params if option.name == "method")
    assert tuple(option.type.choices) == METHODS


def test_a_large_board_is_summarised(cli):
    assert "first 10 of 300 columns" in cli("solve g_max -d 3 -n 300")


def test_verify_tells_a_false_proof_from_an_unreadable_file(cli):
    cli("solve f_sum -d 4 -n 6 --certificate good.json")
    Path("bad.json").write_text(
        json.dumps(json.loads(Path("good.json").read_text()) | {"value": 1})
    )
    assert "the maximum of f_sum, d = 4, N = 6 is" in cli("verify good.json")
    assert cli("verify - --json", stdin=Path("good.json").read_text())["valid"]
    both = cli("verify good.json bad.json --json", code=1)
    assert [both["valid"], *(one["valid"] for one in both["certificates"])] == [False, True, False]
    assert "cannot read absent.json" in cli("verify absent.json", code=2)


def test_evaluate_and_certify_the_papers_board(cli):
    board = BOARDS / "paper-d3-n7.csv"
    assert cli("evaluate f_max", board, "--json")["columns"] == [4, 6, 3, 1, 6, 5, 2]
    assessment = cli("certify f_max", board, "--json --certificate best.json", code=1)
    assert (assessment["optimal"], assessment["value"], assessment["optimum"]) == (False, 27, 32)
    assert "Optimal" in cli("certify f_max best.json")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("solve f_min -d 3", "give both d and N"),
        ("solve f_mni -d 3 -n 3", "f_min"),
        ("solve f_min -d 3 -n 9 --method brute", "limit"),
        ("solve f_min -d 3 -n 3 --certificate absent/proof.json", "no folder absent"),
        ("certify f_min mine.json --certificate mine.json", "choose a new name"),
    ],
)
def test_a_bad_call_gets_one_message(cli, call, message):
    error = cli(call, code=2)
    assert message in error
    assert error.count("Error") == 1


def test_ctrl_c_prints_and_saves_the_best_so_far(cli, monkeypatch):
    def interrupted(search):
        search.offer(ss.Shuffle([[1, 2, 3], [2, 1, 3]])._rows)
        raise KeyboardInterrupt

    monkeypatch.setattr(auto, "solve", interrupted)
    result = cli("solve f_max -d 2 -n 3 --json --certificate best.json", code=130)
    assert (result["value"], result["bound"], result["status"]) == (2, None, "feasible")
    assert "no bound is proved" in cli("verify best.json")
