"""Definitions and formulas written out plainly, sharing no code with the package."""

from fractions import Fraction
from itertools import pairwise, permutations, product
from pathlib import Path

ROOT = Path(__file__).parent.parent
BOARDS = ROOT / "data" / "boards"
FIXTURES = ROOT / "tests" / "fixtures"
INPUTS = FIXTURES / "inputs"


def pairs(x):
    return [abs(a - b) for a, b in permutations(x, 2)]


def steps(x):
    return [abs(a - b) for a, b in pairwise(x)]


DEFINITIONS = {
    "f_min": lambda x: min(pairs(x)),
    "f_max": lambda x: max(pairs(x)),
    "f_sum": lambda x: sum(pairs(x)),
    "g_min": lambda x: min(steps(x)),
    "g_max": lambda x: max(steps(x)),
    "g_sum": lambda x: sum(steps(x)),
}
NAMES = list(DEFINITIONS)


def value(f, rows):
    return sum(f(column) for column in zip(*rows, strict=True))


def shuffles(d, n, fix=(), forbid=()):
    identity = tuple(range(1, n + 1))
    for others in product(permutations(identity), repeat=d - 1):
        rows = (identity, *others)
        fixed = all(rows[i - 1][k - 1] == v for i, k, v in fix)
        if fixed and all(rows[i - 1][k - 1] != v for i, k, v in forbid):
            yield rows


def formula(name, d, n):
    k, r = divmod(n, d)

    def depths(m, a):
        return sum(t // m for t in range(a))

    halves = (d // 2, (d + 1) // 2)
    return {
        "f_max": lambda: n * n - k * n - k * r - r,
        "f_sum": lambda: sum(2 * (2 * (t // n) - d + 1) * (t // d) for t in range(d * n)),
        "f_min": lambda: n * k + r * max(0, k + r + 1 - d),
        "g_min": lambda: n * n // 2,
        "g_sum": lambda: (d - 1) * (n * n // 2),
        "g_max": lambda: (
            n * (n - 1)
            - min(sum(depths(m, a) + depths(m, n - a) for m in halves) for a in range(n + 1))
        ),
    }[name]()


def assignments(table):
    """The total of each way to use every index of the shortest side once; None forbids an entry."""
    short = min(table.shape)
    side = table.shape.index(short)
    ways = [
        [range(short)] if k == side else permutations(range(n), short)
        for k, n in enumerate(table.shape)
    ]
    for rows in product(*ways):
        entries = [table[column] for column in zip(*rows, strict=True)]
        if None not in entries:
            yield sum(entries)


def true_limits(name, d):
    """B and C as docs/mathematics.md proves them."""
    if name == "g_max":
        c = Fraction(d - 1, d) if d % 2 == 0 else 1 - Fraction(d, d * d - 1)
        return 1 - Fraction(1, d - 1) + Fraction(1, 2 * (d - 1) ** 2), c
    values = {"f_min": Fraction(1, d), "f_max": Fraction(d - 1, d), "f_sum": Fraction(d * d - 1, 3)}
    return ((values | {"g_min": Fraction(1, 2), "g_sum": Fraction(d - 1, 2)})[name],) * 2
