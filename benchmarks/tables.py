"""Tables: the built-in one from nothing, two jobs against one, and a rerun from the store."""

import tempfile

from measure import NAMES, command, heading, row

BUILT_IN = f"{' '.join(NAMES)} -d 2-8 -n 1-60"
# A scrambled cost with no structure to exploit, so that each case needs a large tree.
COST = "(x1^3*7919 + x2^3*104729 + x3^2*1299709 + x1*x2*x3*15485863)^2"
HEAVY = f"'{COST} % 1000003' '{COST} % 999983' '{COST} % 1000033' -d 3 -n 24-31 --minimize"


def timed(label, line):
    run = command(f"table {line} --json")
    rows = run.json["rows"]
    row(label, f"{sum(r['status'] == 'certified' for r in rows)}/{len(rows)}", run.seconds)
    return run.seconds


if __name__ == "__main__":
    heading("`table`, as whole processes, each with a store", "Run", "Certified", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        timed("six objectives, d = 2..8, N = 1..60", f"{BUILT_IN} --store {folder}/a")
        one = timed("heavy cases, one job", f"{HEAVY} --jobs 1 --store {folder}/b")
        two = timed("heavy cases, two jobs", f"{HEAVY} --jobs 2 --store {folder}/c")
        again = timed("heavy cases again, from the store", f"{HEAVY} --jobs 2 --store {folder}/c")
    print(f"\nTwo jobs against one: {one / two:.2f} times as fast. Rerun: {two / again:.1f} times.")
