"""Natural problems, drawn from a grammar. Every seed gives a new test set.

`python benchmarks/natural.py SEED COUNT` prints one.
"""

import sys
from random import Random
from typing import NamedTuple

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


if __name__ == "__main__":
    for case in cases(*map(int, sys.argv[1:])):
        print(*case)
