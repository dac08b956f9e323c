"""Pictures of a shuffle, in the format that the file's name asks for."""

from pathlib import Path

from shufflesearch.files.text import Source
from shufflesearch.files.writing import check_writable, write_file
from shufflesearch.model.errors import InputError
from shufflesearch.model.sizes import check_board
from shufflesearch.posing import ShuffleLike, as_shuffle

FIGURES = ("svg", "png", "pdf")
TIKZ = ("tex", "tikz")


def picture_format(output: Source, formats: tuple[str, ...]) -> str:
    """The format of an output that can be written."""
    suffix = Path(output).suffix.lower().removeprefix(".")
    if suffix not in formats:
        raise InputError(f"cannot tell the format of {output}; end it in .{', .'.join(formats)}")
    check_writable(output)
    return suffix


def plot(shuffle: ShuffleLike, output: Source) -> None:
    """Draw the board as SVG, PNG, PDF or TikZ (.tex)."""
    suffix = picture_format(output, FIGURES + TIKZ)
    shuffle = as_shuffle(shuffle)
    check_board(shuffle.d, shuffle.n)
    if suffix in TIKZ:
        from shufflesearch.views import tikz

        write_file(output, tikz.board(shuffle))
    else:
        from shufflesearch.views import figures

        write_file(output, figures.render(figures.board(shuffle), suffix))
