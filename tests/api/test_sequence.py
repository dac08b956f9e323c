import numpy as np
import pytest
from reference import NAMES

import shufflesearch as ss
from shufflesearch.api.sequence import KINDS
from shufflesearch.cli.sequences import _KINDS


def test_first_terms():
    assert ss.sequence("van-der-corput", 4, base=3) == pytest.approx([1 / 3, 2 / 3, 1 / 9, 4 / 9])
    assert ss.sequence("kronecker", 3) == pytest.approx(np.arange(1, 4) * (5**0.5 + 1) / 2 % 1)
    assert ss.sequence("rotation", 4, d=2).tolist() == [0.25, 0.75, 0.125, 0.625]
    assert ss.sequence("descending", 4, d=2, levels=2).tolist() == [0.375, 0.875, 0.125, 0.625]
    assert tuple(KINDS) == _KINDS


@pytest.mark.parametrize("name", NAMES)
def test_the_optimal_sequence_approaches_b(name):
    result = ss.average(name, ss.sequence("optimal", 10**6, d=4, objective=name), 4)
    assert result.average == pytest.approx(result.B.lower, rel=0.002)
    assert result.discrepancy < 0.01
