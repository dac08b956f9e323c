"""How long Rocq takes over a theorem, against its columns and the nodes of its tree."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measure import NAMES, command, heading, row, timed

TRIPLES = Path(__file__).parent.parent / "tests" / "fixtures" / "inputs" / "triples-unequal.csv"
EXPRESSIONS = [
    ("'sum((4*pairs-3)^2)'", 3, 3),
    ("'sum(x)%N==0'", 3, 20),
    ("'prod(x)' --minimize", 5, 12),
    ("'max(pairs)'", 3, 100),
    ("'sum(steps^2)'", 3, 100),
    ("'prod(x)' --minimize", 5, 20),
]
TABLES = [((30, 30, 30), 1000, 0), ((40, 40, 40), 10**6, 1), ((1000, 1000), 1000, 0)]  # and seeds


def checked(path):
    """The peak memory of coqc, in MB."""
    with subprocess.Popen(["coqc", path.name], cwd=path.parent, stdout=subprocess.PIPE) as coqc:
        assert coqc.stdout.read() == b"Closed under the global context\n"
        return os.wait4(coqc.pid, 0)[2].ru_maxrss >> 10


def measure(folder, name, call, columns):
    proof, theorem = folder / "proof.json", folder / "theorem.v"
    command(f"solve {call} --certificate {proof}")
    nodes = len(json.loads(proof.read_text())["proof"].get("nodes", [None]))
    writing = command(f"verify {proof} --output {theorem}").seconds
    megabytes, seconds = timed(lambda: checked(theorem))
    row(name, f"{columns:,}", f"{nodes:,}", writing, seconds, megabytes)


def for_all_sizes(folder):
    heading("Rocq's seconds for a theorem for all sizes", "Theorem", *NAMES)
    theorem = folder / "general.v"
    for name, call in (("maximum", "solve {} -d 12 -n 10000"), ("limits", "limit {} -d 12")):
        seconds = []
        for objective in NAMES:
            command(f"{call.format(objective)} --certificate {theorem}")
            seconds.append(timed(lambda: checked(theorem))[1])
            for cache in folder.glob(".*.cache"):  # Rocq's memory of the last run's arithmetic
                cache.unlink()
        row(name, *seconds)


def main(folder):
    for_all_sizes(folder)
    heading(
        "`verify --output`, and then `coqc`, as whole processes",
        *("Problem", "Columns", "Nodes", "Writing, seconds", "Rocq, seconds", "MB"),
    )
    for text, d, n in EXPRESSIONS:
        call = f"{text} -d {d} -n {n}"
        measure(folder, f"`{call}`", call, n**d)
    entries = len(TRIPLES.read_text().splitlines()) - 1
    measure(folder, "triples from unequal groups", f"--tensor {TRIPLES} --minimize", entries)
    for digits in (2, 16):
        values = np.random.default_rng(0).random((30, 3)).round(digits)
        np.save(folder / "values.npy", values)
        call = f"'sum(x)^2' --values {folder / 'values.npy'} --minimize"
        measure(folder, f"least `sum(x)^2` of 30 × 3 values with {digits} digits", call, 30**3)
    for shape, most, seed in TABLES:
        table = np.random.default_rng(seed).integers(most, size=shape)
        np.save(folder / "table.npy", table)
        name = f"{' × '.join(map(str, shape))} integers below {most:,}"
        measure(folder, name, f"--tensor {folder / 'table.npy'} --minimize --workers 1", table.size)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
