"""Natural problems, drawn from a grammar. Every seed gives a new test set.

    python benchmarks/natural.py SEED COUNT [STRATEGY ...]

Each problem has one core and five seconds. Any strategies that are named are switched off. Where a
problem stays open, the method `local` is given half a second, to see if it finds a better shuffle.
"""

import sys
from functools import partial
from random import Random
from typing import NamedTuple

from loky import get_reusable_executor
from measure import heading, row

SECONDS, LOCAL_SECONDS = 5, 0.5

GREATEST_N = {3: 48, 4: 24, 5: 14, 6: 10}
"""For each d. A tenth of the problems have any N up to 48 all the same."""

GRAMMAR = {
    "objective": [
        "{quantity}",
        "{quantity}^{power}",
        "{quantity}+{quantity}",
        "{quantity}-{quantity}",
        "{quantity}*{quantity}",
        "{small}*{quantity}-{quantity}",
        "abs({quantity}-{quantity})",
        "({quantity}-{quantity})^2",
        "{extreme}({quantity},{quantity})",
        "{quantity}/({quantity}+1)",
        "{quantity}//({quantity}+1)",
        "{quantity}{relation}{quantity}",
        "({quantity}+{quantity})%{modulus}",
        "({quantity}+{quantity})%{modulus}==0",
    ],
    "quantity": [
        "{fold}({list})",
        "{fold}({list})",
        "{fold}({list})",
        "sum({list}^{power})",
        "prod({list})",
        "median(x)",
        "{entry}",
        "({entry}*{entry})",
        "abs(x1-xd)",
    ],
    "fold": ["sum", "min", "max"],
    "extreme": ["min", "max"],
    "list": ["x", "pairs", "steps"],
    "entry": ["x1", "x2", "xd"],
    "power": ["2", "2", "3"],
    "small": ["2", "3"],
    "relation": ["<", "==", ">="],
    "modulus": ["N", "N", "(N+1)", "2", "3", "5", "7"],
}


class Case(NamedTuple):
    text: str
    d: int
    n: int
    minimize: bool


class _Words:
    """Each name that a form asks for is drawn anew."""

    def __init__(self, random):
        self.random = random

    def __getitem__(self, name):
        return self.random.choice(GRAMMAR[name]).format_map(self)


def cases(seed, count):
    random = Random(seed)
    for _ in range(count):
        d = random.choice([3, 3, 3, 4, 4, 5, 6])
        most = 48 if random.random() < 0.1 else GREATEST_N[d]
        yield Case(_Words(random)["objective"], d, random.randint(5, most), random.random() < 0.5)


def solved(off, case):
    """The status, value, bound and seconds; and whether local search does better."""
    import shufflesearch as ss
    from shufflesearch.solvers import policy

    every = policy.of_shuffles
    policy.of_shuffles = lambda *given: [each for each in every(*given) if each.name not in off]
    try:
        solve = partial(ss.solve, case.text, case.d, case.n, minimize=case.minimize, workers=1)
        result = solve(time_limit=SECONDS)
    finally:
        policy.of_shuffles = every
    is_behind = False
    if not result.proved:
        local = solve(method="local", time_limit=LOCAL_SECONDS)
        is_behind = result.problem.sign * (local.value - result.value) > 0
    return result.status, result.value, result.bound, result.seconds, is_behind


def main(seed, count, *off):
    problems = list(cases(int(seed), int(count)))
    pool = get_reusable_executor(2, env={"OPENBLAS_NUM_THREADS": "1"})
    statuses, values, bounds, seconds, behind = zip(
        *pool.map(partial(solved, off), problems), strict=True
    )
    heading(f"Seed {seed}", "Problems", "Certified", "Behind `local`", "Seconds in all")
    row(count, statuses.count("certified"), sum(behind), sum(seconds))
    heading("Not certified", "Expression", "d", "N", "Sense", "Value", "Bound", "Behind `local`")
    for case, status, *ends, is_behind in zip(
        problems, statuses, values, bounds, behind, strict=True
    ):
        if status != "certified":
            sense = "least" if case.minimize else "greatest"
            row(
                f"`{case.text}`",
                case.d,
                case.n,
                sense,
                *(f"{float(x):.8g}" for x in ends),
                is_behind,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
