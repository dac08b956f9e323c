"""Which columns of a grid are used: those that --columns names, or all that are not empty."""

from collections.abc import Sequence
from dataclasses import replace

from shufflesearch.errors import InputError, quoted
from shufflesearch.files.grids.outline import Outline

_NAMES_SHOWN = 12


def places_of(wanted: Sequence[str | int], names: Sequence[str]) -> list[int]:
    """Text is a name if a column has it, and else a position from 1, as an integer always is."""
    places = [_place(each, names) for each in wanted]
    for each, place in zip(wanted, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f"--columns takes the column {quoted(each)} twice")
    return places


def _place(wanted: str | int, names: Sequence[str]) -> int:
    if isinstance(wanted, str) and wanted:
        same = [k for k, name in enumerate(names) if name == wanted]
        same = same or [k for k, name in enumerate(names) if name.casefold() == wanted.casefold()]
        if len(same) > 1:
            raise InputError(
                f"columns {same[0] + 1} and {same[1] + 1} are both named {quoted(wanted)}; "
                "give --columns their positions"
            )
        if same:
            return same[0]
    positions = [str(k + 1) for k in range(len(names))]
    if str(wanted) in positions:
        return positions.index(str(wanted))
    shown = [quoted(name) if name else k for k, name in zip(positions, names, strict=True)]
    raise InputError(
        f"it has no column {quoted(wanted)}; its columns are {', '.join(shown[:_NAMES_SHOWN])}"
    )


def chosen(found: Outline) -> tuple[Outline, list[int]]:
    """The columns of --columns, in its order. Positions count as in the file, margin included."""
    names = [""] * found.margin + (found.header or [""] * found.width)
    places = [k - found.margin for k in places_of(found.reading.columns or (), names)]
    if min(places) < 0:
        raise InputError(f"column {min(places) + found.margin + 1} is empty")
    shown = [names[found.margin + k] or str(found.margin + k + 1) for k in places]
    return found.noting(columns_note(shown)), places


def columns_note(names: Sequence[str]) -> str:
    more = ", …" if len(names) > _NAMES_SHOWN else ""
    return f"only the columns {', '.join(names[:_NAMES_SHOWN])}{more}"


def only_numbers_in(found: Outline, places: Sequence[int]) -> Outline:
    """All other columns are skipped, whatever they hold; but the first text labels the rows."""
    others = [k for k in range(found.width) if k not in places]
    labels = [k for k in others if k in found.texts][:1]
    return replace(found, texts=tuple(others), skipped=tuple(k for k in others if k not in labels))


def without_empty_columns(found: Outline) -> Outline:
    """A column with neither a name nor a cell only spaces the others."""
    names = found.header or [""] * found.width
    empty = tuple(k for k, name in enumerate(names) if not name and not any(found.column(k)))
    if not empty:
        return found
    places = ", ".join(str(found.margin + k + 1) for k in empty[:_NAMES_SHOWN])
    note = f"the empty column{'s' if len(empty) > 1 else ''} {places} skipped"
    texts = tuple(sorted({*found.texts, *empty}))
    return replace(found, texts=texts, skipped=empty, empty=empty).noting(note)
