"""Brackets of limits, and checked gaps past the list and the graph."""

import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np
from measure import command, heading, row
from scipy.stats import norm

LIMITS = [
    ("'sin(pi*(x1+x2))' -d 2", "C", 1e-5),
    ("'prod(x)' -d 3 --minimize", "C", 3e-5),
    ("'prod(x)' -d 5 --minimize", "C", 2e-4),
    ("'min(pairs)^2' -d 3", "C", 3e-4),
    ("'max(steps)-min(steps)' -d 3", "C", 1e-3),
    ("'min(pairs)*max(pairs)' -d 3", "C", 1e-3),
    ("'sum(sqrt(pairs))' -d 4", "C", 1e-3),
    ("'prod(steps)' -d 4", "C", 1e-3),
    ("'sum(x)>2' -d 3", "C", 5e-3),
    ("'sum(steps^2)' -d 6", "B", 5e-3),
    ("'max(steps)^2' -d 4", "B", 1e-3),
    ("'x1<x2<x3' -d 3", "B", 1e-3),
]


def limits(folder):
    heading(
        "`limit` with a tolerance and a time limit of 25 s",
        *("Call", "Tolerance", "Bracket", "Width", "Seconds", "MB", "Verify"),
    )
    for call, name, tolerance in LIMITS:
        proof = folder / "proof.json"
        run = command(
            f"limit {call} --tolerance {tolerance} --time-limit 25 --certificate {proof} --json"
        )
        lower, upper = (float(Fraction(run.json[name][end])) for end in ("lower", "upper"))
        row(
            f"`{call}`",
            f"{tolerance:.0e}",
            f"{lower:.6f} ≤ {name} ≤ {upper:.6f}",
            f"{upper - lower:.1e}",
            *(run.seconds, round(run.megabytes), command(f"verify {proof}").seconds),
        )


def gaps(folder):
    heading(
        "`solve` at d = 3, with neither",
        *("Objective", "N", "Value", "Checked gap", "Seconds", "MB", "Verify"),
    )
    lognormal, normal = folder / "lognormal.npy", folder / "normal.npy"
    np.save(lognormal, np.random.default_rng(0).lognormal(size=(10_000, 3)))
    np.save(normal, np.tile(norm.ppf((np.arange(1000) + 0.5) / 1000), (3, 1)).T)
    for name, call in (
        ("`sum(pairs^3)`", "'sum(pairs^3)' -d 3 -n 500"),
        ("`prod(x)`, least", "'prod(x)' -d 3 -n 10000 --minimize"),
        ("`sum(x)^2` of lognormal values, least", f"'sum(x)^2' --values {lognormal} --minimize"),
        ("`prod(x)` of normal quantiles", f"'prod(x)' --values {normal}"),
    ):
        proof = folder / "proof.json"
        run = command(f"solve {call} --certificate {proof} --json")
        row(
            name,
            run.json["n"],
            f"{float(Fraction(run.json['value'])):.6g}",
            f"{float(Fraction(run.json['gap'])):.1e}",
            *(run.seconds, round(run.megabytes), command(f"verify {proof}").seconds),
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        limits(Path(name))
        gaps(Path(name))
