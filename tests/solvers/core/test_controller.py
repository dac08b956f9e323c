import json
import logging
import math
import subprocess
import sys
import time
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner

import shufflesearch as ss
from shufflesearch.cli import main
from shufflesearch.model import clock
from shufflesearch.solvers.core.controller import Stalled, Strategy, control
from shufflesearch.solvers.core.meter import ENTRY, Meter, OutOfWork

RANDOM = np.random.default_rng(0)
SEARCHES = {
    "tree": (ss.solve, {"tensor": RANDOM.integers(1000, size=(30,) * 3), "workers": 1}),
    "congruences": (ss.solve, {"objective": "prod(x)%N", "d": 3, "n": 22, "workers": 1}),
    "graph": (ss.solve, {"objective": "max(steps)^2", "d": 7, "n": 20, "workers": 1}),
    "boxes": (ss.solve, {"objective": "sum(pairs^3)", "d": 3, "n": 400, "workers": 1}),
    "sums": (ss.solve, {"objective": "sum(x)^2", "values": RANDOM.lognormal(size=(300, 5))}),
    "bottleneck": (
        ss.solve,
        {"objective": "sum(x)", "values": RANDOM.random((60, 3)), "bottleneck": True, "workers": 1},
    ),
    "local": (ss.solve, {"objective": "g_max", "d": 5, "n": 60, "method": "local"}),
    "cpsat": (
        ss.solve,
        {"objective": "prod(x)%N", "d": 3, "n": 12, "method": "cpsat", "workers": 1},
    ),
    "limit": (ss.limit, {"objective": "max(steps)-min(steps)", "d": 3}),
}
SEARCHES["sums"][1].update(minimize=True, workers=1)


def course(result):
    return [(gain.work, gain.strategy, gain.value, gain.bound) for gain in result.trace]


@pytest.mark.parametrize("kind", SEARCHES)
def test_a_slower_machine_makes_the_same_search(kind, monkeypatch):
    search, call = SEARCHES[kind]
    first = search(**call, work_limit=0.5, time_limit=1000)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: 10 * time.monotonic()))
    slow = search(**call, work_limit=0.5, time_limit=1000)
    assert json.dumps(slow.certificate.to_json()) == json.dumps(first.certificate.to_json())
    assert (slow.work, course(slow)) == (first.work, course(first))


@pytest.mark.parametrize("kind", ["tree", "graph", "bottleneck", "limit"])
def test_a_time_limit_cuts_the_same_search_short(kind):
    search, call = SEARCHES[kind]
    short = search(**call, time_limit=0.3)
    long = search(**call, work_limit=short.work + 0.1)
    # When it is stopped, a heuristic hands in what it has.
    before_the_end = [row for row in course(short) if row[0] < short.work - 0.02]
    assert course(long)[: len(before_the_end)] == before_the_end


def test_a_fresh_process_gives_the_same_bytes(tmp_path):
    line = "solve max(x)+min(steps) -d 4 -n 13 --workers 1 --work-limit 0.6 --certificate a.json"
    subprocess.run([sys.executable, "-m", "shufflesearch", *line.split()], cwd=tmp_path, check=True)
    result = ss.solve("max(x)+min(steps)", 4, 13, workers=1, work_limit=0.6)
    result.certificate.save(tmp_path / "b.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_the_log_the_trace_and_the_json_have_the_same_rows(cli, caplog):
    with caplog.at_level(logging.INFO, "shufflesearch"):
        result = ss.solve("max(x)+min(steps)", 3, 12, workers=1)
    header, *lines, _ = caplog.messages
    assert header.split() == ["time", "work", "strategy", "incumbent", "bound", "gap"]
    assert lines == list(map(str, result.trace))
    values, bounds = zip(*((row.value, row.bound) for row in result.trace[1:]), strict=True)
    assert (list(values), list(bounds)) == (sorted(values), sorted(bounds, reverse=True))
    assert (values[-1], bounds[-1]) == (result.value, result.bound)
    assert result.shuffle_by == result.trace[1 + values.index(result.value)].strategy
    data = cli("solve max(x)+min(steps) -d 3 -n 12 --workers 1 --json")
    assert [(row["strategy"], row["value"]) for row in data["trace"]] == [
        (row.strategy, row.value) for row in result.trace
    ]
    assert (data["work"], data["bound_by"]) == (round(result.work, 6), result.bound_by)


@pytest.mark.parametrize(
    "line",
    [
        "solve sum(x^2)%7 -d 3 -n 9",
        "optima sum(x^2)%7 -d 3 -n 5",
        "table sum(x^2)%7 -d 3 -n 5-6 --jobs 2",
        "crosscheck f_max -d 3 -n 4",
        "replay f_min -d 3 -n 7",
        "limit x1*x2 -d 2",
        "sequence optimal --objective x1*x2 -d 2",
    ],
)
def test_every_command_that_searches_takes_a_work_limit_and_logs(line):
    done = CliRunner().invoke(main, [*line.split(), "--work-limit", "0.1", "--verbose", "--json"])
    assert (done.exit_code, "incumbent" in done.stderr) == (0, True)
    assert json.loads(done.stdout)
    refused = CliRunner().invoke(main, [*line.split(), "--work-limit", "-1"])
    assert (refused.exit_code, "work limit must be" in refused.stderr) == (2, True)
    assert not logging.getLogger("shufflesearch").handlers


@dataclass
class Goal:
    meter: Meter
    gap: float = 1.0

    @property
    def is_over(self):
        return self.gap < 1e-9


def toy(goal, name, spent, ratio=1.0, **settings):
    """A strategy that multiplies the gap by a ratio for each hundredth of a unit."""

    def run():
        while True:
            goal.meter.tick(0.01 / ENTRY)
            spent[name] = spent.get(name, 0) + 0.01
            goal.gap *= ratio

    return Strategy(name, run, **settings)


def test_work_is_shared_in_proportion():
    goal, spent = Goal(Meter(work_limit=10)), {}
    with pytest.raises(OutOfWork):
        control(goal, [toy(goal, "a", spent), toy(goal, "b", spent, share=0.25)])
    assert spent == pytest.approx({"a": 8, "b": 2}, rel=0.03)


def test_the_strategy_that_gains_gets_the_work():
    goal, spent = Goal(Meter()), {}
    control(goal, [toy(goal, "idle", spent, trial=0.2), toy(goal, "good", spent, 0.9, trial=0.2)])
    assert spent["good"] == pytest.approx(math.log(1e-9) / math.log(0.9) / 100, rel=0.02)
    assert 0.2 < spent["idle"] < spent["good"] / 5


def test_a_search_stalls_once_the_gap_is_not_halved_in_time():
    goal = Goal(Meter())
    with pytest.raises(Stalled):
        control(goal, [toy(goal, "slow", {}, 0.9999, patience=2)], may_stall=True)
    assert goal.meter.work == pytest.approx(2, abs=0.05)
    goal = Goal(Meter())
    control(goal, [toy(goal, "steady", {}, 0.99, patience=2)], may_stall=True)
    assert goal.is_over
