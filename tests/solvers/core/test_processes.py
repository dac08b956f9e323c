import errno
import multiprocessing
import os
import subprocess
import sys
import sysconfig
import time
from functools import partial
from pathlib import Path

import psutil
import pytest
from waiting import until

from shufflesearch.solvers.core.processes import Pool, first_of

ABANDONING = """
import time
from shufflesearch.solvers.core.processes import interruptibly

def tick():
    raise TimeoutError

def abandon(seconds):
    try:
        interruptibly(lambda: time.sleep(seconds) or print("returned"), tick)
    except TimeoutError:
        pass
"""


def run(script):
    done = subprocess.run(
        [sys.executable, "-c", ABANDONING + script], capture_output=True, text=True
    )
    return done.returncode, done.stdout


def test_an_abandoned_call_never_returns_while_python_shuts_down():
    assert run("abandon(0.3)") == (0, "returned\n")


def test_the_command_does_not_wait_for_it_and_keeps_its_output_and_exit_code():
    script = "abandon(600); import sys; from shufflesearch.cli import run\n"
    script += "sys.argv[1:] = 'solve f_max -d 2 -n 1 --forbid 2:1=1'.split(); run()"
    code, output = run(script)
    assert (code, "infeasible" in output, "returned" in output) == (1, True, False)


TABLE = ["table", "f_max", "-d2", "-n1-2", "--jobs=2", "--format=csv"]
SCRIPT = (
    "import shufflesearch; print(shufflesearch.table('f_max', 2, [1, 2], jobs=2).format('csv'))"
)


@pytest.mark.parametrize(
    "command",
    [
        [Path(sysconfig.get_path("scripts"), "shufflesearch"), *TABLE],
        [sys.executable, "-m", "shufflesearch", *TABLE],
        [sys.executable, "../script.py"],
    ],
)
def test_no_file_in_the_current_folder_is_imported(command, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    (folder := tmp_path / "folder").mkdir()
    for name in (
        "queue",
        "signal",
        "random",
        "multiprocessing",
        "loky",
        "numpy",
        "click",
        "typing",
    ):
        (folder / f"{name}.py").write_text("open('imported', 'w')")
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    done = subprocess.run(command, cwd=folder, env=plain, capture_output=True, text=True)
    assert not (folder / "imported").exists()
    assert (done.returncode, done.stderr, done.stdout.count("certified")) == (0, "", 2)


def test_the_other_racer_finishes_when_one_dies(tmp_path):
    def die():
        (tmp_path / "dying").touch()
        os._exit(1)

    def finish():
        while not (tmp_path / "dead").exists():
            time.sleep(0.01)
        return os.getpid()

    def tick():
        if (tmp_path / "dying").exists() and len(multiprocessing.active_children()) < 2:
            (tmp_path / "dead").touch()

    assert first_of([die, finish], tick) != os.getpid()
    assert multiprocessing.active_children() == []


def test_the_last_racer_runs_here_when_all_fail():
    def out_of_memory():
        raise MemoryError

    def only_here(here, large):
        return len(large) if os.getpid() == here else os._exit(1)

    calls = [out_of_memory, partial(only_here, os.getpid(), bytes(10**6))]
    assert first_of(calls, lambda: None) == 10**6


def test_the_last_racer_runs_here_when_no_process_can_start(monkeypatch):
    def refuse(pool):
        raise OSError(errno.EMFILE, "Too many open files")

    monkeypatch.setattr(Pool, "_new_executor", refuse)
    assert first_of([os.getppid, os.getpid], lambda: None) == os.getpid()


RACING = """
import ctypes, os
from shufflesearch.solvers.core.processes import first_of

def hold_the_lock():
    os.write(1, b"%d\\n" % os.getpid())
    ctypes.PyDLL(None).sleep(600)

first_of([hold_the_lock] * 2, lambda: None)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends them at once")
def test_racers_that_hold_the_lock_end_with_their_parent():
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    command = [sys.executable, "-c", RACING]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        racers = [psutil.Process(int(parent.stdout.readline())) for _ in range(2)]
        parent.kill()
    try:
        assert until(lambda: all(map(has_ended, racers)))
    finally:
        for racer in racers:
            if not has_ended(racer):
                racer.kill()
