"""What the benchmarks share: timing a whole process, and printing Markdown tables."""

import json
import os
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass

NAMES = ["f_min", "f_max", "f_sum", "g_min", "g_max", "g_sum"]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str

    @property
    def json(self):
        return json.loads(self.output)


def command(line):
    """Run `shufflesearch LINE` as a process of its own, and measure it (Linux)."""
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "shufflesearch", *shlex.split(line)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{line} ended with status {os.waitstatus_to_exitcode(status)}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def timed(call):
    """The call's result, and its seconds."""
    start = time.perf_counter()
    return call(), time.perf_counter() - start
