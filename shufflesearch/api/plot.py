"""Pictures of a shuffle, in the format that the file's name asks for."""

from importlib import import_module
from pathlib import Path

from shufflesearch.api.arguments import ShuffleLike, as_shuffle
from shufflesearch.errors import InputError, quoted
from shufflesearch.files.text import Source
from shufflesearch.files.writing import check_writable, write_file
from shufflesearch.model.sizes import check_board, whole

KINDS = ("board", "graphs", "sample")
MAX_SAMPLE, MAX_SAMPLE_D = 20_000, 8
FIGURES = ("svg", "png", "pdf")
TIKZ = ("tex", "tikz")


def picture_format(output: Source, formats: tuple[str, ...]) -> str:
    """The format of an output that can be written."""
    suffix = Path(output).suffix.lower().removeprefix(".")
    if suffix not in formats:
        raise InputError(f"cannot tell the format of {output}; end it in .{', .'.join(formats)}")
    check_writable(output)
    if suffix in FIGURES:
        import_module("shufflesearch.views.figures")  # says now if Matplotlib is missing
    return suffix


def plot(
    shuffle: ShuffleLike, output: Source, *, kind: str = "board", size: int = 1000, seed: int = 0
) -> None:
    """Write SVG, PNG, PDF or TikZ (.tex).

    `kind` is "board", "graphs" of the maps h_i, or a "sample" of `size` points with its margins.
    """
    if kind not in KINDS:
        raise InputError(f"unknown kind {quoted(kind)}; choose from {', '.join(KINDS)}")
    suffix = picture_format(output, FIGURES + TIKZ)
    shuffle = as_shuffle(shuffle)
    check_board(shuffle.d, shuffle.n)
    if kind == "sample":
        whole("for a plot of a sample, d", shuffle.d, 2, MAX_SAMPLE_D)
        points = shuffle.sample(whole("the size", size, 1, MAX_SAMPLE), seed)
    view = import_module("shufflesearch.views." + ("tikz" if suffix in TIKZ else "figures"))
    picture = getattr(view, kind)(points if kind == "sample" else shuffle)
    write_file(output, picture if suffix in TIKZ else view.render(picture, suffix))
