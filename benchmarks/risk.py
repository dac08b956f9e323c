"""Rearrangement, beside the package rearrangement-algorithm in the same run."""

import resource

import numpy as np
from measure import heading, row, timed
from rearrangement_algorithm import basic_rearrange

import shufflesearch as ss


def pareto():
    heading(
        "Worst VaR at 0.99 of Pareto risks; our time includes the exact check",
        *("θ", "d", "N", "Value", "Checked gap", "Seconds", "Peer's value", "Peer's seconds"),
    )
    cases = [
        ([2, 2.5, 3, 1.5, 4], 1000),
        ([2] * 8, 10_000),
        ([2] * 56, 16_384),
        ([2] * 648, 10_000),
    ]
    for thetas, n in cases:
        table = (0.01 * (1 - np.arange(n)[:, None] / n)) ** (-1 / np.array(thetas)) - 1
        ours, seconds = timed(lambda table=table: ss.solve("sum(x)", values=table, bottleneck=True))
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        peer, theirs = timed(lambda table=table: basic_rearrange(table, min).sum(axis=1).min())
        shown = ", ".join(map(str, dict.fromkeys(thetas)))
        row(
            shown,
            len(thetas),
            n,
            f"{float(ours.value):.6f}",
            f"{ours.gap:.1e}",
            seconds,
            f"{peer:.6f}",
            theirs,
        )
    print(f"\nPeak memory up to our last result: {megabytes} MB")


def best_var_and_probabilities():
    heading("The best VaR, and probabilities", "Question", "Value", "Checked bound", "Seconds")
    below = np.tile((1 - 0.99 * np.arange(1, 1001) / 1000) ** -0.5 - 1, (8, 1)).T
    five = (1 - np.arange(10_000)[:, None] / 10_000) ** (-1 / np.array([2, 2.5, 3, 1.5, 4])) - 1
    for question, text, options in (
        ("best VaR at 0.99, 8 risks, 1,000 rows", "sum(x)", {"values": below, "bottleneck": True}),
        ("worst P(sum ≥ 10), 5 risks, 10,000 rows", "(sum(x)>=10)/N", {"values": five}),
        ("best P(sum ≥ 10), 5 risks, 10,000 rows", "(sum(x)>=10)/N", {"values": five}),
    ):
        ours = ss.solve(text, minimize=question.startswith("best"), **options)
        row(question, f"{float(ours.value):.7g}", f"{float(ours.bound):.7g}", ours.seconds)


def best_of_five(table, value, **options):
    random = np.random.default_rng(1)
    starts = (random.permuted(table, axis=0) for _ in range(5))
    return min(value(basic_rearrange(start, max, **options)) for start in starts)


def totals():
    heading(
        "Least totals: the excess of the peer's best of five starts over ours, and our checked gap",
        *("d", "N", "`sum(x)^2`, lognormal", "Gap", "Seconds", "`prod(x)`", "Gap", "Seconds"),
    )
    for d in (3, 5, 20):
        for n in (256, 10_000):
            losses = np.random.default_rng(0).lognormal(size=(n, d))
            ranks = np.tile(np.arange(1.0, n + 1)[:, None], d)
            squares = best_of_five(losses, lambda t: (t.sum(axis=1) ** 2).sum())
            products = best_of_five(ranks, lambda t: t.prod(axis=1).sum(), cost_func=np.prod)
            cells = []
            for peer, ours in (
                (squares, ss.solve("sum(x)^2", values=losses, minimize=True, time_limit=20)),
                (products, ss.solve("prod(x)", d, n, minimize=True, time_limit=20)),
            ):
                cells += [f"{peer / float(ours.value) - 1:.1e}", f"{ours.gap:.1e}", ours.seconds]
            row(d, n, *cells)


if __name__ == "__main__":
    pareto()
    best_var_and_probabilities()
    totals()
