"""Figures by Matplotlib, without touching its global state."""

import io
from itertools import combinations
from typing import Any

import numpy as np

from shufflesearch.errors import InputError
from shufflesearch.exact.arrays import Array
from shufflesearch.exact.numbers import Exact
from shufflesearch.model.shuffles.shuffle import Shuffle, rows_as_given, rows_of
from shufflesearch.views.board import occupied_fields
from shufflesearch.views.styles import MOST_IN_LEGEND, UNIT_TICKS, board_ticks, strokes

try:
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.figure import Figure
except ImportError:
    raise InputError(
        'SVG, PNG and PDF need Matplotlib: run pip install ".[plot]" in the checkout, '
        "or write TikZ to a .tex file"
    ) from None


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """So a notebook shows it even where pyplot was never imported."""
        return render(self, "png", dots=100)


def render(figure: Figure, suffix: str, dots: int = 200) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=suffix, dpi=dots, bbox_inches="tight", facecolor="white")
    return file.getvalue()


def _axes(
    given: Any, size: tuple[float, float] = (4.5, 4.5), **settings: Any
) -> tuple[Figure, Any]:
    axes: Any = _Figure(figsize=size).add_subplot() if given is None else given
    axes.set(**settings)
    return axes.figure, axes


def board(shuffle: Shuffle, ax: Any = None) -> Figure:
    """The permutations laid over each other, with the number of blocks where they overlap."""
    n = shuffle.n
    figure, axes = _axes(ax, aspect="equal", xlim=(0.5, n + 0.5), ylim=(0.5, n + 0.5))
    fields, counts = occupied_fields(rows_as_given(shuffle))
    corners = fields[:, None] + 1 + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    axes.add_collection(
        PolyCollection(list(corners), color="black", linewidths=0.3 if n <= 200 else 1)
    )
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
    axes.set(xticks=board_ticks(n), yticks=board_ticks(n))
    axes.tick_params(length=0)
    axes.set(xlabel="$n$", ylabel=r"$\sigma_i(n)$")
    return figure


def graphs(shuffle: Shuffle, ax: Any = None) -> Figure:
    """The maps h_1..h_d in one square."""
    figure, axes = _axes(
        ax, aspect="equal", xlim=(0, 1), ylim=(0, 1), xlabel="$x$", ylabel="$h_i(x)$"
    )
    axes.set(xticks=UNIT_TICKS, yticks=UNIT_TICKS)
    n = shuffle.n
    for i, (row, stroke) in enumerate(zip(rows_of(shuffle), strokes(shuffle.d, n), strict=True)):
        starts = np.column_stack([np.arange(n), row])
        segments = np.stack([starts, starts + 1], axis=1) / n
        axes.add_collection(
            LineCollection(
                list(segments),
                color=stroke.colour,
                linewidth=stroke.width,
                capstyle="round",
                label=f"$h_{{{i + 1}}}$",
            )
        )
    if n <= 30:
        for rule in (axes.hlines, axes.vlines):
            rule(np.arange(n) / n, 0, 1, color="0.85", linewidth=0.5, zorder=0)
    if shuffle.d <= MOST_IN_LEGEND:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def sample(points: Array, ax: Any = None) -> Figure:
    """At d = 3 the points in their cube with the margins on its walls; otherwise every margin."""
    d = points.shape[1]
    if ax is not None and d != (3 if ax.name == "3d" else 2):
        raise InputError("one ax holds a sample at d = 2, or with projection='3d' at d = 3")
    if d == 2:
        figure, axes = _axes(
            ax, aspect="equal", xlim=(0, 1), ylim=(0, 1), xlabel="$x_1$", ylabel="$x_2$"
        )
        axes.scatter(*points.T, s=2, c="black")
        return figure
    if d == 3:
        axes = ax or _Figure(figsize=(4.5, 4.5)).add_subplot(projection="3d", computed_zorder=False)
        figure = axes.figure
        for flat, wall, colour in ((2, 0, "0.8"), (1, 1, "orange"), (0, 0, "steelblue")):
            axes.scatter(
                *np.where(np.arange(3) == flat, wall, points).T, s=3, c=colour, depthshade=False
            )
        axes.scatter(*points.T, s=4, c="black", depthshade=False)
        axes.set(
            xlim=(0, 1), ylim=(0, 1), zlim=(0, 1), xlabel="$x_1$", ylabel="$x_2$", zlabel="$x_3$"
        )
        axes.set_box_aspect((1, 1, 1), zoom=0.85)
        axes.set(xticks=(0, 0.5, 1), yticks=(0.5, 1), zticks=(0, 0.5, 1))
        axes.view_init(20, -40)
        return figure
    figure = _Figure(figsize=(max(4.5, 1.8 * (d - 1)),) * 2)
    for i, j in combinations(range(d), 2):
        axes = figure.add_subplot(d - 1, d - 1, (j - 1) * (d - 1) + i + 1, aspect="equal")
        axes.scatter(points[:, i], points[:, j], s=2, c="black")
        axes.set(xlim=(0, 1), ylim=(0, 1), xticks=(0, 1), yticks=(0, 1))
        axes.set(xlabel=f"$x_{{{i + 1}}}$", ylabel=f"$x_{{{j + 1}}}$")
        axes.label_outer()
    return figure


def convergence(
    title: str, curve: list[tuple[int, float]], lower: Exact, upper: Exact, ax: Any = None
) -> Figure:
    """A running average beside the bounds on its best possible limit."""
    figure, axes = _axes(ax, (6, 3.6), xscale="log", xlabel="windows", ylabel="average")
    axes.plot(*zip(*curve, strict=True), color="black", label="running average")
    label = f"B = {lower}" if lower == upper else "bounds on B"
    axes.hlines([float(lower), float(upper)], 1, curve[-1][0], "C1", "dashed", label=label)
    axes.set_title(title, parse_math=False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2, frameon=False)
    return figure
