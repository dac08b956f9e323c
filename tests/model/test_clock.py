import pytest

from shufflesearch.model.clock import Clock, OutOfTime


def run_for(clock, now, seconds, block):
    with clock.within(block):
        now[0] += seconds
        clock.tick()
        return "finished"
    return "left"


def test_a_block_ends_quietly_at_its_own_limit_but_not_at_the_deadline(monkeypatch):
    now = [0]
    monkeypatch.setattr(Clock, "elapsed", property(lambda _: now[0]))
    clock = Clock(10)
    assert (run_for(clock, now, 1, 2), run_for(clock, now, 3, 2)) == ("finished", "left")
    assert clock.left == 6
    with pytest.raises(OutOfTime):
        run_for(clock, now, 7, 100)
