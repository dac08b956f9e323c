"""What a file's ending says about its format."""

from collections.abc import Collection
from pathlib import Path

from shufflesearch.errors import InputError
from shufflesearch.files.text import Source

FIGURES = ("svg", "png", "pdf")
TIKZ = ("tex", "tikz")
_NAMED = {
    *FIGURES,
    *TIKZ,
    *("csv", "tsv", "json", "md", "html", "htm", "xml", "yaml", "yml", "rtf", "doc", "docx"),
    *("xlsx", "xls", "xlsm", "xlsb", "ods", "npy", "npz", "mat", "pkl", "parquet", "h5", "rds"),
    *("jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "eps", "ps", "gz", "bz2", "xz", "zip"),
}


def format_of(path: Source, formats: Collection[str], otherwise: str | None = None) -> str:
    """The format that the ending chooses. One that names no format at all gets `otherwise`."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending in formats:
        return ending
    if otherwise is None or ending in _NAMED:
        fault = f"cannot be written as .{ending}" if ending in _NAMED else "has no known ending"
        raise InputError(f"{path} {fault}; end it in .{', .'.join(formats)}")
    return otherwise


def is_theorem(path: Source) -> bool:
    """Whether a certificate of this name is for Rocq."""
    return Path(path).suffix.lower() == ".v"
