"""Figures by Matplotlib, without touching its global state."""

import io
from typing import Any

import numpy as np

from shufflesearch.model.errors import InputError
from shufflesearch.model.shuffle import Shuffle
from shufflesearch.views.board import occupied_fields

try:
    from matplotlib.collections import PolyCollection
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
except ImportError:
    raise InputError(
        'SVG, PNG and PDF need Matplotlib: run pip install ".[plot]" in the checkout, '
        "or write TikZ to a .tex file"
    ) from None


def render(figure: Figure, suffix: str) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=suffix, dpi=200, bbox_inches="tight", facecolor="white")
    return file.getvalue()


def _square(**options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(4.5, 4.5))
    return figure, figure.add_subplot(**options)


def board(shuffle: Shuffle) -> Figure:
    """The permutations laid over each other, with the number of blocks where they overlap."""
    n = shuffle.n
    figure, axes = _square(aspect="equal", xlim=(0.5, n + 0.5), ylim=(0.5, n + 0.5))
    fields, counts = occupied_fields(shuffle._rows)
    corners = fields[:, None] + 1 + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    axes.add_collection(PolyCollection(list(corners), color="black", linewidths=0.3))
    if n <= 60:
        for rule in (axes.hlines, axes.vlines):
            rule(np.arange(n) + 0.5, 0.5, n + 0.5, color="0.7", linewidth=0.4)
        style = {
            "color": "white",
            "ha": "center",
            "va": "center_baseline",
            "size": min(14, 190 / n),
        }
        for (column, row), count in zip(fields[counts > 1], counts[counts > 1], strict=True):
            axes.text(column + 1, row + 1, str(count), **style)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(12 if n < 100 else 5, integer=True, min_n_ticks=1))
    axes.tick_params(length=0)
    axes.set(xlabel="$n$", ylabel=r"$\sigma_i(n)$")
    return figure
