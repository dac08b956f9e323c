"""Pictures of a shuffle, in the format that the file's name asks for."""

from importlib import import_module
from typing import Any

from shufflesearch.api.arguments import ShuffleLike, as_shuffle
from shufflesearch.errors import InputError, quoted, suggestion
from shufflesearch.files.endings import FIGURES, TIKZ, format_of
from shufflesearch.files.text import Source
from shufflesearch.files.writing import check_writable, write_file
from shufflesearch.model.sizes import MAX_SAMPLE_D, check_board, whole

KINDS = ("board", "graphs", "sample")
MAX_SAMPLE = 20_000


def picture_format(output: Source, formats: tuple[str, ...]) -> str:
    """The format of an output that can be written."""
    suffix = format_of(output, formats)
    check_writable(output)
    if suffix in FIGURES:
        import_module("shufflesearch.views.figures")  # says now if Matplotlib is missing
    return suffix


def plot(
    shuffle: ShuffleLike | Any,
    output: Source | None = None,
    *,
    kind: str = "board",
    size: int = 1000,
    seed: int = 0,
    ax: Any = None,
) -> Any:
    """Draw a shuffle.

    Parameters:
        shuffle: a Shuffle, its permutations or a path; or a result or limits, for their shuffle.
        output: a path that ends in .svg, .png, .pdf, or .tex for TikZ.
        kind: the "board", the "graphs" of the maps h_i, or a "sample" with its margins.
        size, seed: of that sample.
        ax: Matplotlib axes to draw on.

    Returns the Matplotlib figure, or None if an output is written.

    Raises InputError for another ending, a size past a limit, or a missing Matplotlib.

    >>> plot([[1, 2, 3], [3, 1, 2]], kind="graphs").axes[0].get_xlabel()
    '$x$'
    """
    if kind not in KINDS:
        raise InputError(
            f"unknown kind {quoted(kind)}; {suggestion(kind, KINDS)}choose from {', '.join(KINDS)}"
        )
    suffix = None if output is None else picture_format(output, FIGURES + TIKZ)
    if (given := getattr(shuffle, "shuffle", shuffle)) is None:
        raise InputError("there is no shuffle to draw")
    shuffle = as_shuffle(given)
    check_board(shuffle.d, shuffle.n)
    drawn: Any = shuffle
    if kind == "sample":
        whole("for a plot of a sample, d", shuffle.d, 2, MAX_SAMPLE_D)
        drawn = shuffle.sample(whole("the size", size, 1, MAX_SAMPLE), seed)
    if output is not None and suffix in TIKZ:
        from shufflesearch.views import tikz

        write_file(output, getattr(tikz, kind)(drawn))
        return None
    from shufflesearch.views import figures

    figure = getattr(figures, kind)(drawn, ax)
    if output is None or suffix is None:
        return figure
    write_file(output, figures.render(figure, suffix))
    return None
