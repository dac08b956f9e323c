"""The limits that hold for every method. docs/files.md lists them with the methods' own."""

import os
from math import comb, prod
from numbers import Integral

from shufflesearch.errors import InputError, LimitError, quoted

MAX_D = 100
MAX_N = 20_000
MAX_BLOCKS = 250_000
MAX_MATRIX_N = 5000
MAX_SIDE = 200_000
MAX_VALUES = 10_000_000
MAX_RISKS = 1000
MAX_SAMPLE_D = 8
MAX_MODULUS = 2**30
MAX_TABULATED_MODULUS = 1000
MAX_NODES = 500_000
MAX_BOXES = 10_000_000
MAX_BOX_D = 10  # a box has 2^d corners
MAX_KNOTS = 10_000
MAX_FILE_BYTES = 128 * 2**20
MAX_TABLE_BYTES = 2**30


def whole(name: str, value: object, least: int, most: int | None = None) -> int:
    """`value` as an int, if it is a whole number in range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {quoted(value)}")
    if most is not None and int(value) > most:
        raise LimitError(f"{name} = {quoted(value)} is past the limit of {most:,}")
    return int(value)


def check_board(d: object, n: object, large: bool = False) -> tuple[int, int]:
    """d and N as ints, if a board of that size is within the limits; or those for rearrangement."""
    most_d, most_n, blocks = (
        (MAX_RISKS, MAX_VALUES, MAX_VALUES) if large else (MAX_D, MAX_N, MAX_BLOCKS)
    )
    d, n = whole("d", d, 2, most_d), whole("N", n, 1, most_n)
    if d * n > blocks:
        raise LimitError(f"d·N = {d * n:,} is past the limit of {blocks:,} blocks")
    return d, n


def is_large(d: int, n: int) -> bool:
    """Whether the size is only allowed for a function of a sum or a product."""
    return d > MAX_D or n > MAX_N or d * n > MAX_BLOCKS


def count_columns(d: int, n: int, multisets: bool) -> int:
    """How many different columns there are, as multisets or as tuples."""
    return comb(n + d - 1, d) if multisets else n**d


def max_columns() -> int:
    """How many columns may be listed. A machine with memory to spare can raise it."""
    setting = os.environ.get("SHUFFLESEARCH_MAX_COLUMNS", "3000000")
    number = (
        int(setting) if setting.isascii() and setting.isdigit() and len(setting) < 20 else setting
    )
    return whole("SHUFFLESEARCH_MAX_COLUMNS", number, 1, 10**9)


def max_theorem_columns() -> int:
    """How many columns Rocq is asked to list; by default 20^5."""
    return max_columns() * 16 // 15


def max_entries() -> int:
    """The most that any cost table may have."""
    return max(MAX_MATRIX_N**2, max_columns())


def max_tight_entries() -> int:
    """How many entries of a matrix may be so close to a tie that they must be made exact."""
    return 2 * max_columns()


def max_arcs() -> int:
    """How many arcs the graph of an expression's columns may have."""
    return 3 * max_columns()


def check_shape(shape: tuple[int, ...], stored: int | None = None) -> tuple[int, int]:
    """d and N of a cost table within the limits. It has all entries, or so many `stored`."""
    if len(shape) < 2 or not min(shape):
        raise InputError(f"a cost table has at least 2 indices and an entry, not the shape {shape}")
    whole("d", len(shape), 2, MAX_D)
    if max(shape) > MAX_SIDE:
        raise LimitError(f"a side of {max(shape):,} indices is past the limit of {MAX_SIDE:,}")
    is_matrix = len(shape) == 2 and (stored is None or max(shape) <= MAX_MATRIX_N)
    most = max_entries() if is_matrix else max_columns()
    if (prod(shape) if stored is None else stored) > most:
        sides = " × ".join(f"{side:,}" for side in shape[:5]) + (" × …" if shape[5:] else "")
        raise LimitError(f"the {sides} table has more entries than the limit of {most:,}")
    return check_board(len(shape), max(shape), large=True)


def check_columns(
    d: int, n: int, multisets: bool, mend: str = "lower d or N", most: int = 0
) -> None:
    """Refuse to list more columns than memory comfortably holds."""
    most = most or max_columns()
    if count_columns(d, n, multisets) > most:
        raise LimitError(
            f"d = {d}, N = {n} has more different columns than the limit of "
            f"{most:,} that can be listed; {mend}"
        )
