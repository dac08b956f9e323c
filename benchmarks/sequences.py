"""Limits, and averages over long sequences."""

import tempfile
from fractions import Fraction

import numpy as np
from measure import NAMES, command, heading, row

from shufflesearch.exact.enclosures import Interval
from shufflesearch.model.clock import Clock
from shufflesearch.model.forms.cube import Cube
from shufflesearch.solvers.limits import transport


def limits():
    heading(
        "`limit`, as whole processes", "Objective", "d", "Both brackets closed", "Slowest, seconds"
    )
    for name, ds in [(name, range(2, 6)) for name in NAMES if name != "g_max"] + [
        ("g_max", range(2, 9))
    ]:
        runs = [command(f"limit {name} -d {d} --json") for d in ds]
        closed = sum(run.json["B"]["closed"] and run.json["C"]["closed"] for run in runs)
        row(name, f"{ds[0]}..{ds[-1]}", f"{closed}/{len(runs)}", max(run.seconds for run in runs))


def first_order_width(text, d, minimize, n):
    """The LP on the same cells, with each cell's greatest value above and its least below."""
    cube, sides = Cube(text, d, "min" if minimize else "max"), np.arange(n + 1) / n
    low, high = (
        np.meshgrid(*[ends] * d, indexing="ij", sparse=True) for ends in (sides[:-1], sides[1:])
    )
    cells = cube._jet(list(map(Interval, low, high)), lambda: None).value
    ends = []
    for gains in (np.broadcast_to(end, (n,) * d) for end in (cells.low, cells.high)):
        margin = np.ones(n, int)
        if d == 2:
            plan = transport.best_matching(gains, margin, Clock())
        else:
            plan = transport.best_plan(
                transport.graph_of_table(gains, cube.symmetric), margin, None, 1e-6, Clock()
            )
        ends.append(gains[tuple(plan.columns)] @ plan.amounts / n)
    return ends[1] - ends[0]


def brackets():
    heading(
        "`limit` on one grid, as whole processes",
        "Expression",
        "d",
        "N",
        "Width of C",
        "Seconds",
        "First-order width",
    )
    for text, d, minimize, grids in (
        ("sin(pi*(x1+x2))", 2, False, (64, 256, 1024)),
        ("prod(x)", 3, True, (32, 64, 128)),
        ("x1*x2-x2*x3", 3, False, (8, 16)),
        ("prod(x)", 5, True, (16, 64)),
    ):
        for n in grids:
            run = command(
                f"limit '{text}' -d {d} {'--minimize' * minimize} --resolution {n} --json"
            )
            width = float(Fraction(run.json["C"]["upper"]) - Fraction(run.json["C"]["lower"]))
            crude = (
                f"{first_order_width(text, d, minimize, n):.1e}"
                if n**d <= 3e6
                else "too many cells"
            )
            row(f"`{text}`" + ", least" * minimize, d, n, f"{width:.1e}", run.seconds, crude)


def averages():
    heading(
        "`average` on a file",
        "Sequence",
        "Objective",
        "Average",
        "B",
        "Discrepancy",
        "Seconds",
        "MB",
    )
    cases = [
        ("rotation -d 5 --length 10000000", 5, ["f_max", "f_sum"]),
        ("descending -d 5 --levels 10 --length 10000000", 5, ["f_min"]),
        ("optimal --objective g_max -d 4 --length 1000000", 4, ["g_max"]),
    ]
    with tempfile.TemporaryDirectory() as folder:
        for sequence, d, names in cases:
            command(f"sequence {sequence} --output {folder}/terms.txt")
            for name in names:
                run = command(f"average {name} {folder}/terms.txt -d {d} --json")
                found = (
                    f"{run.json['average']:.6f}",
                    run.json["limit"],
                    f"{run.json['discrepancy']:.1e}",
                )
                row(f"`{sequence}`", name, *found, run.seconds, round(run.megabytes))


if __name__ == "__main__":
    limits()
    brackets()
    averages()
