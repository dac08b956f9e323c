import pytest

import shufflesearch as ss


@pytest.mark.parametrize("d", [2, 3, 4, 5])
def test_the_papers_sequences_reach_their_averages(d):
    rotation = ss.sequence("rotation", 100_000, d=d)
    assert ss.average("f_max", rotation, d).average == pytest.approx((d - 1) / d, abs=1e-4)
    assert ss.average("f_sum", rotation, d).average == pytest.approx((d * d - 1) / 3, abs=1e-3)
    result = ss.average("f_min", ss.sequence("descending", 100_000, d=d, levels=5), d)
    # At d = 2 a window is one step, and the loss at the wrap-around is gained back.
    expected = 1 / d - (d - 1) * 4 / (d * d * 25) if d > 2 else 1 / 2
    assert result.average == pytest.approx(expected, abs=1e-4)
    assert result.discrepancy < 1e-3
