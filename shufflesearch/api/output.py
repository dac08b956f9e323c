"""Saving a shuffle in the format that the file's ending chooses."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from shufflesearch.api.plot import picture_format, plot
from shufflesearch.files.endings import FIGURES, TIKZ, format_of
from shufflesearch.files.text import Source
from shufflesearch.files.writing import csv_text, write_file
from shufflesearch.model.shuffles.shuffle import Shuffle

TEXTS = ("csv", "tsv", "json")
Rows = Callable[[], Iterable[Sequence[Any]]]


def shuffle_format(path: Source) -> str:
    """Raises now what saving would raise later, as far as that can be told."""
    ending = format_of(path, (*TEXTS, *FIGURES, *TIKZ), "csv")
    return picture_format(path, FIGURES) if ending in FIGURES else ending


def save_rows(path: Source, rows: Rows, data: Callable[[], dict[str, Any]]) -> None:
    ending = format_of(path, TEXTS, "csv")
    write_file(
        path,
        json.dumps(data()) + "\n"
        if ending == "json"
        else csv_text(rows(), "\t" if ending == "tsv" else ","),
    )


def save_shuffle(
    path: Source,
    shuffle: Shuffle,
    data: Callable[[], dict[str, Any]],
    rows: Rows | None = None,
    kind: str = "board",
) -> None:
    """JSON gets the `data`, CSV the `rows` or the permutations, and a picture this `kind`."""
    if shuffle_format(path) in TEXTS:
        save_rows(path, rows or (lambda: shuffle.permutations), data)
    else:
        plot(shuffle, path, kind=kind)
