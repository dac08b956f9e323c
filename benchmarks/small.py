"""A sweep of natural small problems, beside CP-SAT and HiGHS with one Boolean a column.

Each solver has one core and five seconds a problem. With the argument `ours`, the peers are left
out; with `peers K`, they run on every K-th problem only, beside ours.
"""

import sys
from collections import Counter
from functools import partial

import numpy as np
from loky import get_reusable_executor
from measure import heading, row, timed

SECONDS = 5
MOST_BOOLEANS = 1_000_000  # a peer cannot even read a larger model in its time
SIZES = [(3, 9), (3, 16), (3, 22), (3, 31), (4, 10), (4, 15), (5, 12), (6, 8)]
EXPRESSIONS = [
    "sum(x)%N==0",
    "sum(x)%N",
    "sum(x^2)%7",
    "sum(x^2)%N",
    "prod(x)%(N+1)",
    "prod(x)%N",
    "(x1*x2)%N==x3%N",
    "(x1+2*x2+3*xd)%N",
    "sum(pairs)%5",
    "sum(steps)%N",
    "sum(x)%2*max(x)",
    "gcd(x)",
    "lcm(x)",
    "gcd(sum(x),N)",
    "max(x)+min(steps)",
    "max(x)*min(x)",
    "max(steps)-min(steps)",
    "max(pairs)-min(pairs)",
    "max(steps)*min(steps)",
    "min(pairs)*max(pairs)",
    "sum(pairs^3)",
    "sum(steps^3)",
    "prod(pairs)",
    "prod(steps)",
    "prod(x)//sum(x)",
    "max(x)/min(x)",
    "abs(x1*x2-x3*N/2)",
    "abs(sum(x)-2*max(x))",
    "(median(x)-mean(x))^2",
    "median(pairs)",
    "sorted(x)[2]*min(pairs)",
    "sum(pairs==1)",
    "(x1<x2<x3)*xd",
]
PROBLEMS = [
    (text, *size, least) for text in EXPRESSIONS for size in SIZES for least in (False, True)
]


def ours(text, d, n, least):
    import shufflesearch as ss

    result = ss.solve(text, d, n, minimize=least, workers=1, time_limit=SECONDS)
    assert ss.verify(result.certificate)
    return result.status, result.value, result.bound


def columns(text, d, n, least):
    """Every column's items, and its cost as a float."""
    from shufflesearch.api.arguments import pose

    every = np.indices((n,) * d).reshape(d, -1)
    values = pose(text, d, n).objective.estimates(every, n, 1)
    return every + n * np.arange(d)[:, None], values if least else -values


def highs(text, d, n, least):
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import coo_array

    items, costs = columns(text, d, n, least)
    places = np.tile(np.arange(len(costs)), d)
    cover = LinearConstraint(coo_array((np.ones(items.size), (items.ravel(), places))), 1, 1)
    options = {"time_limit": SECONDS, "mip_rel_gap": 0, "presolve": len(costs) < 20_000}
    found = milp(costs, constraints=cover, integrality=np.ones(len(costs)), options=options)
    return found.status == 0


def cpsat(text, d, n, least):
    from ortools.sat.python import cp_model

    items, costs = columns(text, d, n, least)
    model = cp_model.CpModel()
    chosen = np.array([model.new_bool_var("") for _ in costs])
    for item in range(d * n):
        model.add_exactly_one(chosen[items[item // n] == item].tolist())
    weights = costs.astype(int) if (costs % 1 == 0).all() else costs
    model.minimize(cp_model.LinearExpr.weighted_sum(chosen.tolist(), weights.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, 1
    return solver.solve(model) == cp_model.OPTIMAL


def by_peer(peer, problem):
    _, d, n, _ = problem
    return n**d <= MOST_BOOLEANS and peer(*problem)


def by_us(problem):
    return timed(partial(ours, *problem))


def main(mode="peers", stride="1"):
    pool = get_reusable_executor(2, env={"OPENBLAS_NUM_THREADS": "1"})
    problems = PROBLEMS[:: int(stride)]
    runs = list(pool.map(by_us, problems))
    statuses = Counter(status for (status, _, _), _ in runs)
    heading(f"Of {len(problems)} problems, within {SECONDS} s", "Solver", "Proved", "Certified")
    row("shufflesearch", statuses["certified"] + statuses["optimal"], statuses["certified"])
    for name, peer in {"HiGHS": highs, "CP-SAT": cpsat}.items() if mode == "peers" else ():
        row(name, sum(pool.map(partial(by_peer, peer), problems)), 0)
    heading("Not certified", "Expression", "d", "N", "Sense", "Status", "Value", "Bound")
    for (text, d, n, least), ((status, value, bound), _) in zip(problems, runs, strict=True):
        if status != "certified":
            row(f"`{text}`", d, n, "least" if least else "greatest", status, value, bound)
    print(f"\nOurs take {sum(seconds for _, seconds in runs):.0f} s in all.")


if __name__ == "__main__":
    main(*sys.argv[1:])
