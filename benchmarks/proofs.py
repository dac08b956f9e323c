"""Against the one peer that also gives proofs: SCIP 10 in exact mode, with a VIPR certificate.

It needs `scip` on the PATH, which conda-forge has. SCIP gets one Boolean a column.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import command, heading, row, timed

from shufflesearch.api.arguments import pose

SECONDS = 30
EXPRESSIONS = [
    ("f_min", 3, 7, "greatest"),
    ("f_min", 3, 20, "greatest"),
    ("g_max", 4, 10, "greatest"),
    ("prod(x)", 3, 30, "least"),
    ("prod(x)", 4, 10, "least"),
    ("prod(x)%N", 3, 14, "greatest"),
    ("(x1*x2+xd)%N", 3, 13, "greatest"),
]
RANDOM_TABLES = [(2, 100), (3, 15), (3, 25), (3, 40), (4, 10)]  # d and N, with entries below 1,000


def model(costs, sense):
    """The assignment problem with these integer costs, in the LP file format."""
    names = np.arange(costs.size).reshape(costs.shape)
    lines = ["Minimize" if sense == "least" else "Maximize", "total:"]
    lines += [f"{cost:+d} z{k}" for k, cost in enumerate(costs.ravel().tolist())]
    lines.append("Subject To")
    for i, v in np.ndindex(costs.ndim, len(costs)):
        lines += [f"once_{i}_{v}:", *(f"+ z{k}" for k in names.take(v, i).ravel()), "= 1"]
    lines += ["Binary", *(f"z{k}" for k in names.ravel()), "End"]
    return "\n".join(lines)


def kilobytes(path):
    return f"{-(-path.stat().st_size // 1000):,}"


def by_scip(costs, sense, folder):
    """The optimum if SCIP proves it, its seconds, and the kilobytes of its certificate."""
    problem, proof = folder / "problem.lp", folder / "proof.vipr"
    problem.write_text(model(costs, sense))
    script = (
        f"set exact enable TRUE set certificate filename {proof} set limits time {SECONDS} "
        f"read {problem} optimize quit"
    )
    log, seconds = timed(lambda: subprocess.check_output(["scip", "-c", script], text=True))
    if "optimal solution found" not in log:
        return None, "open", "-"
    optimum = float(log.rpartition("Primal Bound       :")[2].split()[0])
    return round(optimum), seconds, kilobytes(proof)


def compare(name, call, costs, sense, folder):
    proof = folder / "proof.json"
    flags = "--minimize" if sense == "least" else ""
    ours = command(
        f"solve {call} {flags} --workers 1 --time-limit {SECONDS} --certificate {proof} --json"
    )
    optimum, *theirs = by_scip(costs, sense, folder)
    is_certified = ours.json["status"] == "certified"
    if is_certified and optimum is not None:
        assert optimum == ours.json["value"]
    figures = (ours.seconds, kilobytes(proof))
    row(name, costs.ndim, len(costs), *(figures if is_certified else ("open", "-")), *theirs)


def main(folder):
    heading(
        f"Whole processes on one core, with {SECONDS} s each",
        *["Problem", "d", "N", "Our seconds", "Our kB", "SCIP's seconds", "SCIP's kB"],
    )
    for text, d, n, sense in EXPRESSIONS:
        every = np.indices((n,) * d).reshape(d, -1)
        costs = pose(text, d, n).objective.estimates(every, n, 1).round().astype(int)
        call = f"'{text}' -d {d} -n {n}"
        compare(f"{sense} `{text}`", call, costs.reshape((n,) * d), sense, folder)
    for d, n in RANDOM_TABLES:
        costs = np.random.default_rng(0).integers(1000, size=(n,) * d)
        np.save(folder / "table.npy", costs)
        compare("random table", f"--tensor {folder / 'table.npy'}", costs, "least", folder)


if __name__ == "__main__":
    if not shutil.which("scip"):
        print("Skipped: `scip` is not on the PATH.")
        sys.exit()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
