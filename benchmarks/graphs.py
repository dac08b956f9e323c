"""Expressions that fold, beside the textbook CP-SAT model of each."""

import tempfile
from functools import reduce
from itertools import combinations, pairwise

from measure import command, heading, row
from ortools.sat.python import cp_model

SECONDS = 20
SIZES = [3, 4, 5, 6, 8, 10, 15, 20, 30, 40, 50, 60, 80, 100, 140, 200, 300]


class Textbook:
    """A variable for each entry and for each intermediate result."""

    def __init__(self, d, n):
        self.model, self.most = cp_model.CpModel(), n**4 * d**2
        self.rows = [list(range(1, n + 1))]
        for _ in range(d - 1):
            self.rows.append([self.model.new_int_var(1, n, "") for _ in range(n)])
            self.model.add_all_different(self.rows[-1])

    def result(self, add, operands):
        add(variable := self.model.new_int_var(0, self.most, ""), operands)
        return variable

    def distances(self, pairs):
        return [self.result(self.model.add_abs_equality, a - b) for a, b in pairs]

    def times(self, a, b):
        return self.result(self.model.add_multiplication_equality, [a, b])

    def square(self, a):
        return self.times(a, a)

    def least(self, parts):
        return self.result(self.model.add_min_equality, parts)

    def greatest(self, parts):
        return self.result(self.model.add_max_equality, parts)


# expression, d, the N of the first table, whether least, and the textbook's value of a column x
CASES = [
    ("sum(steps)+abs(x1-xd)", 7, 30, False, lambda m, x: sum(m.distances(pairwise([*x, x[0]])))),
    ("max(steps)^2", 7, 30, False, lambda m, x: m.square(m.greatest(m.distances(pairwise(x))))),
    ("min(pairs)^2", 8, 60, False, lambda m, x: m.square(m.least(m.distances(combinations(x, 2))))),
    ("(max(x)-min(x))^2", 8, 50, False, lambda m, x: m.square(m.greatest(x) - m.least(x))),
    ("sum(steps^2)", 10, 100, False, lambda m, x: sum(map(m.square, m.distances(pairwise(x))))),
    (
        "sum(x)^2",
        10,
        100,
        True,
        lambda m, x: m.square(m.result(lambda v, e: m.model.add(v == e), sum(x))),
    ),
    ("prod(x)", 4, 100, True, lambda m, x: reduce(m.times, x)),
]


def ours(text, d, n, least, more=""):
    return command(
        f"solve '{text}' -d {d} -n {n} {'--minimize' * least} --time-limit {SECONDS} --json {more}"
    )


def textbook_proves(d, n, least, value):
    textbook = Textbook(d, n)
    total = sum(value(textbook, column) for column in zip(*textbook.rows, strict=True))
    textbook.model.maximize(-total if least else total)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = SECONDS
    return solver.solve(textbook.model) == cp_model.OPTIMAL


def reach(proves, sizes):
    """The last size before the first failure."""
    last = "none"
    for n in sizes:
        if not proves(n):
            break
        last = n
    return last


def main(folder):
    heading(
        f"Whole processes; and the last N before one that is not proved in {SECONDS} s",
        *("Expression", "d", "N", "Optimum", "Seconds", "MB", "Verify", "Our last N", "Textbook's"),
    )
    for text, d, n, least, value in CASES:
        run = ours(text, d, n, least, f"--certificate {folder}/proof.json")
        assert run.json["status"] == "certified"
        check = command(f"verify {folder}/proof.json")

        def we_prove(size, case=(text, d), least=least, n=n):
            return size == n or ours(*case, size, least).json["status"] == "certified"

        mine = reach(we_prove, [size for size in SIZES if size >= n])
        theirs = reach(
            lambda size, d=d, rest=(least, value): textbook_proves(d, size, *rest), SIZES
        )
        row(
            f"`{text}`" + ", least" * least,
            d,
            n,
            run.json["value"],
            run.seconds,
            round(run.megabytes),
            check.seconds,
            mine,
            theirs,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
