"""Cost tables and sums of products, beside other solvers.

    python benchmarks/assignment.py FOLDER

FOLDER holds Balas–Saltzman instances and optima.csv (file, n, minimum), as in the repository
mmehbali/Three-IAP. The products' peer is the package rearrangement-algorithm (extra `benchmark`).
"""

import csv
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import rearrangement_algorithm
from measure import command, heading, row
from ortools.sat.python import cp_model
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import shufflesearch as ss

PEER_LIMIT = 30


def incidence(costs):
    """The 3N × N³ matrix that says which values each column uses."""
    n = len(costs)
    items = np.indices(costs.shape).reshape(3, -1) + n * np.arange(3)[:, None]
    return coo_array((np.ones(items.size), (items.ravel(), np.tile(np.arange(n**3), 3)))).tocsr()


def highs(costs):
    result = milp(
        costs.ravel(),
        constraints=LinearConstraint(incidence(costs), 1, 1),
        integrality=np.ones(costs.size),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0, "time_limit": PEER_LIMIT},
    )
    return round(result.fun) if result.status == 0 else None


def plain_cpsat(costs):
    model, matrix = cp_model.CpModel(), incidence(costs)
    chosen = [model.new_bool_var("") for _ in range(costs.size)]
    for members in np.split(matrix.indices, matrix.indptr[1:-1]):
        model.add_exactly_one(chosen[k] for k in members)
    model.minimize(cp_model.LinearExpr.weighted_sum(chosen, costs.ravel().tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = PEER_LIMIT
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None


def ours(costs):
    result = ss.solve(tensor=costs, minimize=True)
    return result.value if result.status == "certified" else None


def balas_saltzman(folder):
    heading(
        f"Balas–Saltzman instances, in one process; peers stop at {PEER_LIMIT} s an instance",
        *("Solver", "Listed minimum proved", "Total seconds", "Slowest"),
    )
    instances = []
    for entry in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        n = int(entry["n"])
        numbers = (folder / entry["file"]).read_text(encoding="utf-8-sig").split()[-(n**3) :]
        instances.append(
            (entry["file"], np.array(numbers, int).reshape(n, n, n), int(entry["minimum"]))
        )
    for name, solver in (("shufflesearch", ours), ("HiGHS", highs), ("plain CP-SAT", plain_cpsat)):
        seconds, right = [], 0
        for _, costs, minimum in instances:
            start = time.perf_counter()
            right += solver(costs) == minimum
            seconds.append(time.perf_counter() - start)
        row(name, f"{right}/{len(instances)}", sum(seconds), max(seconds))
    runs = [
        command(f"solve --tensor '{folder / file}' -d 3 --minimize --json")
        for file, *_ in instances
    ]
    right = sum(
        (run.json["status"], run.json["value"]) == ("certified", minimum)
        for run, (*_, minimum) in zip(runs, instances, strict=True)
    )
    seconds = [run.seconds for run in runs]
    row("shufflesearch, a process each", f"{right}/{len(runs)}", sum(seconds), max(seconds))


def random_tables():
    heading(
        "Uniform random tables with seeds 0, 1 and 2, as whole processes",
        *("d", "N", "Entries below", "Certified", "Solve, seconds", "Verify, seconds"),
    )
    with tempfile.TemporaryDirectory() as folder:
        for d, n, most in [
            (d, n, most) for d, n in ((3, 40), (4, 12)) for most in (100, 1000, 10**6)
        ]:
            solves, checks = [], []
            for seed in range(3):
                np.save(f"{folder}/t.npy", np.random.default_rng(seed).integers(0, most, (n,) * d))
                line = f"solve --tensor {folder}/t.npy --minimize --time-limit 180"
                solves.append(command(f"{line} --certificate {folder}/p.json"))
                checks.append(command(f"verify {folder}/p.json --json"))
            times = (", ".join(f"{run.seconds:.1f}" for run in runs) for runs in (solves, checks))
            row(d, n, f"{most:,}", f"{sum(run.json['optimal'] for run in checks)}/3", *times)


def open_tables():
    heading(
        "Uniform random tables with seed 1 that stay open, after 20 s on one core",
        *("d", "N", "Entries below", "Value", "Found by", "Checked bound"),
    )
    for d, n, most in ((5, 14, 500_000), (4, 25, 10**6), (3, 60, 10_000)):
        table = np.random.default_rng(1).integers(0, most, (n,) * d)
        result = ss.solve(tensor=table, minimize=True, workers=1, time_limit=20)
        row(d, n, f"{most:,}", result.value, result.shuffle_by, result.bound)


def products():
    heading(
        "Least sum of products, as whole processes; the peer's best of 20 random starts",
        *("d", "N", "Status", "Minimum", "Seconds", "rearrangement-algorithm"),
    )
    np.random.seed(0)
    for d, n in ((3, 60), (4, 30), (5, 20), (8, 10)):
        run = command(f"solve 'prod(x)' -d {d} -n {n} --minimize --json")
        table = np.tile(np.arange(1.0, n + 1)[:, None], d)
        tries = (
            rearrangement_algorithm.basic_rearrange(
                np.column_stack([np.random.permutation(column) for column in table.T]),
                optim_func=lambda products: products.sum(),
                cost_func=np.prod,
            )
            for _ in range(20)
        )
        peer = min(round(rearranged.prod(axis=1).sum()) for rearranged in tries)
        row(d, n, run.json["status"], run.json["value"], run.seconds, peer)


def small_examples():
    heading("Published counts, and a problem whose LP bound is 33", "Case", "Result")
    counts = [
        command(f"optima f_max -d 2 -n {n} --count --json").json["count"] for n in range(1, 9)
    ]
    row("A062870, N = 1..8", ", ".join(map(str, counts)))
    result = command("solve 'sum((4*pairs-3)^2)' -d 3 -n 3 --minimize --json").json
    row("`sum((4*pairs-3)^2)`, d = N = 3", f"{result['value']}, {result['status']}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    products()
    small_examples()
    random_tables()
    open_tables()
    balas_saltzman(Path(sys.argv[1]))
