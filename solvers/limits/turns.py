"""Several ways narrow the same brackets, and no rule says which is best. So they take turns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from shufflesearch.model.clock import Clock

_TIME_RATIOS = 1.3, 8  # a step takes between these times as long as the one before
_GAIN_RATIOS = 0.25, 0.6  # and gains between these times as much: errors go like h² or like h
_FIRST_GAIN, _FIRST_TIME_RATIO = 0.1, 2.5  # guesses, where there is but one step to go by
_FORESIGHT = 5  # steps, within which a way that is behind may catch up
_IDLE_SHARE = 0.06  # of the time, for a way that promises nothing; forecasts can be wrong
_TRIAL_SHARE = 0.06  # of the time left, for a second step, without which there is no forecast
_FIRST_SECONDS = 15  # what counts as the time left, where there is more
_SLIGHT = 0.01  # of a bracket; a way that promises less is as good as idle
_STALLED_WAIT = 4  # an idle lower way waits so much longer, as it is most often at the truth
_LATE_SECONDS = 6  # in which a graph reaches its best grids at large d
_HOPE = 3  # a step that is forecast up to so many times too long counts that many times less
_PATIENCE = 0.1  # of the time left; among steps that are shorter, the greatest gain goes first


def _last_ratio(numbers: list[float], least: float, most: float, otherwise: float) -> float:
    if len(numbers) < 2 or numbers[-2] <= 0:
        return otherwise
    return min(max(numbers[-1] / numbers[-2], least), most)


@dataclass
class Way:
    """Each of the `steps` offers a witness for one end of "B" or "C", and yields its bound."""

    name: str
    limit: str
    is_upper: bool
    steps: Iterator[Fraction | float | None]
    is_late: bool = False  # its first step is slow, so quicker ways to an upper end go first
    heights: list[float] = field(default_factory=list)  # its best bounds; upper ones negated
    seconds: list[float] = field(default_factory=list)

    def note(self, bound: Fraction | float | None, seconds: float) -> None:
        self.seconds.append(seconds)
        if bound is not None:
            height = -float(bound) if self.is_upper else float(bound)
            self.heights.append(max([height, *self.heights]))

    @property
    def _time_ratio(self) -> float:
        return _last_ratio(self.seconds, *_TIME_RATIOS, otherwise=_FIRST_TIME_RATIO)

    @property
    def next_seconds(self) -> float:
        return self.seconds[-1] * self._time_ratio if self.seconds else 0

    def promise(self, lower: float, upper: float, left: float, patience: float) -> float:
        """The share of this bracket that its next steps should take off, for each second."""
        heights, width = self.heights, upper - lower
        if not heights:
            return 0
        gains = [after - before for before, after in pairwise(heights)]
        gain_ratio = _last_ratio(gains, *_GAIN_RATIOS, otherwise=_GAIN_RATIOS[1])
        lead = heights[-1] - (-upper if self.is_upper else lower)
        gain = gains[-1] if gains else _FIRST_GAIN * width
        step, seconds, best = self.next_seconds, 0.0, 0.0
        if self.is_upper and gain > 0:  # a lower end is soon near the truth, and shows what is left
            gain = max(gain, (width - lead) / 2)
        for _ in range(_FORESIGHT):
            gain *= gain_ratio
            lead, seconds = lead + gain, seconds + step
            if seconds <= left and lead > _SLIGHT * width:
                best = max(best, min(lead / width, 1) / (seconds + patience))
            step *= self._time_ratio
        return best


def take_turns(
    ways: list[Way],
    bracket: Callable[[str], tuple[float, float]],
    is_closed: Callable[[str], bool],
    clock: Clock,
    report: Callable[[str], None],
) -> None:
    """Until no way is left for an open bracket."""
    while ways := [way for way in ways if not is_closed(way.limit)]:
        way, start = _next(ways, bracket, clock), clock.elapsed
        report(way.name)
        clock.tick()
        try:
            way.note(next(way.steps), clock.elapsed - start)
        except StopIteration:
            ways.remove(way)


def _next(ways: list[Way], bracket: Callable[[str], tuple[float, float]], clock: Clock) -> Way:
    def due(way: Way) -> float:
        return sum(way.seconds) + way.next_seconds

    def is_untried(way: Way) -> bool:
        is_quick = way.next_seconds < _TRIAL_SHARE * min(clock.left, _FIRST_SECONDS)
        return len(way.heights) < (2 if is_quick else 1)

    if clock.elapsed < _LATE_SECONDS and any(way.is_upper and not way.is_late for way in ways):
        ways = [way for way in ways if not way.is_late]
    fitting = [way for way in ways if way.next_seconds <= clock.left] or ways
    untried = [way for way in fitting if is_untried(way)]
    idle = [way for way in fitting if due(way) < _IDLE_SHARE * clock.elapsed]
    if untried or idle:
        return min(untried + idle, key=due)
    patience = _PATIENCE * min(clock.left, 10 * clock.elapsed)

    def rank(way: Way) -> tuple[float, float]:
        ends = bracket(way.limit)
        sure, hoped = (way.promise(*ends, k * clock.left, patience) for k in (1, _HOPE))
        return max(sure, hoped / _HOPE), -due(way) * (1 if way.is_upper else _STALLED_WAIT)

    return max(ways, key=rank)
