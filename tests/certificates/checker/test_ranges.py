"""The kind `span`, against every column."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from grammar import expression

import shufflesearch as ss
from shufflesearch.api.arguments import pose
from shufflesearch.certificates.checker.ranges import span_bound
from shufflesearch.certificates.proofs import Rejected
from shufflesearch.exact.ticks import no_deadline

AWKWARD = ["gcd({},{})", "lcm({},{})", "{}/({}-x1)", "{}//({}-x2)", "{}%({}-x1)"]
AWKWARD += ["{}*sqrt({}-x1)", "{}*log({}-x2)"]
VALUES = [None, [[-2, 0.5], [0, -1.25], [3, 2]]]


@pytest.mark.parametrize("minimize", [False, True])
def test_no_column_beats_the_span(minimize):
    columns, bounded = np.indices((3, 3)).reshape(2, -1), 0
    for seed in range(200):
        random = Random(seed)
        text = random.choice(AWKWARD).format(*(f"({expression(random, 2)[0]})" for _ in "ab"))
        try:
            problem = pose(text, 2, 3, values=VALUES[seed % 2], minimize=minimize, bottleneck=True)
            values, allowed = problem.objective.partial(columns, 3, -problem.sign)
            bound = span_bound(problem, no_deadline)
        except (Rejected, ss.InputError):
            continue
        assert all(problem.sign * (bound - x) >= 0 for x in values.take(allowed).tolist()), text
        bounded += 1
    assert bounded > 100


@pytest.mark.parametrize(
    ("table", "least", "greatest"),
    [
        ([[3, None], [-1, 7]], -1, 7),
        (np.ma.masked_array([[1, 99], [2, 3]], [[0, 1], [0, 0]]), 1, 3),
        (np.array([[0.1, 1 / 3], [0.7, 0.2]]), Fraction(1, 10), Fraction(7, 10)),
        (
            [[Fraction(1, 3**90), 0], [Fraction(1, 3**90 + 1), Fraction(1, 7**90)]],
            0,
            Fraction(1, 3**90),
        ),
    ],
)
def test_a_table_is_bounded_by_its_best_entry(table, least, greatest):
    for minimize, entry in ((True, least), (False, greatest)):
        assert (
            span_bound(pose(None, None, None, tensor=table, minimize=minimize), no_deadline)
            == 2 * entry
        )


def test_a_span_needs_format_4_and_its_very_bound():
    table = np.random.default_rng(0).integers(99, size=(9, 9, 9))
    certificate = ss.solve(tensor=table, work_limit=0).certificate.to_json()
    assert (certificate["format"], certificate["proof"]) == (4, {"kind": "span"})
    assert not ss.verify(certificate | {"bound": certificate["bound"] - 1})
