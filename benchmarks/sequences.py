"""The limits of the built-in objectives, and averages over long sequences."""

import tempfile

from measure import NAMES, command, heading, row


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
    averages()
