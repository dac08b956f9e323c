import math
from fractions import Fraction

import numpy as np
import pytest
from reference import assignments, shuffles

import shufflesearch as ss
from shufflesearch.solvers import counting
from shufflesearch.solvers.trees import layers


@pytest.fixture
def by_layers(monkeypatch):
    """The depth-first search never ends, so that every count is that of the layers."""

    def endless(candidates, tick, found, listing):
        while True:
            tick(10**7)

    monkeypatch.setattr(counting, "depth_first", endless)


@pytest.mark.parametrize("seed", range(60))
def test_layers_agree_with_brute_force_on_tables(by_layers, seed):
    random = np.random.default_rng(seed)
    shape = [(5, 5), (4, 4, 4), (3, 6), (5, 3), (3, 4, 3), (3, 3, 3, 3)][seed % 6]
    table = random.integers(0, random.choice([2, 4]), shape).astype(object)
    if seed % 4 == 1:  # ties that floats cannot see, and that rounded costs blur
        table = table * Fraction(1, 3) + random.integers(0, 2, shape) * Fraction(1, 10**40)
    if seed % 5 == 0:
        table[random.random(shape) < 0.25] = None
    totals = list(assignments(table))
    found = ss.optima(tensor=table, count=True, workers=1)
    assert (found.count, found.complete) == (totals.count(max(totals, default=None)), True)


@pytest.mark.parametrize("bottleneck", [False, True])
@pytest.mark.parametrize(
    ("text", "f"),
    [
        ("sum(x)%4==0", lambda x: sum(x) % 4 == 0),
        ("prod(x)%5", lambda x: math.prod(x) % 5),
        ("max(x)/min(x)", lambda x: Fraction(max(x), min(x))),
    ],
)
def test_layers_agree_with_brute_force_under_a_constraint(by_layers, text, f, bottleneck):
    forbid = [(2, 1, 4)]
    every = (map(f, zip(*rows, strict=True)) for rows in shuffles(3, 4, forbid=forbid))
    values = list(map(min if bottleneck else sum, every))
    found = ss.optima(text, 3, 4, count=True, forbid=forbid, bottleneck=bottleneck)
    assert found.count == values.count(max(values))


@pytest.mark.parametrize(
    ("text", "d", "n", "count"),
    [
        ("x1!=x2", 2, 16, 7697064251745),
        ("lcm(x)<=N", 2, 31, 386159441600),  # A354756
        ("isprime(x1+x2)", 2, 40, 11123323995963296726969481),  # A073364
        ("sum(x)==24", 3, 15, 659632),  # A002047
    ],
)
def test_published_counts(text, d, n, count):
    found = ss.optima(text, d, n, count=True)
    assert (found.count, found.complete) == (count, True)


def test_a_band_is_counted_past_64_bits_and_64_items():
    a, b = 1, 1
    for _ in range(299):
        a, b = b, a + b
    assert ss.optima("abs(x1-x2)<=1", 2, 300, count=True).count == b


def test_states_of_several_words(by_layers):
    assert ss.optima(tensor=np.zeros((3, 90)), count=True).count == 90 * 89 * 88


def test_a_count_of_thousands_of_digits_is_printed(cli, monkeypatch):
    monkeypatch.setattr(layers, "count", lambda *_: 10**5000)
    for line in ("optima x1!=x2 -d 2 -n 14 --count", "table x1!=x2 -d 2 -n 14 --count --jobs 1"):
        assert "1" + "0" * 5000 in "".join(cli(line).split())


def test_past_the_limit_on_states_a_count_says_so(monkeypatch):
    monkeypatch.setattr(layers, "max_columns", lambda: 100)
    found = ss.optima("x1!=x2", 2, 24, count=True)
    assert (found.complete, "memory" in found.stopped, found.count > 0) == (False, True, True)
    table = ss.table("x1!=x2", 2, [4, 24], count=True, jobs=1)
    assert [row.count for row in table.rows] == [9, None]
    assert "N = 24 was not counted" in table.warnings[0]
    assert "unknown" in table.format()


def test_a_limit_on_the_count_holds_for_layers_too():
    found = ss.optima("x1!=x2", 2, 16, count=True, limit=10**12)
    assert (found.count, found.stopped) == (10**12, "the limit")


def test_counts_are_the_terms_of_a_table_a_guess_and_a_check(cli, tmp_path):
    line = "table (x1-x2)%N==1or(x1==x2) -d 2 -n 1-9 --count --jobs 2 --store s"
    for _ in range(2):  # the second time, the optima come from the store
        found = cli(f"{line} --guess --check min(N,2) --json")
        assert [row["count"] for row in found["rows"]] == [1] + [2] * 8
        assert (found["guesses"][0]["formula"], found["check"]["confirmed"]) == ("2", 9)
    assert cli(f"{line} --format csv").splitlines()[0].endswith("status,count")
    assert "but the count is 1" in cli(f"{line} --check 2", code=1)
    assert ss.table("1/(x1-1)", 2, 3, count=True, jobs=1).to_frame()["count"].tolist() == [0]
