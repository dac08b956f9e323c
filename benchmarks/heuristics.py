"""Block moves and local search, against the certified optimum."""

from measure import NAMES, command, heading, row

import shufflesearch as ss


def blocks():
    heading("Block moves at d = 10, N = 10,000", "Command", "At the optimum", "Seconds", "MB")
    for name in ("f_max", "f_sum"):
        optimum = ss.solve(name, 10, 10_000).value
        for line, key in ((f"solve {name} --method blocks", "value"), (f"replay {name}", "end")):
            run = command(f"{line} -d 10 -n 10000 --json")
            row(f"`{line}`", run.json[key] == optimum, run.seconds, round(run.megabytes))


def local():
    heading(
        "`local` with seed 0 and no time limit, as whole processes",
        *("Objective", "Optimum found", "Slowest", "Gap at d = 5, N = 200", "Seconds"),
    )
    cases = [(d, n) for d in (3, 4, 5) for n in range(d, 21)]
    for name in NAMES:
        *runs, large = (
            command(f"solve {name} -d {d} -n {n} --method local --json")
            for d, n in [*cases, (5, 200)]
        )
        hits = sum(
            run.json["value"] == ss.solve(name, *case).value
            for case, run in zip(cases, runs, strict=True)
        )
        gap = 1 - large.json["value"] / ss.solve(name, 5, 200).value
        row(name, f"{hits}/{len(cases)}", max(r.seconds for r in runs), f"{gap:.2%}", large.seconds)


if __name__ == "__main__":
    blocks()
    local()
