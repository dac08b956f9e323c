"""What the benchmarks share: timing a whole process, and printing Markdown tables."""

import json
import resource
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
    arguments = [sys.executable, "-S", __file__, *shlex.split(line)]
    output, _, figures = subprocess.check_output(arguments, text=True).rpartition("\n")
    return Run(*map(float, figures.split()), output)


def launch(arguments):
    """A process inherits its parent's peak memory, so its parent is this small one."""
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "shufflesearch", *arguments], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"\n{time.perf_counter() - start} {peak / 1024}", end="")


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


if __name__ == "__main__":
    launch(sys.argv[1:])
