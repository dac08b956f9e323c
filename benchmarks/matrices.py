"""Two permutations beside SciPy, wide numbers, and the reading of large files."""

import tempfile

import numpy as np
from measure import command, heading, row, timed
from scipy.optimize import linear_sum_assignment

import shufflesearch as ss
from shufflesearch.api.arguments import pose


def best_of_three(call):
    return min(timed(call)[1] for _ in range(3))


def beside_scipy():
    heading(
        "N = 2,000 in one process, best of three; our time includes the exact check",
        "Costs",
        "SciPy, seconds",
        "Ours",
        "Ratio",
    )
    random = np.random.default_rng(0)
    here, there = random.random((2, 2000, 2))
    distances = np.linalg.norm(here[:, None] - there, axis=2)
    for name, costs in {
        "integers below 100": random.integers(0, 100, (2000, 2000)),
        "integers below 10⁶": random.integers(0, 10**6, (2000, 2000)),
        "distances as integers": (10**6 * distances).astype(int),
        "uniform floats": random.random((2000, 2000)),
        "distances as floats": distances,
    }.items():
        assert ss.solve(tensor=costs, minimize=True).status == "certified"
        theirs = best_of_three(lambda costs=costs: linear_sum_assignment(costs))
        ours = best_of_three(lambda costs=costs: ss.solve(tensor=costs, minimize=True))
        row(name, theirs, ours, f"{ours / theirs:.1f}")


def whole_processes(folder):
    heading(
        "Wide numbers and large matrices, as whole processes", "Call", "Status", "Seconds", "MB"
    )
    np.save(f"{folder}/floats5000.npy", np.random.default_rng(0).random((5000, 5000)))
    k = np.arange(12) / 12
    np.savetxt(f"{folder}/ties.txt", abs(k[:, None] - k))
    for call in (
        "x1^x2 -d 2 -n 20",
        "2^x1*x2 -d 2 -n 50",
        "x1/x2 -d 2 -n 300",
        "x1^x2*x3 -d 3 -n 20",
        f"--tensor {folder}/ties.txt",
        "abs(x1-x2)^3 -d 2 -n 2000",
        "abs(x1-x2)^3 -d 2 -n 5000",
        f"--tensor {folder}/floats5000.npy",
    ):
        run = command(f"solve {call} --json")
        row(
            f"`{call.replace(folder + '/', '')}`",
            run.json["status"],
            run.seconds,
            round(run.megabytes),
        )


def reading(folder):
    heading(
        "Reading 1,732² entries in one process, best of three",
        "Spelling",
        "`np.loadtxt`, seconds",
        "Ours",
        "Ratio",
    )
    costs, path = np.random.default_rng(0).random((1732, 1732)) * 1000, f"{folder}/costs.txt"
    for spelling, mark, table in (
        ("%d", None, costs),
        ("%.3f", ",", costs),
        ("%.18e", None, costs),
    ):
        np.savetxt(path, table, spelling, mark or " ")
        theirs = best_of_three(lambda mark=mark: np.loadtxt(path, delimiter=mark))
        ours = best_of_three(lambda: pose(None, tensor=path))
        row(f"`{spelling}`", theirs, ours, f"{ours / theirs:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        whole_processes(scratch)
        beside_scipy()
        reading(scratch)
