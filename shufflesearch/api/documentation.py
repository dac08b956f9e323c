"""The parts of docstrings that several functions share, so that `help()` shows them in full."""

import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_SHARED = {
    "<objective>": """\
objective: a built-in name such as "f_min", an expression such as "sum(x)^2", or a
    function of an m × d array of entries in 1..N, or of d arrays. None beside `tensor`.""",
    "<data>": """\
tensor: a cost table in place of the objective: a path, lists, an array, a masked array,
    a data frame or a sparse matrix. None, NaN and a losing infinity forbid an entry.
values: what x_i stands for: a path, an N × d array, a mapping or a data frame.
minimize: seek the least value, not the greatest.
bottleneck: a shuffle's value is its worst column, not the sum.
level: keep only the values above this level; with `minimize`, those below.
layout: "matrix", "long" or "flat", where a cost table's file leaves that open.
sheet: a workbook's sheet, by name or by number from 1.
header: whether the file's first row names the columns.
labels: how many columns on its left are row labels.
columns: the only ones to use, by name or by position from 1: the variables, or a long
    list's indices and then its cost.
decimal: "point" or "comma", the file's decimal mark.""",
    "<constraints>": """\
fix, forbid: triples (I, N, V) from 1, which require that σ_I(N) is, or is not, V.""",
    "<search>": """\
workers: cores for CP-SAT, BLAS and large trees; by default all.
seed: of the random choices.
progress: a function that is called now and then with a line of text.""",
    "<work>": """\
work_limit: the same in counted work, of which a unit is about a second of one core. With
    one worker, the same call then gives the same result under any load.""",
    "<tolerance>": """\
tolerance: stop once the checked relative gap is at most this. By default it is 0, and
    1e-9 for an objective that is not rational.""",
    "<errors>": """\
InputError: for a bad argument, an unreadable file or a size past a limit.
Interrupted: on Ctrl-C; its `result` is the work so far.""",
}


def documented(function: F) -> F:
    for mark, text in _SHARED.items() if function.__doc__ else ():
        before, found, after = (function.__doc__ or "").partition(mark)
        if found:
            indent = before.rpartition("\n")[2]
            function.__doc__ = before + textwrap.indent(text, indent).lstrip() + after
    return function
