"""The built-in objectives: `auto` and `cpsat` beside the textbook model, and start-up times."""

import statistics
import tempfile

from measure import NAMES, command, heading, row

import shufflesearch as ss


def solved(name, d, n, method, limit):
    return command(f"solve {name} -d {d} -n {n} --method {method} --time-limit {limit} --json")


def start_up():
    heading("Start-up, median of 7 runs", "Command", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        proof = f"{folder}/proof.json"
        for line in ("--help", f"solve f_min -d 3 -n 7 --certificate {proof}", f"verify {proof}"):
            seconds = statistics.median(command(line).seconds for _ in range(7))
            row(line.split()[0], seconds)


def auto():
    heading("`auto`, worst of the six objectives and d = 2..12", "N", "Certified", "Seconds", "MB")
    for n in (997, 1000, 10_000):
        runs = [solved(name, d, n, "auto", 60) for name in NAMES for d in range(2, 13)]
        certified = sum(run.json["status"] == "certified" for run in runs)
        slowest, largest = max(r.seconds for r in runs), max(r.megabytes for r in runs)
        row(n, f"{certified}/{len(runs)}", slowest, round(largest))


def cpsat():
    heading(
        "`cpsat` on every N up to the one shown (the slowest again as a whole process)",
        *("d", "N", "Proved", "Slowest", "Seconds"),
    )
    for d, most in ((d, 20) for d in range(3, 9)):
        cases = [(name, d, n) for name in NAMES for n in range(1, most + 1)]
        results = {case: ss.solve(*case, method="cpsat", time_limit=30) for case in cases}
        worst = max(cases, key=lambda case: results[case].seconds)
        proved = f"{sum(result.proved for result in results.values())}/{len(cases)}"
        row(d, most, proved, f"{worst[0]}, N = {worst[2]}", solved(*worst, "cpsat", 30).seconds)


def textbook():
    heading("The textbook model: the last N before one that it cannot prove in 5 s", "d", *NAMES)
    for d in (3, 4, 5):
        reach = []
        for name in NAMES:
            n = 1
            while n < 40 and solved(name, d, n + 1, "textbook", 5).json["status"] == "optimal":
                n += 1
            reach.append(n)
        row(d, *reach)


if __name__ == "__main__":
    start_up()
    auto()
    textbook()
    cpsat()
