import subprocess
import sys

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
