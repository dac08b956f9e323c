import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import click
import pytest

import shufflesearch as ss
from shufflesearch.cli import main

COMMAND = [sys.executable, "-m", "shufflesearch"]
HARD = "(x1*x2*7919+x2*x3*x3*104729+x1*x4*x3*1299709+x4^3*x2)%1000003"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def test_other_spellings_and_near_misses(cli):
    assert (
        cli("solve x_1*x[2]+mod(x_{3},2) --d 3 --n 4 --maximize --json")["objective"]
        == "x1*x2+mod(x3,2)"
    )
    assert ss.solve("x1*x2 mod 3", d=2, N=4).value == ss.solve("x1*x2 % 3", 2, 4).value
    for call, near in (
        ("solv", "solve"),
        ("solve f_mni -d 2 -n 2", "f_min"),
        ("solve sqr(x1) -d 2 -n 2", "sqrt"),
        ("solve --method locl", "local"),
    ):
        assert f"did you mean {near}?" in cli(call, code=2)


def test_options_mean_the_same_everywhere(cli):
    cli("optima f_max -d 2 -n 3 --workers 1 --output all.csv")
    assert Path("all.csv").read_text().splitlines()[:3] == ["shuffle,x1,x2", "1,1,2", "1,2,3"]
    assert cli("table f_max -d 2 -n 4 --fix 2:1=1 --json")["rows"][0]["value"] == 4
    assert "consecutive" in cli("table f_max -d 2 -n 1-3,7 --format bfile", code=2)


def test_the_ending_chooses_the_format(cli):
    starts = {
        "r.png": b"\x89PNG",
        "r.json": b"{",
        "r.tex": b"\\begin",
        "r.tsv": b"1\t2",
        "r.out": b"1,2",
        "r": b"1,2",
    }
    for name, start in starts.items():
        cli("solve f_min -d 2 -n 3 --output", name)
        assert Path(name).read_bytes().startswith(start)
    assert ss.read_shuffle("r.json") == ss.read_shuffle("r")
    for call in (
        f"solve {HARD} -d 4 -n 40 -o r.xlsx",
        "table f_min -d 2 -n 3 -o t.png",
        "sequence kronecker -o s.pdf",
        "solve f_min -d 2 -n 3 --certificate c.png",
    ):
        assert "cannot be written as" in cli(call, code=2)


def busy(process, seconds):
    """Wait until a process of the command has computed for so long."""
    import psutil

    parent, deadline = psutil.Process(process.pid), time.monotonic() + 120
    while max(each.cpu_times().user for each in [parent, *parent.children()]) < seconds:
        assert time.monotonic() < deadline
        time.sleep(0.05)


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_saves_the_best_so_far(tmp_path, name):
    call = [
        *COMMAND,
        "solve",
        HARD,
        "-d4",
        "-n25",
        "--workers=1",
        "--certificate",
        tmp_path / "best.json",
    ]
    with subprocess.Popen(call, stdout=subprocess.PIPE) as process:
        busy(process, 2.5)
        process.send_signal(number := getattr(signal, name))
        assert b"Interrupted" in process.communicate()[0]
    assert (process.returncode, ss.verify(tmp_path / "best.json").valid) == (128 + number, True)


@posix
def test_an_interrupted_table_keeps_its_running_cases(tmp_path):
    call = [*COMMAND, "table", HARD, "-d4", "-n25-28", "--jobs=2", "--json", "--store", tmp_path]
    with subprocess.Popen(call, stdout=subprocess.PIPE, start_new_session=True) as process:
        busy(process, 2.5)
        os.killpg(process.pid, signal.SIGTERM)
        rows = json.loads(process.communicate()[0])["rows"]
    assert [row["status"] for row in rows] == ["feasible"] * 2 + ["unfinished"] * 2
    assert len(list(tmp_path.glob("*.json"))) == 2


@posix
@pytest.mark.parametrize(
    "call", ["solve f_min -d 3 -n 7", "solve f_min -d 3 -n 7 --json", "sequence kronecker"]
)
def test_a_closed_pipe_and_a_full_disk_give_no_traceback(call):
    reading, writing = os.pipe()
    os.close(reading)
    closed = subprocess.run([*COMMAND, *call.split()], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (closed.returncode, closed.stderr) == (141, b"")
    if os.path.exists("/dev/full"):
        with open("/dev/full", "w") as disk:
            full = subprocess.run([*COMMAND, *call.split()], stdout=disk, stderr=subprocess.PIPE)
        assert (full.returncode, full.stderr) == (
            2,
            b"Error: cannot write standard output: No space left on device\n",
        )


def test_a_star_is_never_a_pattern_of_file_names(monkeypatch):
    asked = {}
    monkeypatch.setattr(click.Group, "main", lambda self, **given: asked.update(given))
    main.main()
    assert asked == {"windows_expand_args": False}


@pytest.mark.parametrize("width", [30, 60, 100])
def test_a_board_fits_an_ascii_terminal_and_names_its_permutations(width):
    terminal = os.environ | {"PYTHONIOENCODING": "ascii", "COLUMNS": str(width)}
    output = subprocess.check_output(
        [*COMMAND, "solve", "x1*x2*x3", "-d3", "-n12", "--minimize"], env=terminal, text=True
    )
    board = output.split("\n\n")[1].splitlines()
    assert "?" not in output
    assert max(map(len, board)) <= width
    assert board[0].endswith("1") == (width > 30)


def test_a_clash_with_highspy_is_explained():
    script = (
        "import sys, shufflesearch\n"
        "sys.modules.update({'highspy': sys, 'ortools.linear_solver': None})\n"
        "shufflesearch.solve('x1*x2%3+x3', 3, 4)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "InputError: OR-Tools cannot be loaded after highspy" in run.stderr
