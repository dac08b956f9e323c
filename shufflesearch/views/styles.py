"""What the figures and the TikZ pictures have in common."""

from colorsys import hls_to_rgb
from typing import NamedTuple

MOST_IN_LEGEND = 10
UNIT_TICKS = (0, 0.25, 0.5, 0.75, 1)


class Stroke(NamedTuple):
    colour: tuple[float, float, float]
    width: float  # in points


def strokes(d: int, n: int) -> list[Stroke]:
    """From wide and light to thin and dark: so each shows in grey, and on top of all before it."""
    widest = min(2.0 * d, 9, max(3, 150 / n))
    shares = (i / (d - 1) for i in range(d))
    return [
        Stroke(_colour(i, 0.8 - 0.75 * share), widest - (widest - 1) * share)
        for i, share in enumerate(shares)
    ]


def _colour(i: int, brightness: float) -> tuple[float, float, float]:
    """A hue of its own, mixed with white or black to this brightness in grey."""
    pure = hls_to_rgb((0.1 + 0.47 * i) % 1, 0.5, 0.8)
    own = 0.3 * pure[0] + 0.59 * pure[1] + 0.11 * pure[2]
    if brightness < own:
        red, green, blue = (part * brightness / own for part in pure)
    else:
        red, green, blue = (1 - (1 - part) * (1 - brightness) / (1 - own) for part in pure)
    return red, green, blue


def board_ticks(n: int) -> list[int]:
    step = next(
        s * 10**k for k in range(9) for s in (1, 2, 5) if n <= (12 if n < 100 else 5) * s * 10**k
    )
    return list(range(step, n + 1, step))
