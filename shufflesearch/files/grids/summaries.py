"""Rows and columns of totals or means, which would pass for data."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from shufflesearch.errors import InputError, quoted
from shufflesearch.exact.arrays import Array

_TOTAL = re.compile(r"(grand |sub)?totals?\b.{0,12}", re.IGNORECASE)
_PLAIN_TOTAL = re.compile(r"(grand )?totals?:?", re.IGNORECASE)
_SUMMARY = re.compile(r"(sum|mean|average|all):?", re.IGNORECASE)
_ROUNDING = 0.05  # the share by which a summary of rounded numbers may be off

Numbers = Callable[[], Array]
"""The table's numbers as a matrix of floats; asked for only where a name is suspect."""


def column_summaries(names: Sequence[str], numbers: Numbers, mend: str) -> tuple[str, ...]:
    """Refuse a column that sums up the others, and warn of one that is only named so."""
    warnings = []
    for k, name in enumerate(names):
        if _is_suspect(name):
            if _sums_up(name, numbers(), k):
                raise InputError(f"the column {quoted(name)} is a summary; {mend}")
            warnings.append(
                f"the column {quoted(name)} was read as data; if it is a summary, {mend}"
            )
    return tuple(warnings)


def row_summary(label: str, place: str, numbers: Numbers) -> tuple[str, ...]:
    """The same for the last row, which has this label and place."""
    if not _is_suspect(label):
        return ()
    if _sums_up(label, numbers().T, -1):
        raise InputError(f"{place} is a summary ({label}); remove it")
    return (f"{place} ({label}) was read as data; if it is a summary, remove it",)


def _is_suspect(name: str) -> bool:
    return bool(_TOTAL.fullmatch(name) or _SUMMARY.fullmatch(name))


def _sums_up(name: str, table: Array, k: int) -> bool:
    if _PLAIN_TOTAL.fullmatch(name):
        return True
    own, others = table[:, k], np.delete(table, k, axis=1)
    if not others.size:
        return False
    summaries = others.sum(axis=1), others.mean(axis=1)
    return any(np.abs(own - each).max() <= _ROUNDING * np.abs(each).max() for each in summaries)
