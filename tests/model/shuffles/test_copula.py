from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from reference import BOARDS, NAMES

import shufflesearch as ss
from shufflesearch.model.objectives.base import BUILT_IN

SHUFFLE = ss.read_shuffle(BOARDS / "paper-d3-n7.csv")


POINTS = np.random.default_rng(0).random((30, 3))


def test_the_rotations_maps():
    x = np.array([0, 0.1, 0.5, 0.9])
    assert ss.Shuffle.rotation(3).maps(x) == pytest.approx((x[:, None] + np.arange(3) / 3) % 1)


def test_the_distribution_function_is_a_copula_and_that_of_the_maps():
    assert SHUFFLE.cdf([[0.3, 1, 1], [1, 0.45, 1], [1, 1, 0.8], [0, 1, 1]]) == pytest.approx(
        [0.3, 0.45, 0.8, 0]
    )
    support = SHUFFLE.maps((np.arange(70_000) + 0.5) / 70_000)
    assert SHUFFLE.cdf(POINTS) == pytest.approx(
        [(support <= u).all(axis=1).mean() for u in POINTS], abs=1e-4
    )


@pytest.mark.parametrize("name", NAMES)
def test_refinement_keeps_the_measure_and_a_sample_has_its_integral(name):
    integral = Fraction(ss.evaluate(name, SHUFFLE).value, 49)
    assert ss.evaluate(name, SHUFFLE.refine(3)).value == integral * 21**2
    assert SHUFFLE.refine(3).cdf(POINTS) == pytest.approx(SHUFFLE.cdf(POINTS))
    assert BUILT_IN[name].of(SHUFFLE.sample(50_000).T).mean() == pytest.approx(integral, rel=0.02)


def test_ranks_recover_a_shuffle():
    assert ss.Shuffle.from_ranks(SHUFFLE.maps((np.arange(7)[::-1] + 0.5) / 7)) == SHUFFLE
    with pytest.raises(ss.InputError, match="NaN"):
        ss.Shuffle.from_ranks([[1, 2], [float("nan"), 3]])


def test_the_commands_agree_with_the_api(cli, saved):
    cli("shuffle --rotation 3 --refine 2 --output mine.csv")
    rotation = ss.Shuffle.rotation(3).refine(2)
    assert ss.read_shuffle("mine.csv") == rotation
    header, *lines = cli("sample mine.csv --size 20000 --seed 4").splitlines()
    assert header == "x1,x2,x3"
    assert (np.loadtxt(lines, delimiter=",") == rotation.sample(20_000, seed=4)).all()
    assert (
        cli("sample mine.csv --size 20000 --seed 4 --json")["points"]
        == rotation.sample(20_000, 4).tolist()
    )
    assert cli("shuffle --ranks", saved("a;b\n0,7;10\n0,2;30\n0,4;5")) == "1,2,3\n3,1,2\n"


@pytest.mark.parametrize("d", [2, 3, 4])
@pytest.mark.parametrize("kind", ["graphs", "sample"])
def test_pictures_of_the_measure(cli, kind, d):
    cli(f"shuffle --rotation {d} --output mine.csv")
    for name in ("picture.png", "picture.tex"):
        cli(f"plot mine.csv --kind {kind} --size 10 --output {name}")
    assert Path("picture.png").read_bytes().startswith(b"\x89PNG")
    mark, count = ("++(1,1)", d * d) if kind == "graphs" else ("circle", 5 * d * (d - 1))
    assert Path("picture.tex").read_text().count(mark) == count
